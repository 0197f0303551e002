"""One kept finding: what was asked, and the result as it was shown."""

import math
import uuid
from dataclasses import dataclass, replace
from typing import Any

import beast_core as bc
from beast_core import report
from beast_core.formatting import format_pvalue, listed, number
from beast_core.steps import Step
from beast_ui.dataset import Dataset
from beast_ui.explore import plots
from beast_ui.explore.analysis import Analysis, missing_choice
from beast_ui.explore.designs import KEYWORDS
from beast_ui.explore.distributions import DISTRIBUTIONS
from beast_ui.explore.links import unusable
from beast_ui.explore.view import View
from beast_ui.findings import pictures
from beast_ui.screen.choices import Screening

_SAME = 1e-6  # relative; sums differ by less between machines


@dataclass(frozen=True)
class Figure:
    label: str
    value: str
    remark: str


@dataclass(frozen=True)
class StoredResult:
    """Words, numbers and pictures, which no later release needs to compute again."""

    version: str
    pvalue: float
    is_bound: bool  # the smallest that its resamples can give
    statistic: float
    n: int
    verdict: str
    shape: str
    explanation: str
    figures: tuple[Figure, ...]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    methods: tuple[str, ...]
    preparation: tuple[str, ...]  # what each step did
    pictures: dict[str, dict[str, Any]]  # by title

    @classmethod
    def of(cls, analysis: Analysis) -> "StoredResult":
        result, explanation, level = analysis.result, analysis.explanation, analysis.view.level
        shown, outcomes = report.headline(explanation, level), analysis.dataset.outcomes
        other = analysis.shapiro_wilk
        normality = None if other is None else f"Shapiro-Wilk's test gives {format_pvalue(other)}."
        notes = [analysis.parts_sentence, result.seed_caution(level), normality, *analysis.notes]
        return cls(
            bc.__version__,
            float(result.pvalue),
            "≤" in result.format_pvalue(),
            float(result.statistic),
            int(result.n),
            result.verdict(level),
            report.shape_sentence(result, level),
            f"{explanation.text} {explanation.significance(level)}",
            tuple(Figure(label, own.value, own.remark) for label, own in shown.items()),
            tuple(map(str, filter(None, [analysis.built_in, *result.warnings]))),
            tuple(map(str, filter(None, notes))),
            tuple(report.methods_sentences(result, analysis.view.call.seed)),
            tuple(outcome.sentence(k) for k, outcome in enumerate(outcomes, 1)),
            {title: pictures.stored(own) for title, own in plots.main_plots(analysis).items()},
        )

    def difference(self, now: bc.Result) -> str:
        """Empty if this release computes the same."""
        numbers = (self.pvalue, now.pvalue), (self.statistic, now.statistic), (self.n, now.n)
        if all(math.isclose(*pair, rel_tol=_SAME) for pair in numbers):
            return ""
        return (
            f"This release computes another result: {now.format_pvalue()} and the statistic "
            f"{number(now.statistic, 6)} with n = {now.n:,}. Shown here is the stored one, from "
            f"version {self.version}, with the statistic {number(self.statistic, 6)}."
        )


@dataclass(frozen=True)
class Screened:
    """The screen that a pair came from."""

    screening: Screening
    qvalue: float
    n_pairs: int

    @property
    def sentence(self) -> str:
        return (
            f"Found by a screen of {self.n_pairs:,} pairs, with {format_pvalue(self.qvalue, 'q')}. "
            "That allows for the screen, which the p-value of this pair alone does not."
        )


@dataclass(frozen=True, eq=False)
class Finding:
    id: str
    title: str
    note: str
    table: Dataset  # as it was read
    steps: tuple[Step, ...]
    view: View
    result: StoredResult
    screened: Screened | None = None

    @classmethod
    def of(cls, analysis: Analysis, screened: Screened | None) -> "Finding":
        view = replace(
            analysis.view,
            automatic=False,  # a later release may diagnose the table otherwise
            interaction=str(analysis.explanation.interaction),
            groups=tuple(plots.chosen_groups(analysis)),
            log=tuple(plots.chosen_logs(analysis)),
        )
        call, dataset = view.call, analysis.dataset
        title = f"{listed(call.y)} against {listed(call.x)}" if call.y else listed(call.x)
        if call.asked.option == "distribution":
            title += f", fit to the {DISTRIBUTIONS[call.distribution].title} distribution"
        title += f", adjusted for {listed(call.adjust)}" * bool(call.adjust)
        for keyword, names in call.rows.items():
            is_panel = keyword == "time" and call.cluster
            title += f", {'a panel over' if is_panel else KEYWORDS[keyword].phrase} {listed(names)}"
        result = StoredResult.of(analysis)
        return cls(
            uuid.uuid4().hex, title, "", dataset.whole, dataset.steps, view, result, screened
        )

    def dataset(self) -> Dataset:
        """The table after its steps. A view from a file may ask for what that does not have."""
        dataset = self.table.prepared(*self.steps)
        if wrong := unusable(dataset, self.view):
            raise bc.InputError(f"Its settings do not fit its table: {listed(wrong)}.")
        if advice := missing_choice(dataset, self.view.call):
            raise bc.InputError(advice)
        return dataset

    def plan(self) -> bc.Plan[bc.Result]:
        return self.view.call.plan(self.dataset())


def not_computed(error: bc.InputError) -> str:
    return f"This release cannot compute this finding again, and shows it as stored. {error.plain}"
