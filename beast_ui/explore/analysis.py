"""From the page's settings to a call of the library."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeAlias

import pandas as pd

import beast_core as bc
from beast_core.formatting import format_pvalue
from beast_core.report import leading_patterns, parts_sentence
from beast_ui.asking import built_in
from beast_ui.dataset import Dataset
from beast_ui.explore import distributions
from beast_ui.explore.call import Call
from beast_ui.explore.designs import KEYWORDS
from beast_ui.explore.view import View
from beast_ui.jobs import Progress, kept, last_result, run_job

Keeper: TypeAlias = Callable[[str, Hashable, Callable[[], Any]], Any]  # as `jobs.kept`


def _not_kept(slot: str, key: Hashable, work: Callable[[], Any]) -> Any:
    return work()


@dataclass(frozen=True, eq=False)
class Analysis:
    """A result, with what it was made from and the interaction on show."""

    dataset: Dataset
    view: View
    result: bc.Result
    explanation: bc.Explanation
    leading: pd.DataFrame  # the patterns of the strip. The first is on show unless one is chosen
    keep: Keeper  # a page keeps what it has worked out. Elsewhere there is no session for that

    @classmethod
    def of(
        cls, dataset: Dataset, view: View, result: bc.Result, keep: Keeper = _not_kept
    ) -> "Analysis":
        key = dataset.key, view.call, view.level
        leading = keep("leading", key, lambda: leading_patterns(result, view.level))
        label = fitting_label(view.interaction, result) or leading.index[0]
        explanation = keep("explanation", (key, label), lambda: bc.explain(result, label))
        return cls(dataset, view, result, explanation, leading, keep)

    @property
    def key(self) -> tuple[str, Call]:
        return self.dataset.key, self.view.call

    @property
    def significant(self) -> bool:
        return self.result.pvalue <= self.view.level

    @property
    def is_shaded(self) -> bool:
        """Without evidence, a pattern is shown only on request."""
        return self.significant or fitting_label(self.view.interaction, self.result) is not None

    @property
    def n_significant(self) -> int:
        return int((self.result.interactions["adjusted_pvalue"] <= self.view.level).sum())

    @property
    def parts_sentence(self) -> str:
        """What was found within and between subjects. It is empty if there are no subjects."""
        return str(self.keep("parts", self.key, lambda: parts_sentence(self.result)))

    @property
    def built_in(self) -> str:
        """Why its variables must depend on each other. It is empty if they need not."""
        return built_in.sentence(self.dataset, self.view.call)

    @property
    def usual_test_sentence(self) -> str:
        """It is empty unless the question has such a test."""
        call = self.view.call
        if not call.usual_test:
            return ""
        compare = partial(bc.other_tests, self.result, tests=call.usual_test, rng=call.seed)
        other = self.keep("usual test", self.key, compare).iloc[0]
        rows = f" on a random {other['n']:,} rows" if other["n"] < self.result.n else ""
        pvalue = format_pvalue(other["pvalue"], n_resamples=other["n_resamples"] or None)
        return f"{other['title']}: {pvalue}{rows}."

    @property
    def snippet(self) -> str:
        code = self.view.call.code(self.dataset)
        if self.explanation.interaction == self.result.interaction:
            return f"{code}\nprint(result)\nprint(bc.explain(result))"
        # A result prints the label of its own interaction, which is not the one on show.
        return (
            f'{code}\nprint(result.verdict({self.view.level}), *result.notes, sep="\\n")\n'
            f"explanation = bc.explain(result, {str(self.explanation.interaction)!r})\n"
            'print(explanation.interaction, explanation, sep=": ")'
        )

    @property
    def routine_notes(self) -> list[str]:
        return [*self.result.routine_notes, *(self.explanation.notes if self.is_shaded else ())]

    @property
    def notes(self) -> list[str]:
        """Those between the routine ones and the warnings."""
        result, call = self.result, self.view.call
        notes = [n for n in result.notes if n not in (*result.warnings, *result.routine_notes)]
        if call.asked.option == "distribution" and not call.fitted:
            stated = distributions.describe(call.distribution, call.parameters)
            notes.append(f"Compared with the {stated}.")
        return notes


def missing_choice(dataset: Dataset, call: Call) -> str | None:
    """What the visitor still has to do before there is anything to test."""
    if not dataset.testable:
        return "This table has no column that can be tested. See how it was read on the Data page."
    if len(dataset.testable) < call.asked.fewest:
        return "This table has one column to test. Set the question to “Fit to a distribution”."
    if len(call.variables) < call.asked.fewest or not all(call.asked.groups(call.x, call.y)):
        return call.asked.advice
    if both := next((name for name in call.x if name in call.y), None):
        return f"“{both}” is on both sides. Choose another variable for one of them."
    words = (name for name in call.variables if dataset.kinds[name] != "number")
    if call.asked.is_change and (name := next(words, None)):
        return f"“{name}” does not hold numbers. Give it the role of a number on the Data page."
    if call.undecided_rows:
        return call.undecided_rows
    if obstacle := fit_obstacle(call):
        return obstacle
    if both := next((name for name in call.row_columns if name in call.variables), None):
        return (
            f"“{both}” describes the rows, so it cannot be tested too. Choose another variable, or "
            "change “Rows are” or “Weights”."
        )
    if both := next((name for name in call.adjust if name in call.variables), None):
        return f"“{both}” is both tested and adjusted for. Remove it from “Adjust for”."
    return None


def fit_obstacle(call: Call) -> str | None:
    if not call.rows or call.asked.option == "adjust":
        return None
    reason = KEYWORDS[next(iter(call.rows))].no_fit
    return f"This test is valid for independent rows only, and {reason}."


def analyse(dataset: Dataset, view: View) -> Analysis | None:
    """None while the test waits for its Run button."""
    call, (last_key, last) = view.call, last_result("explore")

    def plan(progress: Progress) -> bc.Plan[bc.Result]:
        if isinstance(last, bc.BeastResult) and last_key == (
            dataset.key,
            replace(call, threshold=last_key[1].threshold),
        ):
            return bc.plan(bc.BeastResult.with_threshold, last, call.threshold)
        return call.plan(dataset, progress)

    result = run_job("explore", (dataset.key, call), plan, "the test")
    return None if result is None else Analysis.of(dataset, view, result, kept)


def fitting_label(label: str | None, result: bc.Result) -> str | None:
    """The label, if it is an interaction of this result's variables and depth."""
    if label is None or not bc.Interaction.from_label(label).variables:
        return None
    try:
        return str(bc.explain(result, label).interaction)
    except bc.InputError:
        return None
