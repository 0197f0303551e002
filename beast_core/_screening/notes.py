"""What the reader of a screen should know before trusting it."""

import math
from collections.abc import Hashable, Iterator

import numpy as np

from beast_core._sample import cautions
from beast_core._sample.cautions import Misleading
from beast_core._sample.sample import fewest_rows
from beast_core._screening.by_pairs import SingleTest
from beast_core._screening.columns import Columns
from beast_core._screening.pairs import Best
from beast_core.formatting import counted, named, number

NUMBERING = "of row numbers or identifiers"
TOO_SHARP = "that the covariates shape too sharply to adjust for"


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
    few = (
        f"{counted(best.untested, 'pair has', 'pairs have')} fewer than "
        f"{fewest_rows(depth) + columns.held.terms - 1} rows with both values. That is too few to "
        "test, so p is 1."
    )
    cut = (
        f"The table holds the best {kept:,} of {total:,} pairs. "
        "The q-values were computed over all of them."
    )
    found: list[str | None] = list(columns.notes)
    if test is None:
        lags, groups = columns.serial_lags(), np.arange(len(names))
        found += [
            few * bool(best.untested),
            cautions.serial_correlation(names, lags, counts, groups),
        ]
    else:
        found += _of_single_tests(best, test, total)
    return list(filter(None, [*found, cut * (kept < total)]))


def _of_single_tests(best: Best, test: SingleTest, total: int) -> Iterator[str]:
    refusals = [note for note in best.notes if not isinstance(note, Misleading)]
    warnings = [note for note in best.notes if isinstance(note, Misleading)]
    if refusals:
        count = counted(len(refusals), "pair")
        yield f"{count} could not be tested, so p is 1. The first: {refusals[0]}"
    if warnings:
        yield Misleading(
            f"{counted(len(warnings), 'pair has', 'pairs have')} a warning. {warnings[0]}"
        )
    if (clusters := test.keywords.get("cluster")) is None:
        return
    floor = 2.0 ** (1 - min(clusters.iloc[:, 0].nunique(), 64))
    if (needed := math.ceil(floor * total / 0.05)) > 1:
        yield (
            f"The smallest possible p-value here is about {number(floor, 2)}. At a false discovery "
            f"rate of 5%, at least {needed:,} pairs must reach it before any is significant. A "
            "target, or fewer columns, would ask for less."
        )
