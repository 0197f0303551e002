"""Symmetry about a point: whether X − c and c − X have the same distribution.

Each column is expanded by signed ranks. Reflection then turns every bit over, and with it each
interaction of an odd number of bits, whose mean sign is therefore 0 under symmetry. Given the
distances from the centre, each row is as likely as its mirror image. So flipping whole rows at
random is an exact null, whatever the ties and however the columns depend on each other.

References
----------
Zhang, Zhang, Zhao and Zhou, arXiv:2103.00674, Section 7, which poses the question.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np
import scipy

from beast_core._batches import stream
from beast_core._design import rows
from beast_core._design.description import Description
from beast_core._design.known_margins import KnownMargins, Margin
from beast_core._design.model import Model, Request
from beast_core._design.question import Question
from beast_core._errors import InputError, check_real
from beast_core._expansion.expansion import Expansion
from beast_core._expansion.grid import Grid
from beast_core._sample.cautions import Routine
from beast_core._sample.ranks import Probabilities, midranks
from beast_core._sample.sample import Sample, fewest_rows
from beast_core._sample.variable import Variable
from beast_core._types import Bools, Data, Floats, Ints
from beast_core.formatting import counted, listed, number, quoted

# Distances are compared to these digits. In floats 0.3 − 0.2 is less than 0.2 − 0.1, and if that
# ranked one side of a tie lower in every row, it would pass for asymmetry.
_DOUBLE_DIGITS, _SINGLE_DIGITS = 10, 6
_HAIR = 1e-10  # keeps a place off the cuts, where a row and its image would fall to the same side


@dataclass(frozen=True, eq=False)
class SymmetryAbout(Question):
    fewest_groups = 1
    reference = "its values and their mirror images"

    centres: tuple[float, ...] = ()

    @property
    def title(self) -> str:
        return self.hypothesis.capitalize()

    def claim(self, names: Sequence[str]) -> str:
        verb = "departs" if len(names) == 1 else "together depart"
        return f"that {listed(names)} {verb} from {self.hypothesis}"

    def tested(self, grid: Grid) -> Bools:
        """An interaction's number is its bits, side by side."""
        return np.asarray(np.bitwise_count(np.arange(grid.size)) % 2 == 1)

    def finding(self, sample: Sample) -> str:
        if len(self.centres) > 1:
            return ""
        (variable,), (centre,) = sample.variables, self.centres
        deviations = _deviations(variable, centre)
        above, below = np.count_nonzero(deviations > 0), np.count_nonzero(deviations < 0)
        quantiles = np.quantile(variable.values, [0.05, 0.5, 0.95], method="inverted_cdf")
        # Two order statistics, which cover the median whatever the distribution and its ties.
        ordered, k = np.sort(variable.values), int(scipy.stats.binom.ppf(0.025, sample.n, 0.5))
        low, median, high = (number(float(value), 4) for value in quantiles)
        ends = f"{number(float(ordered[k - 1]), 4)} to {number(float(ordered[-k]), 4)}"
        return (
            f"In {above:,} of {sample.n:,} rows {variable.name} is above {_written([centre])}, and "
            f"in {below:,} below. Its median is {median} (95% interval {ends}), "
            f"and its 5th and 95th percentiles are {low} and {high}."
        )


class SignedRanks(Probabilities):
    measure: ClassVar[str] = "signed rank"


