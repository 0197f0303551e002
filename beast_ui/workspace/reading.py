"""A table as it was read. Once it is saved, its rows are in memory only while they are in use."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Annotated, Any, TypeAlias
from weakref import WeakValueDictionary

import msgspec

import beast_core as bc
from beast_core.steps import Step
from beast_ui.dataset import Dataset, ExampleChoice

Digest: TypeAlias = Annotated[str, msgspec.Meta(pattern=r"\A[0-9a-f]{8,64}\Z")]


@dataclass(frozen=True)
class About:
    """What is known of a reading without its rows. Project files hold it."""

    id: Digest
    origin: Digest  # of the file's content
    title: str
    example: ExampleChoice | None
    options: dict[str, Any]
    notes: tuple[str, ...]
    types: dict[str, str]  # pandas' names, by column
    suspected_codes: tuple[str | tuple[str, str], ...]
    doubtful_rows: tuple[int, ...]
    variable_labels: dict[str, str]
    sheet: str | None = None  # if the file has several
    nbytes: int = 0  # of its rows in memory
    project: str | None = None  # the name of the project file that it came in

    @classmethod
    def of(cls, dataset: Dataset) -> "About":
        table = dataset.table or bc.Table(dataset.frame, (), {}, (), ())
        codes = (
            (code[0], str(code[1])) if isinstance(code, tuple) else str(code)
            for code in table.suspected_codes
        )
        return cls(
            dataset.reading,
            dataset.origin,
            dataset.title,
            dataset.example,
            dict(dataset.options),
            tuple(map(str, dataset.notes)),
            {str(name): str(kind) for name, kind in dataset.frame.dtypes.items()},
            tuple(codes),
            table.doubtful_rows,
            dict(table.variable_labels),
            dataset.sheet,
            dataset.nbytes,
        )


class Reading:
    def __init__(self, about: About, source: Dataset | Callable[[], Dataset]) -> None:
        """`source` is the table, or loads it from where it is saved."""
        self.about, self.source = about, source
        self._in_use: WeakValueDictionary[tuple[Step, ...], Dataset] = WeakValueDictionary()

    @classmethod
    def of(cls, dataset: Dataset, project: str | None = None) -> "Reading":
        reading = cls(replace(About.of(dataset.whole), project=project), dataset.whole)
        reading.note_in_use(dataset)
        return reading

    @property
    def is_only_in_memory(self) -> bool:
        return isinstance(self.source, Dataset)

    def dataset(self, steps: tuple[Step, ...] = ()) -> Dataset:
        dataset = self._in_use.get(steps)
        if dataset is None:
            dataset = self.dataset().prepared(*steps) if steps else self._load()
            self.note_in_use(dataset)
        return dataset

    def note_in_use(self, dataset: Dataset) -> None:
        """It is not made again for as long as anything else refers to it."""
        self._in_use[()] = dataset.whole
        self._in_use[dataset.steps] = dataset

    def _load(self) -> Dataset:
        source = self.source
        return source if isinstance(source, Dataset) else source()
