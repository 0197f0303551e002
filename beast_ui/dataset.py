"""A table in use, and what its columns can serve as."""

import uuid
from dataclasses import dataclass, field
from functools import cached_property

import pandas as pd

from beast_core._sample.variable import column_kind
from beast_ui.examples import DEFAULT_NOISE, DEFAULT_ROWS, EXAMPLES, load_example

_MAX_GROUPS = 1_000


@dataclass(frozen=True)
class ExampleChoice:
    name: str = "stars"
    n: int = DEFAULT_ROWS
    noise: float = DEFAULT_NOISE

    @property
    def generated(self) -> bool:
        return EXAMPLES[self.name].scenario is not None


@dataclass(frozen=True, eq=False)
class Dataset:
    """Column names are distinct strings. Never change `frame`: make a new dataset."""

    title: str
    frame: pd.DataFrame
    code: str  # Python that leaves the same table in `frame`, given `import beast_core as bc`
    notes: tuple[str, ...] = ()
    example: ExampleChoice | None = None  # set only where a link can rebuild the table
    key: str = field(default_factory=lambda: uuid.uuid4().hex)  # tells results apart

    @classmethod
    def of_example(cls, choice: ExampleChoice) -> "Dataset":
        options = f", n={choice.n}, noise={choice.noise}" if choice.generated else ""
        code = (
            f"from beast_ui import load_example\n\nframe = load_example({choice.name!r}{options})"
        )
        frame = load_example(choice.name, n=choice.n, noise=choice.noise)
        return cls(EXAMPLES[choice.name].title, frame, code, example=choice, key=repr(choice))

    @cached_property
    def columns(self) -> list[str]:
        return list(self.frame.columns)

    @cached_property
    def testable(self) -> list[str]:
        """The columns that can be ranked."""
        return [str(name) for name, column in self.frame.items() if column_kind(column)]

    @cached_property
    def grouping(self) -> list[str]:
        """The columns whose values repeat enough to form groups."""
        most = min(_MAX_GROUPS, len(self.frame) // 2)
        return [
            str(name)
            for name, column in self.frame.items()
            # The head rules out most columns without a pass over all rows.
            if len(column.iloc[: 2 * _MAX_GROUPS].unique()) <= most and column.nunique() <= most
        ]

    @cached_property
    def labels(self) -> pd.Series | None:
        """What names a row on hover: the first text column whose values mostly differ."""
        testable = set(self.testable)
        texts = (self.frame[name] for name in self.columns if name not in testable)
        return next((c for c in texts if c.head(1000).nunique() > c.head(1000).count() / 2), None)
