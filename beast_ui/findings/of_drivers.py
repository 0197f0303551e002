"""The drivers of an outcome as a finding. It is no single test, so it has no p-value to adjust."""

import math
from dataclasses import replace

import beast_core as bc
from beast_core import figures
from beast_core.formatting import format_pvalue, listed
from beast_ui.drivers.calling import plan_drivers
from beast_ui.explore.designs import KEYWORDS
from beast_ui.explore.view import View
from beast_ui.findings import pictures
from beast_ui.findings.finding import Finding, StoredFigure, StoredResult
from beast_ui.screen.choices import Screening
from beast_ui.workspace.table import WorkTable, new_id

CAUTION = "This is association, not cause, and p-values after a selection only describe."
CURVES = (
    "Each driver's plot has the median or share, with its 95% band. A hollow point has too few "
    "rows for one. Orange marks its pattern: where the outcome lies more often than chance gives. "
    "A driver that the others nearly fix is measured from the value that they make expected."
)
_HELD = "Each sentence below holds the other drivers at their average."
_SAME = 1e-3  # of the share explained, which rests on sums in single precision


def finding_of(found: bc.DriversResult, table: WorkTable, asked: Screening) -> Finding:
    drawn = {f"Driver {name}": figures.driver_curve(found, name) for name in found.selected}
    for row, (first, second) in enumerate(found.pairs[["first", "second"]].to_numpy()):
        drawn[f"{first} with {second}"] = figures.driver_map(found, row)
    drawn["The columns"] = figures.driver_ranking(found)
    shown = (
        StoredFigure("Explained", f"{max(found.explained, 0):.0%}", "of held-out rows' variation"),
        StoredFigure("Rows used", f"{found.n:,}", ""),
    )
    sentences = [*found.sentences.values(), *found.pairs["sentence"]]
    result = StoredResult(
        bc.__version__,
        pvalue=1.0,
        is_bound=False,
        statistic=found.explained,
        n=found.n,
        verdict=found.verdict(),
        shape="",
        explanation=f"{CURVES} {_HELD}" if sentences else "",
        figures=shown,
        warnings=(),
        notes=(
            *sentences,
            CAUTION,
            *(str(note) for note in found.notes if note not in found.routine_notes),
        ),
        methods=(*methods(found, asked), *_left_out(table, asked), *map(str, found.routine_notes)),
        preparation=tuple(each.sentence(k) for k, each in enumerate(table.dataset().outcomes, 1)),
        pictures={title: pictures.stored(figure) for title, figure in drawn.items()},
        tables={"The drivers": rows} if (rows := _rows(found)) else {},
    )
    table = replace(table, view=View(asked.design))
    return Finding(new_id(), f"Drivers of {found.outcome}", "", table, result, drivers=asked)


def _rows(found: bc.DriversResult) -> list[dict[str, str]]:
    return [
        {
            "Column": str(name),
            "Explains alone": f"{row['alone']:.1%}",
            "Adds to the others": f"{row['added']:.1%}",
            "p, given the others": format_pvalue(row["pvalue"], ""),
        }
        for name, row in found.columns[found.columns["selected"]].iterrows()
    ]


def _left_out(table: WorkTable, asked: Screening) -> list[str]:
    """A sentence, if the visitor chose among the columns."""
    dataset = table.dataset()
    given = set(asked.names(dataset))
    names = [name for name in dataset.testable if name not in given]
    if not asked.columns or not names:
        return []
    if len(names) > len(asked.columns):  # a wide table has thousands
        return [f"Left out by choice: all but {listed(asked.columns)}."]
    return [f"Left out by choice: {listed(names)}."]


def methods(found: bc.DriversResult, asked: Screening) -> tuple[str, ...]:
    rows = [f"{KEYWORDS[k].phrase} {listed(names)}" for k, names in asked.design.rows.items()]
    return (
        f"The drivers of {found.outcome} were selected from {len(found.columns):,} columns"
        f"{''.join(f', {words}' for words in rows)}, in an additive model of its normal scores, by "
        f"score tests with the sandwich variance at Bonferroni's level of {found.level:g}.",
        "Shares are of the variation in those scores. The share explained together is from "
        "cross-validation, with the selection repeated in each fold.",
    )


def plan_of(table: WorkTable, asked: Screening) -> bc.Plan[bc.DriversResult]:
    dataset = table.dataset_with([*asked.columns, *asked.design.columns])
    if len(asked.design.y) != 1:
        raise bc.InputError("It names no outcome.")
    return plan_drivers(dataset, asked)


def difference(stored: StoredResult, now: bc.DriversResult) -> str:
    """Empty if this release computes the same."""
    is_close = math.isclose(stored.statistic, now.explained, abs_tol=_SAME)
    if is_close and stored.n == now.n:
        return ""
    return (
        f"This release computes another result: {now.verdict()} Shown here is the stored one, "
        f"from version {stored.version}."
    )
