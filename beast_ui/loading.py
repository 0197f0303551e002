"""The library loads while the browser loads its own scripts, so neither waits for the other."""

import gc
import importlib
import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import cache


def _load() -> None:
    # Streamlit collects garbage after every run, and would go through all these modules each time.
    gc.disable()
    try:
        importlib.import_module("beast_ui.explore.tabs")
        importlib.import_module("beast_ui.explore.picture")
        importlib.import_module("beast_ui.workspace.visits")
    finally:
        gc.freeze()
        gc.enable()


@cache
def _loader() -> threading.Thread:
    thread = threading.Thread(target=_load, daemon=True)
    thread.start()
    return thread


@asynccontextmanager
async def in_background(app: object) -> AsyncIterator[None]:
    """The server's lifespan."""
    _loader()
    yield


def wait() -> None:
    """Before any import of the library: two threads that import at once can deadlock."""
    _loader().join()
