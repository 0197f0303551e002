"""`beast-explorer screen`: the screen without a browser."""

import argparse
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any

from tqdm import tqdm

from beast_core import InputError, ScreenResult, plan, screen, to_csv
from beast_core.formatting import counted
from beast_core.limits import MAX_SCREEN_DEPTH, MIN_ROWS
from beast_core.steps import Counts
from beast_ui.asking import built_in, guesses
from beast_ui.asking.comparing import BothReadings, screened_views
from beast_ui.data.own_file import OwnFile
from beast_ui.dataset import Dataset
from beast_ui.explore.call import Call
from beast_ui.explore.designs import KEYWORDS
from beast_ui.explore.view import View, following_table
from beast_ui.given_file import read_given
from beast_ui.output import check_output, print_notes, printable, write_whole

_CONNECT_SECONDS = 10
_BAR = "{desc} {percentage:3.0f}%|{bar}| {elapsed}, {remaining} left"
_REDRAW_SECONDS, _LOG_REDRAW_SECONDS = 0.2, 10
_READING = ["transpose", "missing", "sheet", "header_row", "first_row", "last_row"]
_READING += ["skip_rows", "separator", "decimal", "encoding", "keep_codes"]
_COLUMNS: dict[str, Any] = {"action": "append", "metavar": "COLUMN"}
_ASKING = ["target", "strata", "adjust", "season", "keep", "depth", "fdr"]


def main(arguments: Sequence[str]) -> int:
    options = _parser().parse_args(arguments)
    # Whatever can be refused is refused before the long work.
    plan(screen, [[0, 0]] * MIN_ROWS, fdr=options.fdr, rng=options.seed)
    if options.independent and _names_design(options):
        raise InputError("--independent cannot be given with an option that relates the rows.")
    out = check_output(options.out, options.file)
    with nullcontext() if options.dask is None else _dask_executor(options.dask) as executor:
        dataset = _read(options)
        view = _design(dataset, options)
        keywords: dict[str, Any] = {name: getattr(options, name) for name in _ASKING}
        keywords |= {keyword: list(names) for keyword, names in view.call.rows.items()}
        redraw = _REDRAW_SECONDS if sys.stderr.isatty() else _LOG_REDRAW_SECONDS
        with tqdm(desc="Screening", bar_format=_BAR, mininterval=redraw, miniters=0) as bar:

            def progress(done: int, total: int) -> None:
                bar.total = total
                bar.update(done - bar.n)

            result = screen(
                dataset.frame,
                **keywords,
                executor=executor,
                rng=options.seed,
                progress=progress,
            )
    write_whole(lambda file: to_csv(result.pairs, file), out)
    print_notes(result.notes)
    print_notes(_open_points(dataset, view, result))
    print(printable(result.verdict()))
    print(f"Wrote {counted(len(result.pairs), 'pair')} to {options.out}.")
    return 0


def _read(options: argparse.Namespace) -> Dataset:
    file = OwnFile(options.file.name, read_given(str(options.file)))
    dataset = Dataset.of_file(
        file.with_options(**{name: getattr(options, name) for name in _READING})
    )
    print_notes(dataset.notes)
    if options.counts is None:
        dataset = dataset.as_opened()
    elif options.counts:
        if not (steps := tuple(step for step in dataset.suggestions if isinstance(step, Counts))):
            raise InputError("--counts found no column that could count cases.")
        dataset = guesses.Guess(guesses.COUNTS, "", steps=steps).table(dataset)
    undo = "" if options.counts else " To undo this, add --no-counts."
    print_notes(f"{outcome.note}{undo}" for outcome in dataset.outcomes)
    return dataset


def _names_design(options: argparse.Namespace) -> bool:
    return any(getattr(options, name) for name in (*KEYWORDS, "season"))


def _design(dataset: Dataset, options: argparse.Namespace) -> View:
    """As the Screen page would hold it. The screen itself reports a name that is no column."""

    def columns(*names: str | None) -> tuple[str, ...]:
        return tuple(name for name in names if name in dataset.columns)

    strata = columns(options.strata)
    call = Call(
        y=columns(options.target),
        adjust=columns(*strata, *(options.adjust or ())),
        retyped=tuple(name for name in strata if dataset.kinds[name] != "category"),
        depth=options.depth,
        seed=options.seed,
    )
    given = {name: tuple(getattr(options, name) or ()) for name in KEYWORDS}
    call = call.with_design({name: names for name, names in given.items() if names})
    view = View(
        replace(call, season=options.season),
        automatic=not (options.independent or _names_design(options)),
        declined=(guesses.COUNTS,) if options.counts is False else (),
    )
    if view.automatic and (plain := dataset.diagnosis(call.variables, call.adjust).plain):
        print_notes([f"{plain.reason} To undo this, add --independent."])
    return following_table(dataset, view)


def _open_points(dataset: Dataset, view: View, result: ScreenResult) -> Iterator[str]:
    """What the page would say or ask beside the screen's own notes."""
    if sentence := built_in.screen_sentence(dataset, view.call, result):
        yield sentence
    if (confounder := result.confounder) and not built_in.is_share(dataset, confounder.name):
        yield confounder.note
    for guess in guesses.censored_findings(dataset, result):
        yield f"{guess.question} If so, disregard its pairs. {guess.obstacle}"
    first = guesses.first_question(dataset, replace(view, call=Call()), tuple(dataset.columns))
    for guess in (
        [first] if first else BothReadings.of(dataset, screened_views(dataset, view, result)).run()
    ):
        yield f"{guess.question} The result depends on it. If so, {guess.remedy}."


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
    add = parser.add_argument_group(
        "the rows", "Subjects, a time, places and weights that the table makes plain are applied."
    ).add_argument
    add("--strata", metavar="COLUMN", help="test within its groups")
    add("--adjust", **_COLUMNS, help="test beyond this group or covariate; may be repeated")
    for name, keyword in KEYWORDS.items():
        add(f"--{name}", **_COLUMNS, help=keyword.option_help)
    add("--season", type=int, metavar="STEPS", help="the length of a single series' season")
    add("--independent", action="store_true", help="take the rows as independent and unweighted")
    add(
        "--counts",
        action=argparse.BooleanOptionalAction,
        help="whether a column counts the cases that each row stands for",
    )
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
    add("--keep-codes", action="store_true", help="keep even unmistakable codes, such as -9999")
    add("--sheet", metavar="NAME", help="a workbook's sheet")
    add("--header-row", type=int, metavar="N", help="the line with the names, from 1; 0 for none")
    add("--first-row", type=int, metavar="N", help="the first line of data")
    add("--last-row", type=int, metavar="N", help="the last line of data")
    add(
        "--skip-row",
        dest="skip_rows",
        action="append",
        type=int,
        metavar="N",
        help="a line to leave out; may be repeated",
    )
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
