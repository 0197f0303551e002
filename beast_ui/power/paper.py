"""The paper's two power figures, and the stored run that they are drawn from."""

from dataclasses import dataclass

import pandas as pd

from beast_ui.paths import ASSETS

STORED = ASSETS / "power.csv"
COMMAND = "python -m benchmarks.power"  # which writes it

# The paper's in both figures, and our Adaptive BEAST.
_IN_BOTH = (
    "oracle",
    "beast",
    "adaptive",
    "chi_square",
    "distance_correlation",
    "mutual_information",
    "mint",
    "beret",
)


@dataclass(frozen=True)
class PaperFigure:
    title: str
    scenarios: tuple[str, ...]
    tests: tuple[str, ...]

    def rows_of(self, table: pd.DataFrame) -> pd.DataFrame:
        return table[table["scenario"].isin(self.scenarios) & table["test"].isin(self.tests)]


FIGURES = {
    "two-variables": PaperFigure(
        "two variables",
        ("normal", "parabolic", "circle", "checkerboard"),
        (*_IN_BOTH, "usp", "max_bet", "spearman", "fisher_scanning"),
    ),
    "three-variables": PaperFigure(
        "three variables",
        ("linear", "sphere", "sine", "double_helix"),
        (*_IN_BOTH, "f_test", "multifit"),
    ),
}
