"""What passes between the server and `assets/workspace.js`.

The browser makes a random key and keeps it in its own storage. Unlike a cookie, that is sent to no
server unasked. This module loads before the library does.
"""

import uuid
from typing import Annotated, Any

import msgspec
import streamlit as st
from starlette.concurrency import run_in_threadpool
from starlette.formparsers import MultiPartParser
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route
from streamlit.delta_generator import DeltaGenerator

from beast_ui import loading, state
from beast_ui.paths import ASSETS, url_path

_ADDRESS = "workspace-sync"
# This component is on every page, so it also carries the script for number boxes.
_FILES = ("workspace.js", "number_boxes.js")
_SCRIPT = "".join((ASSETS / name).read_text(encoding="utf-8") for name in _FILES)
_HIDDEN = "<style>div:has(> .st-key-workspace), .st-key-workspace { display: none }</style>"
_MAX_MESSAGE_BYTES = 10**7

_Key = Annotated[str, msgspec.Meta(pattern=r"\A[0-9a-f]{64}\Z")]


class Greeting(msgspec.Struct):
    """What a tab says when its session begins."""

    key: _Key
    table: str = ""  # the id of the one that it showed before a reload
    had_work: bool = False
    ticket: str = ""


class Edit(msgspec.Struct):
    item: str
    field: str
    text: str
    seen: Annotated[list[str], msgspec.Meta(min_length=1)]


class Message(msgspec.Struct):
    """What a tab in view sends every second, and at each stroke of a key."""

    key: _Key
    tab: str
    edits: list[Edit] = []


def greeting(place: DeltaGenerator) -> Greeting | None:
    """None if the session has its tab, or no browser. A first run ends here, to ask for it."""
    if state.peek("tab") or st.context.url is None:
        return None
    # A page that outlives its session is asked again, under a new name.
    name = state.stored("greeting.name", lambda: f"greeting-{uuid.uuid4().hex}")
    with place:
        answer = mount(name, {"greet": True}, on_greeting_change=lambda: None).greeting
    if answer is None:
        st.stop()
    return msgspec.convert(answer, Greeting)


def hidden_place() -> DeltaGenerator:
    container = st.container(key="workspace")
    container.html(_HIDDEN)
    return container


def mount(name: str, data: dict[str, Any], **callbacks: Any) -> Any:
    component = st.components.v2.component("workspace", js=_SCRIPT)
    return component(key=name, data=data | {"address": _ADDRESS}, **callbacks)


def route() -> Route:
    """Typing goes this way, and so neither waits for a run of the page nor causes one."""
    # An upload of over a megabyte would otherwise pass through a temporary file.
    MultiPartParser.spool_max_size = 2**40

    async def respond(request: Request) -> Response:
        if not 0 < int(request.headers.get("content-length", 0)) <= _MAX_MESSAGE_BYTES:
            return Response(status_code=413)
        try:
            message = msgspec.json.decode(await request.body(), type=Message)
        except ValueError:
            return Response(status_code=400)
        return JSONResponse(await run_in_threadpool(_answer, message))

    return Route(url_path(_ADDRESS), respond, methods=["POST"])


def _answer(message: Message) -> dict[str, Any]:
    loading.wait()
    from beast_ui.workspace.syncing import answer

    return answer(message)
