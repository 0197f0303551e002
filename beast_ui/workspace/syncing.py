"""The answer to a tab's message: its edits are made, and it hears whether others made any."""

import time
from dataclasses import replace
from functools import partial
from typing import Any

from beast_ui.findings.finding import LONGEST
from beast_ui.workspace.browser import Edit, Message
from beast_ui.workspace.desks import desks
from beast_ui.workspace.joining import joined_text
from beast_ui.workspace.workspace import Workspace


def answer(message: Message) -> dict[str, Any]:
    """An edit that gets no text back stays in its tab, and is sent again."""
    desk = desks().find(message.key)
    if desk is None:
        return {"desk": None, "texts": []}
    texts = []
    for edit in message.edits:
        if item := desk.change(partial(_edited, edit=edit), message.tab).item(edit.item):
            text = item.title if edit.field == "title" else item.note
            texts.append({"name": f"{item.id}/{edit.field}", "text": text, "edited": item.edited})
    return {"desk": desk.id, "news": desk.news_for(message.tab), "texts": texts}


def _edited(workspace: Workspace, edit: Edit) -> Workspace:
    item = workspace.item(edit.item)
    if item is None or edit.field not in LONGEST:
        return workspace
    text = joined_text(getattr(item, edit.field), edit.seen, edit.text)
    # Two tabs' texts together may be longer than one can type.
    changes: dict[str, Any] = {edit.field: text[: 3 * LONGEST[edit.field]], "edited": time.time()}
    return workspace.with_item(replace(item, **changes))
