"""Changes of the session's table. One that fails leaves the table that was there.

They can take long, so they go through `state.later`, and return what to write.
"""

from dataclasses import dataclass
from typing import Any

import streamlit as st

from beast_core import InputError
from beast_core.steps import Step
from beast_ui import state
from beast_ui.data.own_file import OwnFile
from beast_ui.dataset import Dataset
from beast_ui.state import Writes

# Options that count rows or name columns, and so do not outlive a change of the key's option.
_DEPENDENTS = {
    "header_row": ("as_text",),
    "separator": ("identifiers", "as_text"),
    "encoding": ("as_text",),
    "transpose": ("as_text",),
    "identifiers": ("as_text",),
}


@dataclass(frozen=True)
class Failure:
    """A file that could not be read. It is kept, since other options may read it."""

    file: OwnFile
    message: str


def failure() -> Failure | None:
    found: Failure | None = st.session_state.get("data.failure")
    return found


def dismiss() -> None:
    st.session_state.pop("data.failure", None)


def file_in_hand() -> OwnFile | None:
    """The file that the reading options apply to."""
    failed = failure()
    return failed.file if failed else state.dataset().file


def using(dataset: Dataset) -> Writes:
    own = {"own_dataset": dataset} if dataset.whole.example is None else {}
    return {"dataset": dataset, "data.failure": None, **own}


def opening(
    file: OwnFile, steps: tuple[Step, ...] | None = None, origin: str | None = None
) -> Writes:
    """Without `steps` the table is new, and gets those that it makes plain."""
    try:
        dataset = Dataset.of_file(file, origin)
    except InputError as error:
        message = f"“{file.name}” could not be read. {error} The table in use has not changed."
        return {"data.failure": Failure(file, message)}
    return using(dataset.as_opened() if steps is None else dataset.prepared(*steps))


def read_again(**changes: Any) -> None:
    state.later(_reading_again, changes)


def _reading_again(changes: dict[str, Any]) -> Writes:
    file, dataset = file_in_hand(), state.dataset()
    if file is None:
        return {}
    is_shown = dataset.file is not None and dataset.file.content is file.content
    origin = dataset.origin if is_shown else None
    if "sheet" in changes:
        shown = dataset.table.settings.get("sheet") if dataset.table and is_shown else None
        return opening(file.with_sheet(changes["sheet"], shown), origin=origin)
    if stale := {name: None for change in changes for name in _DEPENDENTS.get(change, ())}:
        everywhere = [code for code in file.options.get("missing", ()) if isinstance(code, str)]
        changes = {**stale, "missing": everywhere, **changes}
    return opening(file.with_options(**changes), dataset.steps if is_shown else None, origin)
