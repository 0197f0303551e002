"""Runs a script in a process of its own, with limited memory and time.

The libraries for binary formats can crash, hang or fill the memory on a damaged file. This module
and the scripts import nothing of ours, so that they start quickly.
"""

import contextlib
import json
import os
import runpy
import subprocess
import sys
from pathlib import Path
from typing import Any

_MEMORY = 3 * 2**30
_SECONDS, _BYTES_PER_SECOND = 600, 20_000
# These libraries otherwise reserve memory for each core, which counts against the limit.
_FRUGAL = {"OPENBLAS_NUM_THREADS": "1", "ARROW_DEFAULT_MEMORY_POOL": "system"}


def run(script: str, arguments: list[Any], data: bytes) -> subprocess.CompletedProcess[bytes]:
    """Call `convert(*arguments)` of a script in this folder, with `data` on standard input."""
    command = [sys.executable, "-P", __file__, script, json.dumps(arguments)]
    try:
        return subprocess.run(
            command,
            input=data,
            capture_output=True,
            check=False,
            env=os.environ | _FRUGAL,
            timeout=_SECONDS + len(data) / _BYTES_PER_SECOND,
        )
    except subprocess.TimeoutExpired:
        return subprocess.CompletedProcess(command, 1, b"", b"")


if __name__ == "__main__":
    convert = runpy.run_path(str(Path(__file__).with_name(sys.argv[1])))["convert"]
    with contextlib.suppress(ImportError, ValueError, OSError):  # not every system has the limit
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    convert(*json.loads(sys.argv[2]))
