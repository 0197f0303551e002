"""`beast-explorer screen`: the screen without a browser."""

import argparse
import os
import shutil
import signal
import sys
import tempfile
import uuid
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Any, TextIO

import pandas as pd
from tqdm import tqdm

from beast_core import InputError, plan, read_table, screen, to_csv
from beast_core.formatting import counted
from beast_core.limits import MAX_SCREEN_DEPTH, MIN_ROWS

_CONNECT_SECONDS = 10
_BAR = "{desc} {percentage:3.0f}%|{bar}| {elapsed}, {remaining} left"
_REDRAW_SECONDS, _LOG_REDRAW_SECONDS = 0.2, 10
_STOP_SIGNALS = [stop for stop in signal.Signals if stop.name in ("SIGTERM", "SIGHUP")]
_READING = ["transpose", "missing", "sheet", "header_row", "first_row", "last_row"]
_READING += ["separator", "decimal", "encoding"]
_COLUMNS: dict[str, Any] = {"action": "append", "metavar": "COLUMN"}
_ASKING = ["target", "strata", "adjust", "cluster", "time", "season", "keep", "depth", "fdr"]


def main(arguments: Sequence[str]) -> int:
    options = _parser().parse_args(arguments)
    # Whatever can be refused is refused before the long work.
    plan(screen, [[0, 0]] * MIN_ROWS, fdr=options.fdr, rng=options.seed)
    out = _check_output(options.out, options.file)
    with nullcontext() if options.dask is None else _dask_executor(options.dask) as executor:
        table = read_table(options.file, **{name: getattr(options, name) for name in _READING})
        _show_notes(table.notes)
        redraw = _REDRAW_SECONDS if sys.stderr.isatty() else _LOG_REDRAW_SECONDS
        with tqdm(desc="Screening", bar_format=_BAR, mininterval=redraw, miniters=0) as bar:

            def progress(done: int, total: int) -> None:
                bar.total = total
                bar.update(done - bar.n)

            result = screen(
                table.frame,
                **{name: getattr(options, name) for name in _ASKING},
                executor=executor,
                rng=options.seed,
                progress=progress,
            )
    _write_whole(result.pairs, out)
    _show_notes([*result.notes, *([result.confounder.note] if result.confounder else [])])
    print(_printable(result.verdict()))
    print(f"Wrote {counted(len(result.pairs), 'pair')} to {options.out}.")
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="beast-explorer screen",
        description="Test every pair of a table's columns, and write the pairs, best first.",
    )
    add = parser.add_argument
    add("file", type=Path, metavar="FILE", help="a table, in any format that the app reads")
    add("--out", type=Path, required=True, metavar="CSV", help="the file to write or replace")
    add("--target", metavar="COLUMN", help="test only this column against the others")
    add("--keep", **_COLUMNS, help="screen it although it looks like an identifier")
    add("--depth", type=int, choices=range(1, MAX_SCREEN_DEPTH + 1), default=2, help="default: 2")
    add("--fdr", type=float, default=0.05, help="the false discovery rate; default: 0.05")
    add("--seed", type=int, default=0, help="default: 0, as on the Screen page")
    add("--dask", metavar="ADDRESS", help="run on the Dask cluster that has this scheduler")
    add = parser.add_argument_group("the rows").add_argument
    add("--strata", metavar="COLUMN", help="test within its groups")
    add("--adjust", **_COLUMNS, help="test beyond this group or covariate; may be repeated")
    add("--cluster", metavar="COLUMN", help="the subject within which rows are repeated")
    add("--time", **_COLUMNS, help="the time of a series; repeat it for year and month")
    add("--season", type=int, metavar="STEPS", help="the length of a series' season")
    add = parser.add_argument_group(
        "reading the file", "What is not given is guessed."
    ).add_argument
    add("--transpose", action="store_true", help="the variables are in rows, such as genes")
    add(
        "--missing",
        action="append",
        default=[],
        metavar="CODE",
        help="another code for a missing value; may be repeated",
    )
    add("--sheet", metavar="NAME", help="a workbook's sheet")
    add("--header-row", type=int, metavar="N", help="the line with the names, from 1; 0 for none")
    add("--first-row", type=int, metavar="N", help="the first line of data")
    add("--last-row", type=int, metavar="N", help="the last line of data")
    add("--separator", metavar="CHARACTER", help="what separates the cells")
    add("--decimal", choices=[".", ","], metavar="MARK", help="a point or a comma")
    add("--encoding", help="such as utf-8 or cp1252")
    return parser


