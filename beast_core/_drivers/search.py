"""Forward selection of the columns, by score tests at Bonferroni's level."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from beast_core._adjustment.least_squares import Adjustment
from beast_core._drivers.column import Column
from beast_core._drivers.model import AdditiveModel, score_pvalue
from beast_core._drivers.outcome import Outcome
from beast_core._types import Floats, Ints, Tick

# Of the outcome's variation. On a long table, a model's own small errors would pass for columns.
LEAST_SHARE = 0.001
# With fewer, too few residuals are left to estimate a variance.
ROWS_PER_TERM = 4
_TRIED_COLUMNS = 20  # of the largest gains, in one step
_NEW = 1e-4  # of a term's squared length. Single precision cannot tell less from nothing


@dataclass(frozen=True, eq=False)
class Terms:
    """The blocks of many columns side by side, in single precision."""

    values: Floats
    starts: Ints

    @classmethod
    def of(cls, blocks: Iterable[Floats], rows: int, most: int) -> "Terms":
        """`most` bounds their total width, so that a long table's are never held twice."""
        values, starts = np.empty((rows, most), dtype=np.float32, order="F"), [0]
        for block in blocks:
            starts.append(starts[-1] + block.shape[1])
            values[:, starts[-2] : starts[-1]] = block
        return cls(values[:, : starts[-1]], np.array(starts))

    def __getitem__(self, j: int) -> Floats:
        return self.values[:, self.starts[j] : self.starts[j + 1]]

    @cached_property
    def owners(self) -> Ints:
        return np.repeat(np.arange(len(self.starts) - 1), np.diff(self.starts))


@dataclass(frozen=True, eq=False)
class DriverSearch:
    columns: Sequence[Column]
    terms: Terms
    factors: Terms | None  # without them, no pairs are sought
    outcome: Outcome
    start: AdditiveModel
    clusters: Ints | None
    level: float
    tick: Tick

    @cached_property
    def weights(self) -> Floats:
        return self.start.adjustment.groups.weighted(np.ones(len(self.terms.values)))

    @property
    def rows(self) -> int:
        return int(np.count_nonzero(self.weights))

    def variation(self, residuals: Floats) -> float:
        return float(self.weights @ (residuals**2).sum(axis=1))

    @cached_property
    def total(self) -> float:
        return max(self.variation(self.start.adjustment.residual(self.outcome.scores)), 1e-300)

    def share_between(self, smaller: Adjustment, larger: Adjustment) -> float:
        """What the larger model adds, less what its further terms would add by chance."""
        before, after = (self.variation(m.residual(self.outcome.scores)) for m in (smaller, larger))
        chance = (larger.width - smaller.width) * after / max(self.rows - larger.width - 1, 1)
        return max(before - after - chance, 0) / self.total

    @cached_property
    def _centred_grams(self) -> list[Floats]:
        blocks = (self.terms[j].astype(float) for j in range(len(self.columns)))
        centred = (self.start.adjustment.groups.residual(block) for block in blocks)
        return [(block.T * self.weights) @ block for block in centred]

    def shares(self, model: Adjustment) -> Floats:
        """`share_between` for each column's terms, from one matrix product."""
        residuals = model.residual(self.outcome.scores)
        both = np.hstack([model.basis, residuals], dtype=np.float32)
        both *= self.weights[:, None].astype(np.float32)
        along, scores = np.split((both.T @ self.terms.values).astype(float), [model.width])
        gains, widths = np.zeros((2, len(self.columns)))
        for j, (start, end) in enumerate(pairwise(self.terms.starts)):
            gram, known = self._centred_grams[j], along[:, start:end]
            squares, axes = np.linalg.eigh(gram - known.T @ known)
            is_new = squares > _NEW * max(gram.diagonal().max(), 1)
            gains[j] = ((scores[:, start:end] @ axes[:, is_new]) ** 2 / squares[is_new]).sum()
            widths[j] = is_new.sum()
        left = np.maximum(self.variation(residuals) - gains, 0)
        chance = widths * left / np.maximum(self.rows - model.width - 1 - widths, 1)
        return np.asarray(np.clip((gains - chance) / self.total, 0, 1))

    def pvalue(self, j: int, model: AdditiveModel, residuals: Floats) -> float:
        """Of a column beyond the model, by the clearer of its trend and its whole curve."""
        self.tick()
        terms, others = self.terms[j], model.columns
        # Where a driver has a gap, anything related to it would stand in for it.
        complete = np.logical_and.reduce([self.columns[k].present for k in others], axis=0)
        if 0.5 <= np.mean(complete) < 1:
            terms = (terms - terms[complete].mean(axis=0)) * complete[:, None]
        tried = [terms, terms[:, :1]] if self.columns[j].has_trend else [terms]
        least = min(score_pvalue(t, model.adjustment, residuals, self.clusters) for t in tried)
        return min(len(tried) * least, 1)

    @property
    def threshold(self) -> float:
        return self.level / len(self.columns)

    def has_room(self, model: AdditiveModel) -> bool:
        return model.adjustment.width < self.rows / ROWS_PER_TERM

    def forward(self) -> AdditiveModel:
        """Adds the column that explains most among those that pass, until none does."""
        model = self.start
        while self.has_room(model):
            shares = self.shares(model.adjustment)
            residuals = model.adjustment.residual(self.outcome.scores)
            best = np.argsort(-shares, kind="stable")[:_TRIED_COLUMNS].tolist()
            useful = (j for j in best if shares[j] >= LEAST_SHARE and j not in model.columns)
            passing = (j for j in useful if self.pvalue(j, model, residuals) <= self.threshold)
            if (chosen := next(passing, None)) is None:
                break
            model = model.plus((chosen,), self.terms[chosen])
        return model

    def appraisal(self, j: int, model: AdditiveModel) -> tuple[float, float]:
        """The p-value and the share of a column in the model, given the rest of it."""
        rest = model.without((j,))
        pvalue = self.pvalue(j, rest, self.outcome.residuals(rest.adjustment))
        return pvalue, self.share_between(rest.adjustment, model.adjustment)

    def passes(self, pvalue: float, share: float) -> bool:
        return pvalue <= self.threshold and share >= LEAST_SHARE

    def pruned(self, model: AdditiveModel) -> AdditiveModel:
        """Drops each column that fails given the rest, the latest first. A pair keeps its own."""
        for j in reversed(model.columns):
            if j not in model.paired and not self.passes(*self.appraisal(j, model)):
                model = model.without((j,))
        return model
