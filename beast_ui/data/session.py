"""Uploads, and changes of the reading options. One that fails leaves the table that was there.

They can take long, so they go through `state.later`.
"""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import streamlit as st

from beast_core import InputError
from beast_ui import state
from beast_ui.data.carrying import following_columns
from beast_ui.data.own_file import OwnFile
from beast_ui.dataset import Dataset
from beast_ui.state import Writes
from beast_ui.workspace import current
from beast_ui.workspace.adding import add_file
from beast_ui.workspace.table import WorkTable

_FAILURE = "data.failure"


@dataclass(frozen=True)
class Failure:
    """A file that could not be read. It is kept, since other options may read it."""

    file: OwnFile
    message: str
    table_id: str  # of the table that was in use


def failure() -> Failure | None:
    found: Failure | None = state.peek(_FAILURE)
    return found if found and found.table_id == current.table().id else None


def dismiss() -> None:
    st.session_state.pop(_FAILURE, None)


def file_in_hand() -> OwnFile | None:
    """The file that the reading options apply to."""
    failed = failure()
    return failed.file if failed else current.dataset().file


def uploading(file: OwnFile) -> Writes:
    try:
        add_file(file)
    except InputError as error:
        return _failing(file, error)
    return {_FAILURE: None}


def read_again(**changes: Any) -> None:
    state.later(_reading_again, changes)


def _reading_again(changes: dict[str, Any]) -> Writes:
    file, dataset = file_in_hand(), current.dataset()
    if file is None:
        return {}
    if dataset.file is None or dataset.file.content is not file.content:
        return uploading(file.with_options(**changes))
    if "sheet" in changes:  # options belong to one sheet
        file = OwnFile(file.name, file.content)
    file = file.with_options(**changes)
    try:
        if "sheet" in changes or file.options.get("sheet") != dataset.options.get("sheet"):
            _open_sheet(file, dataset.origin)
        else:
            _use_options(file, dataset)
    except InputError as error:
        return _failing(file, error)
    return {_FAILURE: None}


def _failing(file: OwnFile, error: InputError) -> Writes:
    message = f"“{file.name}” could not be read. {error} The table in use has not changed."
    return {_FAILURE: Failure(file, message, current.table().id)}


def _open_sheet(file: OwnFile, origin: str) -> None:
    """Each sheet is a table of its own. One that is open already has its own options."""
    tables = reversed(current.workspace().tables)
    sheets = {table.about.sheet: table.id for table in tables if table.about.origin == origin}
    if "sheet" in file.options and file.options["sheet"] in sheets:
        return current.choose(sheets[file.options["sheet"]])
    dataset, sibling = Dataset.of_file(file, origin), current.table()
    if dataset.sheet in sheets:
        return current.choose(sheets[dataset.sheet])
    table = WorkTable.of(dataset.as_opened())
    return current.add(replace(table, version=sibling.version, first_origin=sibling.first_origin))


def _use_options(file: OwnFile, before: Dataset) -> None:
    is_turned = file.options.get("transpose") != before.options.get("transpose")
    carried = following_columns(file, before.origin, () if is_turned else before.whole.columns)
    current.use(carried.dataset.prepared(*before.steps))
    if carried.lost:
        go_back = partial(current.use, before)
        current.tell(carried.loss, is_problem=True, offer="Undo", accept=go_back)
