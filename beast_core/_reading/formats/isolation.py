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
_OUT_OF_MEMORY = (-6, -9)  # the signals ABRT and KILL
_SECONDS, _BYTES_PER_SECOND = 600, 20_000
# These libraries otherwise reserve memory for each core, which counts against the limit.
_FRUGAL = {"OPENBLAS_NUM_THREADS": "1", "ARROW_DEFAULT_MEMORY_POOL": "system"}


def run(script: str, arguments: list[Any], data: bytes) -> tuple[Any, bytes]:
    """Call `convert(data, *arguments)` of a script in this folder.

    Returns the summary that it returned, and what it wrote to standard output. If the script
    fails, raises ChildProcessError with what it reported.
    """
    # A notebook may have found the libraries through a path that it added itself.
    path = [entry for entry in sys.path if entry and isinstance(entry, str)]
    try:
        done = subprocess.run(
            [sys.executable, "-P", __file__, script, json.dumps(arguments, default=int)],
            input=data,
            capture_output=True,
            check=False,
            env=os.environ | _FRUGAL | {"PYTHONPATH": os.pathsep.join(path)},
            timeout=_SECONDS + len(data) / _BYTES_PER_SECOND,
        )
    except subprocess.TimeoutExpired:
        raise ChildProcessError from None
    if done.returncode:
        report = done.stderr.decode(errors="replace")
        # A library that cannot allocate aborts, and the system ends one that takes too much.
        raise ChildProcessError("MemoryError" if done.returncode in _OUT_OF_MEMORY else report)
    output, _, summary = done.stdout.rpartition(b"\n")
    return json.loads(summary), output


if __name__ == "__main__":
    convert = runpy.run_path(str(Path(__file__).with_name(sys.argv[1])))["convert"]
    with contextlib.suppress(ImportError, ValueError, OSError):  # not every system has the limit
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    summary = convert(sys.stdin.buffer.read(), *json.loads(sys.argv[2]))
    sys.stdout.buffer.write(b"\n" + json.dumps(summary).encode())
