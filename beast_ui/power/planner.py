"""The rows that each test needs, in words."""

import math

import pandas as pd

from beast_core.formatting import number
from beast_core.simulation import TESTS, rows_needed, tests_for
from beast_ui.power.settings import LARGEST_CHOICES, RUN_CHOICES, Settings


def rows_answers(table: pd.DataFrame, target: float) -> pd.DataFrame:
    """`rows_needed` by test, fewest first, with the texts `rows`, `there` and `short`."""
    needed = rows_needed(table, power=target).set_index("test").sort_values("n", kind="stable")
    texts = []
    for test, answer in needed.iterrows():
        sizes, n, low = table["n"][table["test"] == test], answer["n"], answer["low"]
        if math.isinf(low):
            texts.append((f"over {sizes.max():,}", "", f"{sizes.max():,}"))
            continue
        short = f"{low - 1:,.0f}" if low > sizes.min() else ""
        if math.isinf(n):
            texts.append((f"not sure at {sizes.max():,}", "", short))
        else:
            rows = f"{n:,.0f} or fewer" if n == sizes.min() else f"{n:,.0f}"
            texts.append((rows, f"{answer['power']:.0%}", short))
    return needed.join(pd.DataFrame(texts, needed.index, ["rows", "there", "short"]))


def rows_sentence(table: pd.DataFrame, answers: pd.DataFrame, settings: Settings) -> str:
    """For the test that needs the fewest, of those that real data can use."""
    usable = answers.drop("oracle", errors="ignore") if len(answers) > 1 else answers
    best, aside = usable.iloc[0], ", the oracle aside" if len(usable) < len(answers) else ""
    goal = f"{settings.target:.0%} power at level {number(best['level'])}"
    if math.isfinite(best["n"]):
        return (
            f"{TESTS[usable.index[0]]} reaches {goal} with {best['rows']} rows: it found the "
            f"dependence in {best['there']} of such samples."
        )
    advice = _advice(table[table["test"].isin(usable.index)], settings)
    if usable["low"].map(math.isinf).all():
        return f"No test reaches {goal} with these sizes{aside}. {advice}"
    return f"These runs confirm {goal} for no test{aside}. {advice}"


def _advice(table: pd.DataFrame, settings: Settings) -> str:
    """Only what the controls still allow, and more runs only where these are what is short."""
    at_largest = table.sort_values("n").groupby("test").tail(1)
    most_rows = max(tests_for(settings.scenario)[test] for test in at_largest["test"])
    has_more_rows = any(settings.largest_n < n <= most_rows for n in LARGEST_CHOICES)
    has_more_runs = settings.runs < RUN_CHOICES[-1]
    if has_more_runs and (at_largest["power"] >= settings.target).any():
        return "A curve is there, but its band is too wide to be sure. Raise the runs."
    if has_more_rows:
        return "Raise the largest n."
    if has_more_runs and (at_largest["high"] >= settings.target).any():
        return "A curve comes close at the largest n. Raise the runs to tell."
    return f"{at_largest['n'].max():,} rows are the most that this page simulates."
