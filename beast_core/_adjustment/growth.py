"""A basis that starts small, and gains the terms that the data ask for.

A term that the basis misses in two groups at once looks like dependence between them. If it has
the scores z₁ and z₂ in the two, it moves their Z by about z₁·z₂/√n. So the basis takes the term
that two groups show most clearly, again and again, until none is clear.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from typing import TypeAlias

import numpy as np
from scipy import special

from beast_core._adjustment.least_squares import Adjustment, GappedFit, Term
from beast_core._batches import side_by_side
from beast_core._types import Bools, Floats, Ints, Tick

# A fit's time grows with the square of its terms.
_MAX_WIDTH = 500
_MAX_VALUES = 2**26  # rows × directions, which is half a gigabyte
# Each round refits the basis. One that still wants terms after these is too sharp to adjust for.
_MAX_ROUNDS = 30

# A needless term costs little power and a missed one costs level, so the bar is low: two groups
# with p = 0.07 each pass it, for a term that took no search.
_CLEAR = 0.005
# Effects on the level are the likelier ones, so one on the spread needs a smaller p-value.
_SPREAD_PENALTY = 4
_NEGLIGIBLE_SHIFT = 0.1  # of Z. On a long table a term can be clear and yet not matter
_HARMFUL_SHIFT = 0.7  # of Z, which doubles the level
_USUAL_VARIANCE = 2  # times the mean. A real effect enlarges the leftovers where it acts, too
_HIDDEN_CHI_SQUARE = 4  # an effect of this size goes unseen in the second group half of the time


@dataclass(frozen=True, eq=False)
class Candidate:
    columns: Floats  # its appraisal overwrites them with the directions that they would add
    term: Term
    searched: float = 1  # how many terms like it were looked at


@dataclass(frozen=True, eq=False)
class Leftovers:
    """What an adjustment leaves of the responses' level and spread."""

    scores: Floats  # (rows, 2 × columns), each of length 1. The levels come first
    groups: Ints  # (columns,) ascending

    @classmethod
    def of(
        cls, contrasts: Floats, present: Bools, groups: Ints, adjustment: Adjustment
    ) -> "Leftovers":
        fit = GappedFit(adjustment, present)
        left = np.hstack([fit.residual(contrast) for contrast in contrasts])
        lengths = np.linalg.norm(left, axis=0)
        return cls(left / np.where(lengths > 1e-6, lengths, np.inf), groups)

    def shared(self, evidence: Floats) -> Floats:
        """From (scores, …): the most that a group has in any score, added over the best two."""
        starts = np.flatnonzero(np.diff(self.groups, prepend=-1))
        by_group = np.maximum.reduceat(np.maximum(*np.split(evidence, 2)), starts)
        return np.asarray(np.sort(by_group, axis=0)[-2:].sum(axis=0))


Proposer: TypeAlias = Callable[[Adjustment, Leftovers], Iterable[Candidate]]


@dataclass(frozen=True, eq=False)
class _Appraisal:
    candidate: Candidate
    width: int
    evidence: float  # −log of the two groups' p-values, less the cost of the search
    shift: float  # of Z, that leaving it out may cause
    shown_shift: float  # the same, by what the second group does show
    groups: Ints  # those two


def room(adjustment: Adjustment) -> int:
    """The most directions that a basis may have on these rows."""
    return min(adjustment.free_rows // 2, _MAX_WIDTH, _MAX_VALUES // adjustment.n)


def grow(
    adjustment: Adjustment,
    leftovers_of: Callable[[Adjustment], Leftovers],
    proposers: Sequence[Proposer],
    tick: Tick,
) -> tuple[Adjustment, list[int]]:
    """The grown adjustment, and the groups that share a harmful term for which it had no room."""
    for done in range(_MAX_ROUNDS + 1):
        wanted_of = partial(_wanted, adjustment, leftovers_of(adjustment))
        wanted = list(chain(*side_by_side(wanted_of, proposers, adjustment.n, tick)))
        fitting = [each for each in wanted if adjustment.width + each.width <= room(adjustment)]
        if not fitting or done == _MAX_ROUNDS:
            break
        best = max(fitting, key=lambda each: each.evidence).candidate
        adjustment = adjustment.extended(best.columns, best.term)
    beyond_doubt = (each for each in wanted if each.evidence > -3 * np.log(_CLEAR))
    harmful = (each.groups for each in beyond_doubt if each.shown_shift > _HARMFUL_SHIFT)
    return adjustment, sorted({int(group) for groups in harmful for group in groups})


def _wanted(
    adjustment: Adjustment, leftovers: Leftovers, propose: Proposer, tick: Tick
) -> list[_Appraisal]:
    wanted = []
    for candidate in propose(adjustment, leftovers):
        tick()
        appraisal = _appraise(candidate, adjustment, leftovers)
        if appraisal.evidence > -np.log(_CLEAR) and appraisal.shift > _NEGLIGIBLE_SHIFT:
            wanted.append(appraisal)
    return wanted


def _appraise(candidate: Candidate, adjustment: Adjustment, leftovers: Leftovers) -> _Appraisal:
    """The likelihood-ratio test of the candidate's columns, in every score."""
    directions = adjustment.new_directions(candidate.columns, out=candidate.columns)
    width, free = directions.shape[1], adjustment.free_rows - adjustment.width
    if not 0 < width < free:
        return _Appraisal(candidate, width, 0, 0, 0, np.zeros(0, dtype=int))
    scores, along = leftovers.scores, directions.T @ leftovers.scores
    explained = np.minimum((along**2).sum(axis=0), 1 - 1e-12)
    chi_square = -(free - width / 2 - 1) * np.log1p(-explained)
    # A term must not win by fitting a few rare values, so their larger variance is allowed for.
    variance = free * np.einsum("ij,ij->i", directions, directions) @ scores**2 / width
    chi_square /= np.maximum(variance / _USUAL_VARIANCE, 1)
    evidence = -_log_chi_square_tail(chi_square, width)
    evidence[len(evidence) // 2 :] -= np.log(_SPREAD_PENALTY)

    groups, first = np.tile(leftovers.groups, 2), evidence.argmax()
    second = np.where(groups == groups[first], -np.inf, evidence).argmax()
    two = [first, second]
    # Variables that do depend on each other show the same chance patterns, which is less evidence.
    covariance = scores[:, first] @ scores[:, second] - along[:, first] @ along[:, second]
    correlation = abs(covariance) / np.sqrt(np.prod(1 - explained[two]))
    tried = candidate.searched * max(math.comb(int(groups.max()) + 1, 2), 1)
    less, more = np.sort(np.maximum(chi_square[two] - width, 0))
    return _Appraisal(
        replace(candidate, columns=directions),
        width,
        evidence=float(evidence[two].sum() / (1 + correlation) - np.log(tried)),
        shift=float(np.sqrt(more * max(less, _HIDDEN_CHI_SQUARE) / adjustment.n)),
        shown_shift=float(np.sqrt(more * less / adjustment.n)),
        groups=groups[two],
    )


def _log_chi_square_tail(chi_square: Floats, freedom: int) -> Floats:
    """By the signed root of its deviance, which does not underflow as the tail itself would."""
    ratio = np.maximum(chi_square / freedom, 1e-12)
    root = np.sign(ratio - 1) * np.sqrt(freedom * np.maximum(ratio - 1 - np.log(ratio), 0))
    return np.asarray(special.log_ndtr(-root - np.sqrt(2 / freedom) / 3))
