"""The terms that covariates offer to a growing basis: finer splines, steps and products."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from beast_core._adjustment.covariate import Covariate
from beast_core._adjustment.growth import Candidate, Leftovers, room
from beast_core._adjustment.least_squares import Adjustment, Term
from beast_core._batches import BATCH_ELEMENTS, slices
from beast_core._expansion.grid import outer
from beast_core._types import Floats, Ints

_SURFACE_SIDES = (1, 2, 4, 6, 9)  # factors of each covariate in a surface
# Products are sought among the first few terms, since their pairs grow with the square.
_ROWS_PER_FACTOR = 20
_MAX_FACTORS, _MAX_FACTOR_VALUES = 128, 2**24
# Only the best pairs by a quick score are appraised in full. Later rounds offer the next.
_PAIRS_OFFERED = 2


class FinerSplines:
    """Each covariate's next spline, with twice the intervals."""

    def __init__(self, covariates: Sequence[Covariate], widths: Sequence[int]) -> None:
        self._covariates, self._widths = covariates, widths

    def __call__(self, adjustment: Adjustment, leftovers: Leftovers) -> Iterator[Candidate]:
        for covariate, start in zip(self._covariates, self._widths, strict=True):
            width, refinements = start, -1
            for term in adjustment.terms:
                refinements += term.names == (covariate.name,) and term.kind in _MAIN_EFFECTS
            for _ in range(max(refinements, 0)):
                width = covariate.finer(width)
            if width < (finer := covariate.finer(width)) <= 2 * room(adjustment):
                yield Candidate(*covariate.main_effect(finer), searched=len(self._covariates))


_MAIN_EFFECTS = ("line", "curve", "values", "trend")


class Steps:
    """For each number, the value at which two groups step most clearly."""

    def __init__(self, covariates: Sequence[Covariate]) -> None:
        self._numbers = [each for each in covariates if each.measured and each.n_values > 2]
        self._orders = [np.argsort(each.places, kind="stable") for each in self._numbers]

    def __call__(self, adjustment: Adjustment, leftovers: Leftovers) -> Iterator[Candidate]:
        for covariate, order in zip(self._numbers, self._orders, strict=True):
            measured, ordered = covariate.measured, covariate.places[order]
            assert measured is not None
            ends = np.flatnonzero(np.diff(ordered))
            last = ends[_step_evidence(adjustment, leftovers, order)[ends].argmax()]
            above = 1.0 * (covariate.places > ordered[last])
            term = Term(
                "step", (covariate.name,), measured.show(measured.values[order[last + 1]], 4)
            )
            yield Candidate(above[:, None], term, len(ends) * len(self._numbers))


def _step_evidence(adjustment: Adjustment, leftovers: Leftovers, order: Ints) -> Floats:
    """For a step after each row of the order, two groups' squared scores, from running totals."""
    columns, n = (adjustment.basis, leftovers.scores), adjustment.n
    evidence, so_far = np.empty(n), [np.zeros(each.shape[1]) for each in columns]
    # A step's squared length, once the groups' means are removed.
    sizes, earlier = adjustment.groups.sizes, _earlier_in_group(adjustment.groups.codes[order])
    lengths = np.cumsum(1 - (2 * earlier + 1) / sizes[adjustment.groups.codes[order]])
    for rows in slices(n, BATCH_ELEMENTS // sum(map(len, so_far))):
        basis, scores = (
            np.cumsum(each[order[rows]], axis=0) + total
            for each, total in zip(columns, so_far, strict=True)
        )
        so_far = [basis[-1], scores[-1]]
        left = lengths[rows] - np.einsum("ij,ij->i", basis, basis)
        evidence[rows] = leftovers.shared(scores.T**2) / np.where(left > 0.1, left, np.inf)
    return evidence


def _earlier_in_group(codes: Ints) -> Ints:
    """For each row, how many before it are of its group."""
    order, sizes = np.argsort(codes, kind="stable"), np.bincount(codes)
    earlier = np.empty(len(codes), dtype=np.int64)
    earlier[order] = np.arange(len(codes)) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    return earlier


class ProductTerms:
    """Joint effects of two covariates: one product, or a surface of many."""

    def __init__(self, covariates: Sequence[Covariate], n: int) -> None:
        self._covariates = covariates
        affordable = min(n // _ROWS_PER_FACTOR, _MAX_FACTORS, _MAX_FACTOR_VALUES // n)
        self._count = int(np.clip(affordable // max(len(covariates), 1), 1, _SURFACE_SIDES[-1]))

    @cached_property
    def _factors(self) -> list[Floats]:
        return [covariate.factors(self._count) for covariate in self._covariates]

    def __call__(self, adjustment: Adjustment, leftovers: Leftovers) -> Iterator[Candidate]:
        if len(self._covariates) < 2:
            return
        pairs, offered = np.transpose(np.triu_indices(len(self._covariates), 1)), set()
        factors, widths = np.hstack(self._factors), [each.shape[1] for each in self._factors]
        starts = np.cumsum(widths) - widths
        # All products at once. This ignores what the basis holds of them, so it only ranks them.
        squares = np.array([(factors.T * score) @ factors for score in leftovers.scores.T]) ** 2
        excess = squares / np.maximum((factors**2).T @ factors**2, 1e-9) - 1 / adjustment.n
        for side in _SURFACE_SIDES:
            used = [self._used(j, side) for j in range(len(widths))]
            in_surface = np.concatenate(
                [np.arange(w) < u for w, u in zip(widths, used, strict=True)]
            )
            by_pair = excess * np.outer(in_surface, in_surface)
            for axis in (1, 2):
                by_pair = np.add.reduceat(by_pair, starts, axis)
            evidence = leftovers.shared(by_pair[:, *pairs.T])
            for first, second in pairs[np.argsort(evidence)[-_PAIRS_OFFERED:]].tolist():
                surface = first, second, used[first], used[second]
                if surface not in offered and used[first] * used[second] <= 2 * room(adjustment):
                    offered.add(surface)
                    columns = outer([self._factors[j][:, : used[j]] for j in (first, second)])
                    names = self._covariates[first].name, self._covariates[second].name
                    yield Candidate(columns, Term("product", names), searched=len(pairs))

    def _used(self, j: int, side: int) -> int:
        """How many of a covariate's factors a surface takes. A category's go together."""
        count = int(self._factors[j].shape[1])
        return min(side, count) if self._covariates[j].measured else count
