"""Tells one state of the library from another, which its version number alone may not."""

import hashlib
from functools import cache
from importlib.resources import files
from pathlib import Path

import numpy as np


@cache
def fingerprint() -> str:
    """It also covers NumPy, whose random streams may change between its releases."""
    summary = hashlib.sha256(np.__version__.encode())
    for path in sorted(Path(str(files("beast_core"))).rglob("*.py")):
        summary.update(path.read_bytes())
    return summary.hexdigest()[:16]
