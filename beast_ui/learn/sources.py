"""A step's choice of points: a generated shape, or two columns of the table in use."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import partial

from beast_core import InputError
from beast_core.simulation import SCENARIOS
from beast_ui.dataset import Dataset
from beast_ui.jobs import kept
from beast_ui.learn.maths.from_table import TableSample, table_sample
from beast_ui.learn.maths.shapes import ROWS, SHAPES, Cloud, draw
from beast_ui.learn.stage import Stage
from beast_ui.workspace import current
from beast_ui.workspace.views import current_view

MINE = "mine"
SIZES = range(32, ROWS + 1, 8)  # each fills the eight levels of depth 3 equally


@dataclass(frozen=True, eq=False)
class ChosenSample:
    shape: str
    points: Cloud
    key: Hashable  # tells samples apart
    from_table: TableSample | None = None


def choose_sample(
    stage: Stage, default: str, pure_noise: bool = True, sizes: Sequence[int] = SIZES
) -> ChosenSample:
    """A shape has the last of `sizes`. It also stands in for columns that cannot be used."""
    shape = _choose(stage, default, pure_noise)
    if shape == MINE:
        try:
            return _table_source(stage, current.dataset(), sizes)
        except InputError as error:
            shape = _stand_in(stage, default, str(error))
    return ChosenSample(shape, draw(shape, n=sizes[-1]), shape)


def choose_shape(stage: Stage, default: str, pure_noise: bool = True) -> str:
    """For a step that needs the whole population."""
    shape = _choose(stage, default, pure_noise)
    reason = "This step needs the true shape, which nobody knows for real data."
    return _stand_in(stage, default, reason) if shape == MINE else shape


def _choose(stage: Stage, default: str, pure_noise: bool) -> str:
    titles = {name: SCENARIOS[name] for name in SHAPES if pure_noise or name != "noise"}
    help = "How the points are generated. “My data” takes two columns of the table in use."
    return stage.menu("Shape", titles | {MINE: "My data"}, default, help)


def _stand_in(stage: Stage, shape: str, reason: str) -> str:
    stage.note(f"{reason} Shown instead: {SCENARIOS[shape]}.", urgent=True)
    return shape


def _table_source(stage: Stage, dataset: Dataset, sizes: Sequence[int]) -> ChosenSample:
    if len(dataset.testable) < 2:
        raise InputError("The table in use does not have two columns that can be tested.")
    help = "A column of the table in use. Choose or upload another table on the Data page."
    titles = {name: dataset.short_name(name) for name in dataset.testable}
    # All lessons share the choice. Another table needs new boxes.
    x, y = (
        stage.menu(f"Column {axis}", titles, name, help, key=f"learn.{axis}.{dataset.key}")
        for axis, name in zip("xy", explored_pair(dataset), strict=True)
    )
    if x == y:
        raise InputError("Choose two different columns.")
    key = (dataset.key, x, y, sizes)
    sample = kept("learn.mine", key, partial(table_sample, dataset.frame[[x, y]], sizes))
    stage.note(f"{dataset.title}. {sample.note}")
    return ChosenSample(MINE, sample.ranks, key, sample)


def explored_pair(dataset: Dataset) -> list[str]:
    call = current_view(dataset).call
    names = dict.fromkeys([*call.x[-1:], *call.y, *dataset.testable])
    return [name for name in names if name in dataset.testable][:2]
