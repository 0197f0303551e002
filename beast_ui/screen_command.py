"""`beast-explorer screen`: the screen without a browser."""

import argparse
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

from tqdm import tqdm

from beast_core import InputError, plan, read_table, screen, to_csv
from beast_core.formatting import counted
from beast_core.limits import MAX_SCREEN_DEPTH, MIN_ROWS
from beast_ui.output import check_output, print_notes, printable, write_whole

_CONNECT_SECONDS = 10
_BAR = "{desc} {percentage:3.0f}%|{bar}| {elapsed}, {remaining} left"
_REDRAW_SECONDS, _LOG_REDRAW_SECONDS = 0.2, 10
_READING = ["transpose", "missing", "sheet", "header_row", "first_row", "last_row"]
_READING += ["separator", "decimal", "encoding"]
_COLUMNS: dict[str, Any] = {"action": "append", "metavar": "COLUMN"}
_ASKING = ["target", "strata", "adjust", "cluster", "time", "season", "keep", "depth", "fdr"]


def main(arguments: Sequence[str]) -> int:
    options = _parser().parse_args(arguments)
    # Whatever can be refused is refused before the long work.
    plan(screen, [[0, 0]] * MIN_ROWS, fdr=options.fdr, rng=options.seed)
    out = check_output(options.out, options.file)
    with nullcontext() if options.dask is None else _dask_executor(options.dask) as executor:
        table = read_table(options.file, **{name: getattr(options, name) for name in _READING})
        print_notes(table.notes)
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
    write_whole(lambda file: to_csv(result.pairs, file), out)
    print_notes([*result.notes, *([result.confounder.note] if result.confounder else [])])
    print(printable(result.verdict()))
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
    add(
        "--time",
        **_COLUMNS,
        help="the time of a series, or with --cluster of a panel; repeat it for year and month",
    )
    add("--season", type=int, metavar="STEPS", help="the length of a single series' season")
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
            print_notes(["The cluster has no workers yet. The screen waits for them."])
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
