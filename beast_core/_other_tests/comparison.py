"""Every other test that applies, on the rows of a result."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from beast_core._batches import draw_seed, stream
from beast_core._design.design import Design
from beast_core._errors import InputError, check_choice, check_seed, check_whole, one_or_several
from beast_core._inference.plan import Plan, plannable
from beast_core._inference.result import Result
from beast_core._other_tests.catalogue import OTHER_TESTS
from beast_core._other_tests.outcome import (
    MAX_PERMUTED_ROWS,
    MAX_QUADRATIC_ROWS,
    Options,
    OtherResult,
)
from beast_core._types import Progress, Seed
from beast_core.formatting import listed
from beast_core.limits import MAX_RESAMPLES


@plannable
def other_tests(
    result: Result,
    *,
    tests: str | Sequence[str] | None = None,
    n_resamples: int = 999,
    rng: Seed = None,
    progress: Progress | None = None,
) -> Plan[pd.DataFrame]:
    """Run established tests of the same hypothesis on the same rows.

    A test whose formula does not hold for these rows is permuted. Tests on distances take a
    random 500 rows of a longer table, and other permutation tests and the Fisher scans 20,000.
    Under covariates, clusters, time or a fitted family only tests made for that are run.
    `tests` names some rows of the table; by default it has all that apply.

    Returns
    -------
    DataFrame
        Indexed by the test's name, with ``title``, ``statistic``, ``pvalue``, ``n`` and
        ``n_resamples``, which is 0 where the p-value comes from a formula. ``attrs["notes"]``
        has sentences on the tests that suit the variables but were left out, and why.

    Raises
    ------
    InputError
        If a test named in `tests` has no valid p-value here.

    Examples
    --------
    >>> from beast_core import max_bet
    >>> x = np.linspace(-1, 1, 64)
    >>> table = other_tests(max_bet(x, x**2, rng=0), rng=0)
    >>> table["pvalue"][["pearson", "distance_correlation"]].round(3).tolist()
    [1.0, 0.001]
    """
    design = result._design
    n_resamples = check_whole("n_resamples", n_resamples, 1, MAX_RESAMPLES)
    asked = None if tests is None else _check_tests(tests, design)
    n, cells = result.n, result._symmetry.grid.n_cells
    draw = (
        1.4e-8 * min(n, MAX_QUADRATIC_ROWS) ** 2 + 5e-8 * min(n, MAX_PERMUTED_ROWS) + 2e-8 * cells
    )
    work = partial(_compare, result, asked, n_resamples, check_seed(rng))
    if not design.is_exchangeable:
        return Plan(
            design.sampler.resampled([design.expand(result.depth)]).seconds(n_resamples), work
        )
    return Plan(1e-6 * n + n_resamples * (3e-4 + draw), work)


def _check_tests(tests: object, design: Design) -> list[str]:
    names = [check_choice("tests", x, list(OTHER_TESTS)) for x in one_or_several("tests", tests)]
    for name in names:
        test = OTHER_TESTS[name]
        if not test.applies(design):
            raise _refused(name, "it is made for another question, or other kinds of columns")
        if reason := test.refusal(design):
            raise _refused(name, reason)
    return list(dict.fromkeys(names))


def _refused(name: str, reason: str) -> InputError:
    return InputError(f"{OTHER_TESTS[name].title} does not apply here: {reason}.")


def _compare(
    result: Result, asked: list[str] | None, n_resamples: int, seed: int, progress: Progress
) -> pd.DataFrame:
    design = result._design
    designs = [part._design for part in result._each_part]
    names = asked or [name for name, test in OTHER_TESTS.items() if test.applies(design)]
    refusals = {name: why for name in names if (why := OTHER_TESTS[name].refusal(design))}
    names = [name for name in names if name not in refusals]
    rng = stream(seed, design.sample.fingerprint, *b"others")
    order, seed = rng.permutation(result.n), draw_seed(rng)
    rows: dict[str, tuple[str, float, float, int, int]] = {}

    def share(finished: int, done: int, total: int) -> None:
        progress(finished * n_resamples + done, len(names) * n_resamples)

    for finished, name in enumerate(names):
        share(finished, 0, n_resamples)
        test, used = OTHER_TESTS[name], design
        if result.n > (test.max_rows or result.n) and not test.has_formula(design, result.depth):
            used = design.subset(np.sort(order[: test.max_rows]))
        options = Options(result.depth, n_resamples, seed, partial(share, finished))
        parts = [part for part in designs if test.applies(part)] if result.parts else [used]
        outcome = _strongest([test.run(part, options) for part in parts], parts)
        if outcome.refusal:
            if asked:
                raise _refused(name, outcome.refusal)
            refusals[name] = outcome.refusal
            continue
        draws = 0 if outcome.null_distribution is None else n_resamples
        pvalue = max(outcome.pvalue, float(np.finfo(float).tiny))  # a formula's can underflow
        title, n = outcome.title or test.title, outcome.n or used.n
        rows[name] = (title, outcome.statistic, pvalue, n, draws)
    columns = ["title", "statistic", "pvalue", "n", "n_resamples"]
    table = pd.DataFrame(list(rows.values()), pd.Index(list(rows), name="test"), columns)
    table.attrs["notes"] = _notes(refusals)
    return table


def _strongest(outcomes: Sequence[OtherResult], parts: Sequence[Design]) -> OtherResult:
    """Of several parts, with Bonferroni's factor as in the test itself."""
    k = int(np.argmin([outcome.pvalue for outcome in outcomes]))
    pvalue = min(len(outcomes) * outcomes[k].pvalue, 1)
    return replace(outcomes[k], pvalue=pvalue, n=outcomes[k].n or parts[k].n)


def _notes(refusals: Mapping[str, str]) -> tuple[str, ...]:
    """A sentence per reason."""
    titles: dict[str, list[str]] = {}
    for name, reason in refusals.items():
        titles.setdefault(reason, []).append(OTHER_TESTS[name].title)
    return tuple(
        f"Left out, because {why}: {listed(left_out)}." for why, left_out in titles.items()
    )
