"""Opening a table, a project or a finding, without losing what was there."""

import inspect
from collections.abc import Mapping
from typing import Any

from beast_core import InputError, read_table
from beast_core.formatting import quoted
from beast_ui import state
from beast_ui.data import session
from beast_ui.data.own_file import OwnFile
from beast_ui.dataset import Dataset
from beast_ui.findings import project_file
from beast_ui.findings.desk import desk
from beast_ui.findings.replacing import replacing
from beast_ui.state import Writes

REFUSAL, SET_ASIDE = "findings.refusal", "findings.set_aside"


def uploading(file: OwnFile) -> Writes:
    what = f"Opening {quoted(file.name)}"
    if isinstance(file.content, bytes) and project_file.is_project(file.name, file.content):
        try:
            project = project_file.from_bytes(file.name, file.content)
        except InputError as error:
            return {REFUSAL: f"{error} Your table and findings have not changed."}
        return replacing(what, lambda: desk().open(project) | session.using(project.dataset))
    before, writes = state.dataset(), session.opening(file)
    if (new := writes.get("dataset")) is None:
        return writes
    if new.origin == before.origin and before.file is None:  # a project's table gets its file back
        writes = session.opening(file.with_options(**_options(before.options)), before.steps)
    return writes if desk().study.takes(new) else replacing(what, lambda: writes)


def reopening(dataset: Dataset) -> Writes:
    """A preparation that no finding has is set aside, so that the visitor can go back to it."""
    before = state.dataset()
    kept = [(own.table.reading, own.steps) for own in desk().study.findings]
    is_own = before.origin == dataset.origin and (before.reading, before.steps) not in kept
    return session.using(dataset) | ({SET_ASIDE: before} if is_own else {})


def going_back(dataset: Dataset) -> Writes:
    return session.using(dataset) | {SET_ASIDE: None}


def _options(stored: Mapping[str, Any]) -> dict[str, Any]:
    """JSON has made lists of the pairs of a column and its code."""
    known = stored.keys() & inspect.signature(read_table).parameters.keys() - {"source"}
    codes = [tuple(own) if isinstance(own, list) else own for own in stored.get("missing", ())]
    return {name: stored[name] for name in known} | {"missing": codes}