def _check_output(out: Path, source: Path) -> Path:
    try:
        if out.exists() and not out.is_file():
            raise InputError(f"--out must name a file, and “{out}” is not one.")
        if out.exists() and source.exists() and out.samefile(source):
            raise InputError(f"--out would overwrite the table “{source}”. Choose another name.")
        # Through a link, the file that it points to is replaced.
        target = out.resolve()
        tempfile.TemporaryFile(dir=target.parent).close()
    except OSError as error:
        raise _unwritable(out, error) from None
    return target


def _write_whole(pairs: pd.DataFrame, out: Path) -> None:
    """A rename is atomic, so `out` is either as it was or complete."""
    draft = out.with_name(f".{uuid.uuid4().hex}.part")
    try:
        with _removed_afterwards(draft):
            with _create_like(draft, out) as file:
                to_csv(pairs, file)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(out)
    except OSError as error:
        raise _unwritable(out, error) from None


@contextmanager
def _removed_afterwards(draft: Path) -> Iterator[None]:
    """Also after the signals that would end Python without running `finally`."""

    def leave(number: int, frame: object) -> None:
        draft.unlink(missing_ok=True)  # at once, since a second signal may follow
        sys.exit(128 + number)

    # Under nohup, SIGHUP is ignored and must stay so.
    fatal = [stop for stop in _STOP_SIGNALS if signal.getsignal(stop) == signal.SIG_DFL]
    for stop in fatal:
        signal.signal(stop, leave)
    try:
        yield
    finally:
        draft.unlink(missing_ok=True)
        for stop in fatal:
            signal.signal(stop, signal.SIG_DFL)


def _create_like(draft: Path, out: Path) -> TextIO:
    """A new file that is at no moment open to more people than `out`, if that exists."""
    if sys.platform == "win32" or not out.exists():
        return draft.open("x", encoding="utf-8", newline="")
    old = out.stat()
    descriptor = os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, old.st_mode & 0o600)
    # The old mode is safe only with the old group. Failing that, the draft stays private.
    with suppress(OSError):
        os.fchown(descriptor, old.st_uid if os.geteuid() == 0 else -1, old.st_gid)
        shutil.copystat(out, draft)
    return os.fdopen(descriptor, "w", encoding="utf-8", newline="")


def _unwritable(out: Path, error: OSError) -> InputError:
    return InputError(f"“{out}” cannot be written: {error.strerror}. Choose another --out.")


@contextmanager
def _dask_executor(address: str) -> Iterator[Executor]:
    try:
        import distributed
    except ImportError:
        raise InputError("--dask needs Dask. Install it with: pip install distributed") from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at “{address}” ({error}). Check the address."
        ) from None
    with client:
        if not client.nthreads():
            _show_notes(["The cluster has no workers yet. The screen waits for them."])
        try:
            # Tasks never repeat, so hashing their blocks would only cost time.
            yield client.get_executor(pure=False)
        except InputError:
            raise
        except Exception as error:  # a worker's failure can arrive as any exception
            raise InputError(
                f"The Dask cluster did not finish the screen ({type(error).__name__}: {error}). "
                "Check that it is up, and that every worker has this version of beast-explorer."
            ) from error


def _show_notes(notes: Iterable[str]) -> None:
    for note in notes:
        print(f"Note: {_printable(note)}", file=sys.stderr)


def _printable(text: str) -> str:
    """A column's name must not send commands to the terminal."""
    return "".join(character if character.isprintable() else " " for character in text)
