"""Works out both readings of a table, to find the guess on which a verdict depends."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import beast_core as bc
from beast_core.report import leading_patterns
from beast_ui.asking.guesses import Guess, open_guesses
from beast_ui.dataset import Dataset
from beast_ui.explore.analysis import fitting_label, missing_choice
from beast_ui.explore.view import View
from beast_ui.jobs import Progress


@dataclass(frozen=True, eq=False)
class _Test:
    view: View
    as_read: bc.Result | bc.Plan[bc.Result]
    others: list[tuple[Guess, bc.Plan[bc.Result]]]


@dataclass(frozen=True, eq=False)
class BothReadings:
    """Runs like a plan of the library, and gives the first guess that matters, or none."""

    tests: list[_Test]

    @classmethod
    def of(
        cls, dataset: Dataset, views: Sequence[View], result: bc.Result | None = None
    ) -> "BothReadings":
        """`result` is that of the only view, if it is known. Refused readings are passed over."""
        tests: list[_Test] = []
        tables: dict[str, Dataset] = {}  # so that the file is read once for all views
        for view in views:
            others = []
            for guess in open_guesses(dataset, view):
                with suppress(bc.InputError):
                    if guess.key not in tables:
                        tables[guess.key] = guess.table(dataset)
                    others.append((guess, _plan(tables[guess.key], view, guess)))
            if others:
                with suppress(bc.InputError):
                    tests.append(_Test(view, result or view.call.plan(dataset), others))
        return cls(tests)

    @property
    def seconds(self) -> float:
        plans = [plan for test in self.tests for _, plan in test.others]
        plans += [test.as_read for test in self.tests if isinstance(test.as_read, bc.Plan)]
        return sum(plan.seconds for plan in plans)

    def run(self, progress: Progress | None = None) -> list[Guess]:
        for test in self.tests:
            first = test.as_read
            for guess, plan in test.others:
                with suppress(bc.InputError):
                    first = first.run(progress) if isinstance(first, bc.Plan) else first
                    if _differ(first, plan.run(progress), guess, test.view):
                        return [guess]
        return []


def screened_views(dataset: Dataset, view: View, result: bc.ScreenResult) -> list[View]:
    """The few pairs of a screen on which its guesses are tried. `view` holds its design.

    These are its strongest, middle and weakest finding, and the strongest with a suspected code.
    Without a finding it is the strongest pair, since a wrong reading can also hide one.
    """
    pairs = result.pairs.head(max(result.n_significant, 1))
    coded = {name for names in dataset.whole.code_holders.values() for name in names}
    suspect = [name for name in dataset.columns if dataset.sources(name) & coded]
    with_code = (pairs["x"].isin(suspect) | pairs["y"].isin(suspect)).to_numpy().nonzero()[0]
    rows = dict.fromkeys([0, *with_code[:1], len(pairs) // 2, len(pairs) - 1])
    calls = (
        replace(view.call, x=(pairs["x"].iloc[k],), y=(pairs["y"].iloc[k],), subsampling="smoothed")
        for k in rows
    )
    level = result.fdr
    if not result.n_significant:  # the best of many pairs must pass what a first finding would
        level = max(result.fdr / result.n_pairs, 1 / (view.call.n_resamples + 1))
    return [replace(view, call=call, level=level) for call in calls]


def _plan(table: Dataset, view: View, guess: Guess) -> bc.Plan[bc.Result]:
    call = guess.call(view.call)
    if not set(call.columns) <= set(table.columns) or missing_choice(table, call):
        raise bc.InputError("That reading has no such test.")
    return call.plan(table)


def _differ(first: bc.Result, second: bc.Result, guess: Guess, view: View) -> bool:
    level = view.level
    if (first.pvalue <= level) != (second.pvalue <= level):
        return True
    if first.pvalue > level:
        return False
    if guess.call(view.call).weights and not view.call.weights:
        return True  # the finding's numbers would be of the sample, and not of the population
    if not (guess.options or guess.revised):
        return False
    # Codes, totals and opposed items can also put a false pattern in front of a true one.
    leading = leading_patterns(first, level).iloc[0]
    if leading["adjusted_pvalue"] > level:
        return False
    label = fitting_label(str(leading.name), second)
    if label is None or label not in second.interactions.index:
        return True
    same = second.interactions.loc[label]
    return bool(same["adjusted_pvalue"] > level or same["Z"] * leading["Z"] < 0)
