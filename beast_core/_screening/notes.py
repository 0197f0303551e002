"""What the reader of a screen should know before trusting it."""

import math
from collections.abc import Hashable, Iterator

import numpy as np

from beast_core._sample import cautions
from beast_core._sample.cautions import Grave
from beast_core._sample.sample import fewest_rows
from beast_core._screening.by_pairs import SingleTest
from beast_core._screening.columns import Columns
from beast_core._screening.pairs import Best
from beast_core.formatting import counted, named, number

NUMBERING = "of row numbers or identifiers"


def skipped_notes(skipped: dict[Hashable, str]) -> Iterator[str]:
    for reason in dict.fromkeys(skipped.values()):
        names = [name for name, why in skipped.items() if why == reason]
        one_word = " " not in reason
        what = counted(len(names), f"{reason} column" if one_word else "column")
        yield f"Skipped {what}{'' if one_word else f' {reason}'}: {named(names)}."


def screen_notes(
    columns: Columns, depth: int, best: Best, test: SingleTest | None, kept: int
) -> list[str]:
    names, counts, total = list(columns.names), columns.counts, int(best.histogram.sum())
    ties = np.where(columns.widths, 0, columns.largest_tie)
    few = (
        f"{counted(best.untested, 'pair has', 'pairs have')} fewer than "
        f"{fewest_rows(depth) + columns.held.terms - 1} rows with both values. That is too few to "
        "test, so p is 1."
    )
    cut = (
        f"The table holds the best {kept:,} of {total:,} pairs. "
        "The q-values were computed over all of them."
    )
    found = [*columns.notes, cautions.merged_values(names, ties, columns.distinct, counts, depth)]
    if test is None:
        lags, groups = columns.serial_lags(), np.arange(len(names))
        found += [
            few * bool(best.untested),
            cautions.serial_correlation(names, lags, counts, groups),
        ]
    else:
        found += _of_single_tests(best, test, len(columns.midranks.T), total)
    return list(filter(None, [*found, cut * (kept < total)]))


def _of_single_tests(best: Best, test: SingleTest, rows: int, total: int) -> Iterator[str]:
    refusals = [note for note in best.notes if not isinstance(note, Grave)]
    warnings = [note for note in best.notes if isinstance(note, Grave)]
    if refusals:
        count = counted(len(refusals), "pair")
        yield f"{count} could not be tested, so p is 1. The first: {refusals[0]}"
    if warnings:
        yield Grave(f"{counted(len(warnings), 'pair has', 'pairs have')} a warning. {warnings[0]}")
    clusters = test.keywords.get("cluster")
    floor = 1 / rows if clusters is None else 2.0 ** (1 - min(clusters.iloc[:, 0].nunique(), 64))
    if (needed := math.ceil(floor * total / 0.05)) > 1:
        yield (
            f"The smallest possible p-value here is about {number(floor, 2)}. At a false discovery "
            f"rate of 5%, at least {needed:,} pairs must reach it before any is significant. A "
            "target, or fewer columns, would ask for less."
        )
