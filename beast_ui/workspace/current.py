"""The workspace as one tab sees it. Pages read and change it through here.

Nothing here can be stopped by a click, so a callback may use it.
"""

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from beast_core import InputError
from beast_ui import state
from beast_ui.dataset import Dataset, ExampleChoice
from beast_ui.explore.view import View
from beast_ui.learn.coursework import Coursework
from beast_ui.workspace.desk import Desk
from beast_ui.workspace.table import WorkTable, new_id
from beast_ui.workspace.workspace import Workspace

DOUBLE_CLICK_SECONDS = 0.7


@dataclass(frozen=True)
class Notice:
    """A line above the page, until it is dismissed or another table is chosen."""

    text: str
    is_problem: bool = False
    offer: str = ""  # the label of a button
    accept: Callable[[], None] | None = None  # what the button does, through `state.later`


@dataclass(eq=False)
class Tab:
    desk: Desk = field(default_factory=Desk)
    key: str = ""  # the browser's
    table_id: str = ""
    id: str = field(default_factory=new_id)
    desk_id: str = ""  # as it was when the tab arrived
    notice: Notice | None = None
    last_click: float = -1
    dataset: Dataset | None = None  # on show, and so kept in memory
    linked_view: View | None = None  # of an example, whose address gives each tab a view of its own


def tab() -> Tab:
    found: Tab = state.peek("tab") or state.stored("tab", Tab)
    return found


def workspace() -> Workspace:
    return tab().desk.workspace


def change(how: Callable[..., Workspace], *arguments: Any) -> None:
    """Apply `how(workspace, *arguments)`. If that is refused, the tab says why."""
    here = tab()
    try:
        here.desk.change(lambda workspace: how(workspace, *arguments), here.id)
    except InputError as error:
        tell(error.plain, is_problem=True)


def change_once(how: Callable[..., Workspace], *arguments: Any) -> None:
    """For a button whose like may be under the pointer by the second half of a double click."""
    here, now = tab(), time.monotonic()
    if now - here.last_click > DOUBLE_CLICK_SECONDS:
        change(how, *arguments)
    here.last_click = now


def change_coursework(how: Callable[..., Coursework], *arguments: Any) -> None:
    change(lambda workspace: replace(workspace, coursework=how(workspace.coursework, *arguments)))


def tell(text: str, **details: Any) -> None:
    tab().notice = Notice(text, **details)


def table() -> WorkTable:
    """The table in use. If another tab has removed it, this one moves on."""
    here = tab()
    now = here.desk.workspace
    found = now.table(here.table_id) or now.table(now.in_use) or next(reversed(now.tables), None)
    if found is None:
        found = WorkTable.of(Dataset.of_example(ExampleChoice()))
        change(Workspace.with_table, found)
    if found.id != here.table_id:
        here.table_id, here.linked_view = found.id, None
    return found


def dataset() -> Dataset:
    """The table in use, after its steps."""
    here = tab()
    try:
        found = table().dataset()
    except InputError as error:  # its saved copy is gone
        open_example(ExampleChoice())
        tell(error.plain, is_problem=True)
        found = table().dataset()
    if found is not here.dataset:
        if here.dataset is None or here.dataset.key != found.key:
            here.linked_view = None
        here.dataset = found
        here.desk.recent.append(found)
    return found


def switch(how: Callable[..., Workspace], *arguments: Any) -> None:
    """A change that also says which table is in use. This tab then shows that one."""
    here = tab()
    here.notice = None
    change(how, *arguments)
    in_use = workspace().in_use
    if here.notice is None and in_use != here.table_id:
        here.table_id, here.linked_view = in_use, None


def choose(id: str) -> None:
    switch(lambda workspace: replace(workspace, in_use=id))


def add(new: WorkTable) -> None:
    switch(Workspace.with_new_table, new)


def open_example(choice: ExampleChoice) -> None:
    open_table(WorkTable.of(Dataset.of_example(choice)))


def open_table(wanted: WorkTable) -> None:
    """Show these rows after these steps. A table with other steps is left as it is."""
    for present in workspace().tables:
        if (present.about.id, present.steps) == (wanted.about.id, wanted.steps):
            return choose(present.id)
    for present in workspace().tables:
        if present.plain_example and present.plain_example == wanted.plain_example:
            change(Workspace.with_table, replace(wanted, id=present.id))
            return choose(present.id)
    return add(wanted)


def update(**changes: Any) -> None:
    """Replace fields of the table in use."""
    id = table().id

    def updated(workspace: Workspace) -> Workspace:
        present = workspace.table(id)
        return workspace.with_table(replace(present, **changes)) if present else workspace

    change(updated)


def use(changed: Dataset) -> None:
    """Give the table in use other options or steps."""
    before = table()
    new = before.changed_to(changed)
    if changed.whole is before.reading.dataset():  # only the steps differ, and it may be saved
        before.reading.note_in_use(changed)
        new = replace(new, reading=before.reading)
    update(reading=new.reading, steps=new.steps, view=new.view)
    dataset()
