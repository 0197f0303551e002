"""The library's keywords that describe the rows. Controls, links and commands follow from them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

from beast_ui.dataset import Dataset
from beast_ui.explore.questions import Names

Design: TypeAlias = Mapping[str, Names]  # columns by keyword, as in `RowCheck.design`


@dataclass(frozen=True)
class Keyword:
    """Its key is also a field of `Call`, a link parameter and an option of the command."""

    choice: str  # under “Rows are”; empty for weights, which have a box of their own
    label: str  # of the box for its columns
    placeholder: str
    wanted: str  # completes "Choose …"
    phrase: str  # stands before its columns in a finding's title
    no_fit: str  # why a test of fit does not apply
    option_help: str
    candidates: Callable[[Dataset], list[str]]
    fewest: int = 1  # columns
    most: int | None = 1
    takes_weights: bool = False


KEYWORDS = {
    "cluster": Keyword(
        choice="Repeated within…",
        label="Subject",
        placeholder="Choose the subject's column",
        wanted="the column that names each row's subject",
        phrase="repeated within",
        no_fit="these are repeated within subjects. Keep one row per subject",
        option_help="the subject within which rows are repeated",
        candidates=lambda dataset: dataset.columns,
        takes_weights=True,
    ),
    "time": Keyword(
        choice="A series in…",
        label="Time",
        placeholder="A date, or year and month",
        wanted="the column that holds each row's time",
        phrase="a series in",
        no_fit="these are a series. Keep rows that lie far apart in time",
        option_help="the time of a series, or with --cluster of a panel; repeat it for year and "
        "month",
        candidates=lambda dataset: dataset.times,
        most=None,
    ),
    "place": Keyword(
        choice="Places at…",
        label="Coordinates",
        placeholder="Longitude and latitude",
        wanted="the two or three columns that hold each row's coordinates",
        phrase="at places given by",
        no_fit="these are places, where neighbours are alike. Keep places that lie far apart",
        option_help="a coordinate of each row's place; give it two or three times",
        candidates=lambda dataset: dataset.numbers,
        fewest=2,
        most=3,
    ),
    "weights": Keyword(
        choice="",
        label="Weights",
        placeholder="None",
        wanted="the column that holds each row's weight",
        phrase="weighted by",
        no_fit="these have survey weights. Without them it describes the sample alone",
        option_help="each row's survey weight",
        candidates=lambda dataset: dataset.numbers,
        takes_weights=True,
    ),
}
INDEPENDENT_ROWS: dict[str, Any] = {**dict.fromkeys(KEYWORDS), "season": None, "lags": 0}


def plain_design(dataset: Dataset, variables: Names = (), adjust: Names = ()) -> Design:
    """What the table makes plain for a test of these columns. It is empty for independent rows."""
    plain = dataset.diagnosis(variables, adjust).plain
    return {} if plain is None else plain.design