class Reflections(KnownMargins):
    """A tested sign is a fair coin, as under known margins, so its moments and tails are those."""

    plain_rows, places = False, SignedRanks

    def cell_shares(self, signs: Expansion) -> list[Floats]:
        counts = signs.counts()
        # The k-th cell from the end mirrors the k-th.
        return [(counts + counts[::-1]) / (2 * self.n)]

    def draw_counts(self, signs: Expansion, rng: np.random.Generator, count: int) -> Floats:
        counts = signs.counts().astype(int)
        in_pairs = (counts + counts[::-1])[: len(counts) // 2]
        first = rng.binomial(in_pairs, 0.5, (count, len(in_pairs)))
        return np.hstack([first, (in_pairs - first)[:, ::-1]]).astype(float)

    def draw_cells(self, cells: Ints, n_cells: int, rng: np.random.Generator, count: int) -> Ints:
        return np.where(rng.integers(2, size=(count, self.n)), cells, n_cells - 1 - cells)


def models(sample: Sample, request: Request) -> list[Model]:
    centres = _checked_centres(request.keywords["centre"], sample)
    sample = _off_centre(sample, centres, request.depth)
    coins = stream(sample.fingerprint, *b"sides")
    margins = [_margin(*pair, coins) for pair in zip(sample.variables, centres, strict=True)]
    question = SymmetryAbout(sample.group_sizes, f"symmetry about {_written(centres)}", centres)
    sampler = Reflections(question, margins)
    return [Model(sample, rows.stratum_means(sampler), sampler, Description("reflection"))]


def _checked_centres(given: Data, sample: Sample) -> tuple[float, ...]:
    for variable in sample.variables:
        if variable.kind != "number":
            raise InputError(
                f"Column {quoted(variable.name)} does not hold numbers, so its values have no "
                "distance from a centre. Choose a numeric column."
            )
    width = len(sample.variables)
    each = list(given) if np.ndim(given) == 1 else [given] * width
    if len(each) != width:
        raise InputError(
            f"centre has {len(each)} entries for {counted(width, 'column')}. "
            "Give one number for all columns, or one for each."
        )
    return tuple(check_real("centre", value, -1e300, 1e300) for value in each)


def _deviations(variable: Variable, centre: float) -> Floats:
    values = variable.values.astype(float)
    deviations: Floats = values - centre
    finite = np.abs(deviations[np.isfinite(deviations) & (deviations != 0)])
    if not len(finite) or (values == values.round()).all():
        return deviations
    with np.errstate(over="ignore"):
        digits = _SINGLE_DIGITS if (values == values.astype(np.float32)).all() else _DOUBLE_DIGITS
        scale = max(abs(centre), np.quantile(finite, 0.9), 1e-290)
        step = 10 ** (np.ceil(np.log10(scale)) - digits)
        return np.asarray((deviations / step).round() * step)


def _off_centre(sample: Sample, centres: Sequence[float], depth: int) -> Sample:
    """As in Wilcoxon's test, a row at the centre is left out: it is its own mirror image."""
    deviations = np.array(list(map(_deviations, sample.variables, centres)))
    kept, notes = np.flatnonzero(deviations.any(axis=0)), list(sample.notes)
    if len(kept) < fewest_rows(depth):
        raise InputError(
            f"Too few rows: depth {depth} needs at least {fewest_rows(depth):,} that differ from "
            f"{_written(centres)}, and the data have {len(kept):,}."
        )
    if len(kept) < sample.n:
        notes.append(
            f"Left out {counted(sample.n - len(kept), 'row')} at {_written(centres)}, on neither "
            "side of it."
        )
    if not deviations[:, kept].all():
        notes.append(Routine("A value at its column's centre was given a side at random."))
    return replace(sample.subset(kept), notes=tuple(notes))


def _margin(variable: Variable, centre: float, coins: np.random.Generator) -> Margin:
    """The distribution function of the values pooled with their mirror images."""
    deviations = _deviations(variable, centre)
    sides = np.where(deviations == 0, coins.choice([-1, 1], len(deviations)), np.sign(deviations))
    reach = (midranks(np.abs(deviations)) - 0.5) / (2 * len(deviations)) - _HAIR
    distances, first = np.unique(np.abs(deviations), return_index=True)
    distances, reaches = distances[np.isfinite(distances)], reach[first][np.isfinite(distances)]
    grid = centre + np.concatenate([-distances[::-1], distances])
    return Margin(0.5 + sides * reach, grid, 0.5 + np.concatenate([-reaches[::-1], reaches]))


def _written(centres: Sequence[float]) -> str:
    texts = [number(centre, 10) for centre in centres]
    return texts[0] if len(set(texts)) == 1 else f"({', '.join(texts)})"
