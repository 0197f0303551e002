"""The rows that each test needs, in words."""

import math

import pandas as pd

from beast_core.formatting import number
from beast_core.simulation import TESTS, rows_needed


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
            rows = f"{n:,.0f}" + " or fewer" * int(n == sizes.min())
            texts.append((rows, f"{answer['power']:.0%}", short))
    return needed.join(pd.DataFrame(texts, needed.index, ["rows", "there", "short"]))


def rows_sentence(answers: pd.DataFrame, target: float) -> str:
    """For the test that needs the fewest, of those that real data can use."""
    usable = answers.drop("oracle", errors="ignore") if len(answers) > 1 else answers
    best, aside = usable.iloc[0], ", the oracle aside" * (len(usable) < len(answers))
    goal = f"{target:.0%} power at level {number(best['level'])}"
    if math.isfinite(best["n"]):
        return (
            f"{TESTS[usable.index[0]]} reaches {goal} with {best['rows']} rows: it found the "
            f"dependence in {best['there']} of such samples."
        )
    if usable["low"].map(math.isinf).all():
        advice = "Raise the largest n, or lower the noise."
        return f"No test reaches {goal} with these sizes{aside}. {advice}"
    return f"These runs confirm {goal} for no test{aside}. Raise the runs, or the largest n."
