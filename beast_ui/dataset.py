"""A table in use, and what its columns can serve as."""

import hashlib
import uuid
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property, lru_cache, partial, reduce
from typing import Any

import pandas as pd

from beast_core import (
    Diagnosis,
    InputError,
    Table,
    column_kind,
    column_problem,
    diagnose,
)
from beast_core.formatting import told_apart
from beast_core.limits import MAX_CATEGORIES
from beast_core.steps import Counts, Mean, Role, Step, suggest
from beast_ui.data.own_file import OwnFile
from beast_ui.examples import DEFAULT_NOISE, DEFAULT_ROWS, EXAMPLES, load_example
from beast_ui.release import fingerprint

ROW_CHOICES = (32, 64, 128, 256, 512, 1_024, 2_048, 10_000, 100_000)  # of a generated example
_MAX_GROUPS = 1_000
_BOX_WIDTH = 32  # characters
_DIAGNOSES_KEPT = 64


@dataclass(frozen=True)
class ExampleChoice:
    name: str = "stars"
    n: int = DEFAULT_ROWS
    noise: float = DEFAULT_NOISE

    @property
    def generated(self) -> bool:
        return EXAMPLES[self.name].generated


@dataclass(frozen=True)
class StepOutcome:
    step: Step
    note: str  # what it did, or why it was skipped
    skipped: bool = False
    added: tuple[str, ...] = ()  # columns
    opposed: tuple[str, ...] = ()  # the items of a mean that run against the others

    def sentence(self, number: int) -> str:
        return f"Step {number}{' was skipped' if self.skipped else ''}. {self.note}"


