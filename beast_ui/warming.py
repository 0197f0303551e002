"""The library loads while the browser does. One after the other, each would take seconds."""

import gc
import importlib
import threading
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

_MODULES = ("findings.visits", "data_picker", "explore.summary", "explore.tabs", "explore.controls")
_loading = threading.Lock()


@asynccontextmanager
async def lifespan(app: object) -> AsyncIterator[None]:
    _loading.acquire()
    threading.Thread(target=_load, daemon=True).start()
    yield


def wait() -> None:
    """Two threads that import one package can each see it half loaded."""
    with _loading:
        pass


def _load() -> None:
    gc.disable()  # what imports make stays for good, so searching it for garbage only costs time
    try:
        for name in _MODULES:
            importlib.import_module(f"beast_ui.{name}")
    finally:
        gc.freeze()
        gc.enable()
        _loading.release()
