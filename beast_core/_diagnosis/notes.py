"""What the reader of a test should know about its data."""

import numpy as np

from beast_core._design.design import Design
from beast_core._diagnosis.disagreement import disagreement
from beast_core._sample import cautions
from beast_core._sample.ranks import count_smaller
from beast_core._types import Floats, Ints


def design_notes(design: Design, depth: int, ties_kept: bool, z: Floats) -> tuple[str, ...]:
    """`z` is of the tested interactions."""
    sample, groups = design.sample, design.question.group_numbers
    lags = np.zeros(len(groups))
    if design.description.has_simple_rows:
        lags = np.array([_serial_lag(design, j, groups) for j in range(len(groups))])
    # Of an unordered column it goes without saying that its values stay together.
    cut = [
        j
        for j, variable in enumerate(sample.variables)
        if variable.kind != "category" and not (variable.unordered and ties_kept)
    ]
    found = [
        *sample.notes,
        disagreement(design),
        _ties_note(design, cut, depth, ties_kept),
        cautions.few_rows(design.n, depth) if cut and design.description.unit == "row" else None,
        cautions.serial_correlation(sample.names, lags, design.n, groups, np.abs(z).max()),
    ]
    return tuple(filter(None, found))


def _ties_note(design: Design, variables: list[int], depth: int, kept: bool) -> str | None:
    # Against a distribution, ties are rounding, which the null has too, or else a real misfit.
    if not design.sampler.ranks_afresh:
        return None
    tied = [design.sample.names[j] for j in variables if design.ranks[j].has_heavy_ties(depth)]
    return cautions.heavy_ties(tied, None if kept else "The smoothed form of BEAST")


def _serial_lag(design: Design, j: int, groups: Ints) -> float:
    """How far each of the caller's rows foretells the next, in its stratum.

    Tables are often sorted by a category, so a measurement is judged within the other groups' too.
    """
    sample, ranks, given = design.sample, design.ranks[j], design.sample.as_given
    cells, variable = design.sampler.stratum_codes(), sample.variables[j]
    if variable.kind == "category":  # by its three most frequent values
        return max(
            (
                cautions.lag_within(1.0 * (variable.values[given] == k), cells[given])
                for k in range(3)
            ),
            key=abs,
        )
    for other, group in zip(sample.variables, groups, strict=True):
        if other.unordered and group != groups[j] and not variable.unordered:
            cells = count_smaller(cells * np.int64(len(other.categories)) + other.values)
    centred = (ranks.low + ranks.high - float(design.n))[given]  # twice the centred mid-rank
    if not cells.any():
        return float(cautions.lag_one(centred))
    return cautions.lag_within(centred, cells[given])
