"""What the visitor has chosen on Screen, and the screen that follows from it."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from beast_core.limits import MAX_SCREEN_DEPTH
from beast_ui.dataset import Dataset
from beast_ui.explore.call import Call
from beast_ui.explore.view import LEVELS, MAX_SEED

SHOW = {
    "all": "All",
    "significant": "Significant",
    "curved": "Not a trend",
    "missed_by_spearman": "Missed by Spearman",
}
PLOT_COUNTS = (5, 10, 25)


@dataclass(frozen=True)
class Choices:
    target: str | None = None
    columns: tuple[str, ...] = ()  # if not all
    depth: int = 2
    seed: int = 0
    fdr: float = 0.05
    show: str = "all"
    patterns: tuple[str, ...] = ()
    plots: int = 5
    colour: str | None = None
    keep: tuple[str, ...] = ()  # identifiers that were brought back

    @property
    def are_on_offer(self) -> bool:
        """Those from a file may be none that the controls have."""
        in_range = 1 <= self.depth <= MAX_SCREEN_DEPTH and 0 <= self.seed <= MAX_SEED
        return in_range and self.fdr in LEVELS and self.show in SHOW and self.plots in PLOT_COUNTS


@dataclass(frozen=True)
class Screening:
    """All that a screen or a search for drivers depends on, besides the table."""

    design: Call = field(default_factory=Call)  # whose only variable is the target, if any
    columns: tuple[str, ...] = ()
    keep: tuple[str, ...] = ()
    censored: tuple[str, ...] = ()  # which are left out

    def names(self, dataset: Dataset) -> list[str]:
        """The columns that it is given. A role that the visitor has set overrules a guess."""
        unwanted = {name for name, role in dataset.roles.items() if role == "identifier"}
        wanted = self.columns or [name for name in dataset.columns if name not in unwanted]
        wanted = [name for name in wanted if name not in self.censored]
        return list(dict.fromkeys([*wanted, *self.design.columns]))

    def frame(self, dataset: Dataset) -> pd.DataFrame:
        frame, types = dataset.frame[self.names(dataset)], self.design.types(dataset)
        return frame.astype(types) if types else frame

    def keywords(self, dataset: Dataset) -> dict[str, Any]:
        call, names = self.design, set(self.names(dataset))
        rows = {keyword: list(columns) for keyword, columns in call.rows.items()}
        keep = [name for name in (*self.keep, *self.columns, *dataset.roles) if name in names]
        given = {"adjust": list(call.adjust), **rows, "season": call.season, "keep": keep}
        keywords = {"target": "".join(call.y), **given, "depth": call.depth}
        return {name: value for name, value in keywords.items() if value} | {"rng": call.seed}

    def frame_code(self, dataset: Dataset) -> str:
        """Where `frame` is the whole table."""
        names, types = self.names(dataset), self.design.types(dataset)
        frame = "frame" if names == dataset.columns else f"frame[{names!r}]"
        return f"{frame}.astype({types!r})" if types else frame

    def code(self, dataset: Dataset) -> str:
        keywords = "".join(f", {name}={value!r}" for name, value in self.keywords(dataset).items())
        return f"bc.screen({self.frame_code(dataset)}{keywords})"
