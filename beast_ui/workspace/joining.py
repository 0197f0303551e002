"""Two pieces of work become one, and nothing of either is lost."""

from collections.abc import Sequence
from dataclasses import replace

from beast_ui.findings.finding import Finding, Item
from beast_ui.findings.searching import Search
from beast_ui.workspace.table import WorkTable, new_id
from beast_ui.workspace.workspace import Workspace


def joined(workspace: Workspace, other: Workspace) -> Workspace:
    """With what `other` adds, and on the table that it had in use. Twice is the same as once."""
    in_use = workspace.in_use
    for table in other.tables:
        workspace = _with_table(workspace, table)
        if table.id == other.in_use:
            in_use = workspace.in_use
    for item in other.items:
        workspace = _with_item(workspace, item)
    searches = {
        lineage: search.joined(workspace.searches.get(lineage, Search()))
        for lineage, search in other.searches.items()
    }
    return replace(
        workspace,
        in_use=in_use,
        searches={**workspace.searches, **searches},
        checks={**other.checks, **workspace.checks},
        coursework=workspace.coursework.joined(other.coursework),
    )


def _with_table(workspace: Workspace, table: WorkTable) -> Workspace:
    """The table that stands for it is then in use."""
    for present in workspace.tables:
        if present.about.id == table.about.id:
            if present.steps[: len(table.steps)] == table.steps:
                return replace(workspace, in_use=present.id)
            if present.plain_example:
                return replace(
                    workspace.with_table(replace(table, id=present.id)), in_use=present.id
                )
    return workspace.with_new_table(table)


def _with_item(workspace: Workspace, item: Item) -> Workspace:
    if any(_holds_all_of(present, item) for present in workspace.items):
        return workspace
    present = workspace.item(item.id)
    if present is None or _holds_all_of(item, present):
        return workspace.with_item(item)
    return workspace.with_item(replace(item, id=new_id()))


def _holds_all_of(first: Item, second: Item) -> bool:
    results = [item.result.digest if isinstance(item, Finding) else "" for item in (first, second)]
    return results[0] == results[1] and first.title == second.title and second.note in first.note


def joined_text(present: str, seen: Sequence[str], typed: str) -> str:
    """The text of a box after an edit, even if another tab has changed it meanwhile.

    `seen` is the text from which the edit began, and then those that its tab has sent since.
    """
    if present in seen or present in typed:
        return typed
    if typed in present:
        return present
    before, start, after = present.rpartition(seen[0]) if seen[0] else ("", "", "")
    return before + typed + after if start else f"{present}\n{typed}"
