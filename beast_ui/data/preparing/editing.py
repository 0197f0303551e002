"""Changes of the list of steps, and of the step that is being written.

They go through `state.later`. One that is refused changes nothing.
"""

from collections.abc import Mapping
from dataclasses import MISSING, asdict, dataclass, field, fields, replace
from functools import partial
from typing import Any

import streamlit as st

from beast_core import InputError
from beast_core.steps import Step
from beast_ui.dataset import Dataset
from beast_ui.state import Writes
from beast_ui.workspace import current
from beast_ui.workspace.workspace import Workspace

_DRAFT, _REFUSAL = "data.draft", "data.refusal"


@dataclass(frozen=True)
class Draft:
    """What a form shows. It may be unfinished, or not fit the table."""

    table_id: str
    dataset_key: str  # of that table, when the form was opened
    kind: type[Step]
    before: Dataset  # the table that the step would get
    given: Mapping[str, Any] = field(default_factory=dict)

    @property
    def place(self) -> int:
        return len(self.before.steps)

    @property
    def step(self) -> Step | None:
        """None while something is still to be chosen."""
        needed = (field.name for field in fields(self.kind) if field.default is MISSING)
        return self.kind(**self.given) if all(map(self.given.get, needed)) else None

    def value(self, name: str) -> Any:
        return self.given.get(name, getattr(self.kind, name, None))


def draft() -> Draft | None:
    found: Draft | None = st.session_state.get(_DRAFT)
    dataset = current.dataset()
    if found is None or found.table_id != current.table().id:
        return None
    if found.dataset_key == found.before.key:  # a new step comes last, whatever has changed since
        return replace(found, dataset_key=dataset.key, before=dataset)
    return found if found.dataset_key == dataset.key else None


def refusal() -> str | None:
    """Why the last change was not made."""
    key, message = st.session_state.get(_REFUSAL) or (None, None)
    return message if key == current.dataset().key else None


def _drafting(new: Draft | None) -> Writes:
    return {_DRAFT: new, _REFUSAL: None}


def refusing(message: str) -> Writes:
    return {_REFUSAL: (current.dataset().key, message)}


def starting(kind: type[Step] | None) -> Writes:
    dataset = current.dataset()
    return _drafting(Draft(current.table().id, dataset.key, kind, dataset) if kind else None)


def reopening(step: Step) -> Writes:
    dataset = current.dataset()
    if (place := _place(step)) is None:
        return {}
    before = dataset.whole.prepared(*dataset.steps[:place])
    return _drafting(Draft(current.table().id, dataset.key, type(step), before, asdict(step)))


def changing(**changes: Any) -> Writes:
    """None stands for a field's default."""
    if (old := draft()) is None:
        return {}
    known = {field.name for field in fields(old.kind)}  # a form that has just gone can still report
    given = {k: v for k, v in {**old.given, **changes}.items() if v is not None and k in known}
    return _drafting(replace(old, given=given))


def changing_kind(kind: type[Step]) -> Writes:
    if (old := draft()) is None:
        return {}
    return _drafting(replace(old, kind=kind, given={}))


def saving() -> Writes:
    if (written := draft()) is None:
        return {}
    if written.step is None:
        return refusing("The step is not complete. Fill in the empty fields.")
    return _replacing(written.before, written.step)


def adding(step: Step) -> Writes:
    """Only while it is on offer, so that a double click adds it once."""
    dataset = current.dataset()
    return _replacing(dataset, step) if step in dataset.suggestions else {}


def removing(step: Step) -> Writes:
    dataset = current.dataset()
    if (place := _place(step)) is None:
        return {}
    writes = _replacing(dataset.whole.prepared(*dataset.steps[:place]), None)
    if current.dataset().steps != dataset.steps:
        table = current.table()
        done = f"Removed step {place + 1} of {current.workspace().name_of(table)}."
        current.change(
            Workspace.undoable, "tables", done, partial(_with_step, table.id, place, step)
        )
    return writes


def _with_step(table_id: str, place: int, step: Step, workspace: Workspace) -> Workspace:
    table = workspace.table(table_id)
    if table is None:
        return workspace
    steps = (*table.steps[:place], step, *table.steps[place:])
    return workspace.with_table(replace(table, steps=steps))


def _place(step: Step) -> int | None:
    """By identity, since two steps can be equal."""
    return next((k for k, listed in enumerate(current.dataset().steps) if listed is step), None)


def _replacing(before: Dataset, step: Step | None) -> Writes:
    """Put this step, or none, in the place of the one that follows `before`."""
    place, new = len(before.steps), before.prepared(*filter(None, [step]))
    if step and new.outcomes[-1].skipped:
        return refusing(new.outcomes[-1].note)
    for number, old in enumerate(current.dataset().outcomes[place + 1 :], place + 2):
        new = new.prepared(old.step)
        if new.outcomes[-1].skipped and not old.skipped:
            return refusing(
                f"Step {place + 1} stays as it is, because step {number} would no longer fit: "
                f"{new.outcomes[-1].note} Change or remove step {number} first."
            )
    current.use(new)
    return _drafting(None)


def preview(written: Draft) -> tuple[str, bool]:
    """What the step would do and True, or what stands in its way and False."""
    if written.step is None:
        return "", False
    try:
        return written.step.apply(written.before.frame).note, True
    except InputError as error:
        return str(error), False