@dataclass(frozen=True, eq=False)
class Dataset:
    """Column names are distinct strings. Never change `frame`: make a new dataset."""

    title: str
    frame: pd.DataFrame
    code: str  # Python that leaves the same table in `frame`, given `import beast_core as bc`
    notes: tuple[str, ...] = ()
    example: ExampleChoice | None = None  # set only where a link can rebuild the table
    key: str = field(default_factory=lambda: uuid.uuid4().hex)  # tells results apart
    file: OwnFile | None = None
    table: Table | None = None  # what the reader made of `file`
    roles: Mapping[str, str] = field(default_factory=dict)  # by column, as the user set them
    outcomes: tuple[StepOutcome, ...] = ()  # of the steps that led here from `unprepared`
    unprepared: "Dataset | None" = None
    origin: str = field(default_factory=lambda: uuid.uuid4().hex)  # the same for the same content
    reading: str = field(default_factory=lambda: uuid.uuid4().hex)  # and the same options
    options: Mapping[str, Any] = field(default_factory=dict)  # that it was read with
    sheet: str | None = None  # if its file has several

    @classmethod
    def of_example(cls, choice: ExampleChoice) -> "Dataset":
        options = f", n={choice.n}, noise={choice.noise}" if choice.generated else ""
        call = f"load_example({choice.name!r}{options})"
        code = f"from beast_ui import load_example\n\nframe = {call}"
        frame = load_example(choice.name, n=choice.n, noise=choice.noise)
        title, origin = EXAMPLES[choice.name].title, digest(call)
        return cls(
            title, frame, code, example=choice, key=repr(choice), origin=origin, reading=origin
        )

    @classmethod
    def of_file(cls, file: OwnFile, origin: str | None = None) -> "Dataset":
        """`origin` is the content's digest, if an earlier reading has it."""
        table, origin = file.read(), origin or digest(file.content)
        reading = digest(repr((origin, sorted(file.options.items()), fingerprint())))
        return cls(
            file.name,
            table.frame,
            file.code,
            table.notes,
            key=reading,
            file=file,
            table=table,
            origin=origin,
            reading=reading,
            options=file.options,
            sheet=str(table.settings["sheet"]) if table.sheets[1:] else None,
        )

    @classmethod
    def of_file_again(cls, file: OwnFile, origin: str, stored: pd.DataFrame) -> "Dataset":
        """With its codes kept if that gives the stored rows, as an earlier release read them."""
        fresh = cls.of_file(file, origin)
        if fresh.table and fresh.table.suspected_codes and not fresh.frame.equals(stored):
            kept = cls.of_file(file.with_options(keep_codes=True), origin)
            return kept if kept.frame.equals(stored) else fresh
        return fresh

    @property
    def whole(self) -> "Dataset":
        """This table without its steps."""
        return self.unprepared or self

    @property
    def steps(self) -> tuple[Step, ...]:
        return tuple(outcome.step for outcome in self.outcomes)

    def prepared(self, *steps: Step) -> "Dataset":
        """After these further steps. One that does not fit is skipped, but stays in the list."""
        return reduce(Dataset.after, steps, self)

    def as_opened(self) -> "Dataset":
        """After the steps that the table makes plain, unless the library refuses one."""
        opened = self.prepared(*self.plain_steps)
        return self if any(outcome.skipped for outcome in opened.outcomes) else opened

    def after(self, step: Step) -> "Dataset":
        try:
            frame, note = step.apply(self.frame)
        except InputError as error:
            frame, outcome = self.frame, StepOutcome(step, str(error), skipped=True)
        else:
            added = tuple(name for name in frame.columns if name not in self.frame)
            opposed = step.opposed(self.frame) if isinstance(step, Mean) else ()
            outcome = StepOutcome(step, note, added=added, opposed=opposed)
        outcomes = (*self.outcomes, outcome)
        done = [outcome.step for outcome in outcomes if not outcome.skipped]
        roles = {**self.whole.roles, **{s.column: s.role for s in done if isinstance(s, Role)}}
        lines = [f"frame = {_as_code(step)}.apply(frame).frame" for step in done]
        return replace(
            self,
            frame=frame,
            code="\n".join(["from beast_core import steps", self.whole.code, *lines]),
            notes=(*self.notes, outcome.sentence(len(outcomes))),
            example=None,
            key=f"{self.key} {step!r}",
            roles={name: role for name, role in roles.items() if name in frame},
            outcomes=outcomes,
            unprepared=self.whole,
        )

    @cached_property
    def nbytes(self) -> int:
        of_file = len(self.file.content) if self.file and not self.unprepared else 0
        return of_file + int(self.frame.memory_usage().sum())

    @cached_property
    def suggestions(self) -> list[Step]:
        counted = any(isinstance(step, Counts) for step in self.steps)
        return [step for step in suggest(self.frame) if not (counted and isinstance(step, Counts))]

    @cached_property
    def plain_steps(self) -> list[Step]:
        return suggest(self.frame, plain=True)

    def sources(self, *names: str) -> set[str]:
        """These columns themselves, and all from which steps made them."""
        return {source for name in names for source in self._sources.get(name, {name})}

    @cached_property
    def _sources(self) -> dict[str, set[str]]:
        found: dict[str, set[str]] = {}
        for outcome in self.outcomes:
            for added in outcome.added:
                inherited = (found.get(name, {name}) for name in outcome.step.sources_of(added))
                found[added] = {added}.union(*inherited)
        return found

    @cached_property
    def code_holders(self) -> dict[str, list[str]]:
        """For each suspected code that is not missing already, the columns that hold it."""
        holders: dict[str, list[str]] = {}
        for suspect in () if self.table is None else self.table.suspected_codes:
            names, code = (
                (suspect[:1], suspect[1]) if isinstance(suspect, tuple) else (None, suspect)
            )
            for name in filter(self.frame.__contains__, names or self.numbers):
                column = self.frame[name]
                if (column == (float(code) if column.dtype.kind in "iuf" else code)).any():
                    holders.setdefault(str(code), []).append(name)
        return holders

    def diagnosis(self, variables: tuple[str, ...] = (), adjust: tuple[str, ...] = ()) -> Diagnosis:
        return self._diagnose(variables, adjust)

    @cached_property
    def _diagnose(self) -> Callable[..., Diagnosis]:
        return lru_cache(_DIAGNOSES_KEPT)(partial(diagnose, self.frame))

    @cached_property
    def columns(self) -> list[str]:
        return list(self.frame.columns)

    def short_name(self, name: str) -> str:
        """For a narrow box, which cuts a name at its end."""
        return self._short_names.get(name, name)

    @cached_property
    def _short_names(self) -> dict[str, str]:
        return dict(zip(self.columns, told_apart(self.columns, _BOX_WIDTH), strict=True))

    @cached_property
    def kinds(self) -> dict[str, str | None]:
        kinds = {str(name): column_kind(column) for name, column in self.frame.items()}
        return {**kinds, **dict.fromkeys(self._with_role("identifier"))}

    def _with_role(self, role: str) -> list[str]:
        return [name for name, given in self.roles.items() if given == role]

    @cached_property
    def testable(self) -> list[str]:
        return [name for name, kind in self.kinds.items() if kind]

    @cached_property
    def rankable(self) -> list[str]:
        """The columns that have an order, or just two values."""
        return [name for name in self.testable if self.kinds[name] != "category"]

    @cached_property
    def problems(self) -> dict[str, str | None]:
        """Why each other column cannot be tested."""
        found = {name: column_problem(self.frame[name]) for name, k in self.kinds.items() if not k}
        return found | dict.fromkeys(self._with_role("identifier"), "has the role of an identifier")

    def other_type(self, name: str) -> str | None:
        """The pandas type that makes a column of few numbers a category, or the reverse."""
        if name not in self._other_types:
            self._other_types[name] = _other_type(self.frame[name], self.kinds[name])
        return self._other_types[name]

    @cached_property
    def _other_types(self) -> dict[str, str | None]:
        return {}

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
    def covariates(self) -> list[str]:
        """The columns that can be adjusted for."""
        return [name for name in self.columns if self.kinds[name] or name in self.grouping]

    @cached_property
    def clusters(self) -> list[str]:
        """The columns that could name a subject: some of their values repeat."""
        return [str(name) for name, column in self.frame.items() if not column.is_unique]

    @cached_property
    def numbers(self) -> list[str]:
        """The columns that could hold weights or coordinates. Weights may have just two values."""
        return [str(name) for name, dtype in self.frame.dtypes.items() if dtype.kind in "iuf"]

    @cached_property
    def times(self) -> list[str]:
        """The columns that have an order: first those with the role of a time, then dates."""
        ordered = (name for name in self.rankable if self.kinds[name] != "binary")
        return sorted(ordered, key=lambda n: (self.roles.get(n) != "time", self.kinds[n] != "date"))

    @cached_property
    def labels(self) -> pd.Series | None:
        """A row's name on hover: an identifier, or the first text whose values mostly differ."""
        if identifiers := self._with_role("identifier"):
            return max((self.frame[name] for name in identifiers), key=pd.Series.nunique)
        texts = (self.frame[name] for name in self.problems)
        return next((c for c in texts if c.head(1000).nunique() > c.head(1000).count() / 2), None)


def digest(content: bytes | str) -> str:
    """Project files hold these, so it must never change."""
    data = content.encode(errors="replace") if isinstance(content, str) else content
    return hashlib.sha256(data).hexdigest()[:16]


def _as_code(step: Step) -> str:
    given = (
        declared.name
        for declared in fields(step)
        if getattr(step, declared.name) != declared.default
    )
    arguments = ", ".join(f"{name}={getattr(step, name)!r}" for name in given)
    return f"steps.{type(step).__name__}({arguments})"


def _other_type(column: pd.Series, kind: str | None) -> str | None:
    if kind == "category":
        numbers = pd.to_numeric(pd.Series(column.dropna().unique(), dtype=object), errors="coerce")
        return "float" if numbers.notna().all() else None
    if kind not in ("number", "ordered") or column.head(1000).nunique() > MAX_CATEGORIES:
        return None
    other: Any = "category" if kind == "number" else "str"
    return str(other) if column_kind(column.astype(other)) else None
