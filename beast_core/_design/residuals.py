"""What the nulls beyond covariates share: each group's signs, less what the covariates predict."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from beast_core._design import cost
from beast_core._design.covariates import Covariates
from beast_core._design.null import Null
from beast_core._design.question import Independence
from beast_core._errors import InputError
from beast_core._expansion.expansion import Expansion
from beast_core._expansion.grid import Grid, outer
from beast_core._sample.conditions import Condition
from beast_core._sample.sample import Sample
from beast_core._types import Bools, Floats, Tick

_MAX_SIGNS = 2**27  # rows × signs that are held at once


class ResidualNull(Null):
    asks, plain_rows, exchangeable, max_bits = Independence, False, False, 12
    covariates: Covariates

    def centred(self, grid: Grid) -> Bools:
        return self.question.tested(grid)

    def predicted(self, values: Floats) -> Floats:
        return self.covariates.fitted(values)

    def residuals(self, signs: Expansion, tick: Tick) -> list[Floats]:
        """Per group, (n, its interactions). The empty one keeps its 1s, which products need."""
        parts = []
        for group in self.question.groups:
            tick()
            own = signs.part(group).products()
            own[:, 1:] -= self.covariates.fitted(own[:, 1:])
            parts.append(own)
        return parts

    @abstractmethod
    def sums(self, signs: Expansion, tick: Tick) -> tuple[Floats, Floats]:
        """Every summed product of residuals, and its variance."""

    def moments(self, signs: Expansion, tick: Tick) -> tuple[Floats, Floats]:
        sums, variance = self.sums(signs, tick)
        return self.n * signs.means(tick) - sums, variance

    def variances(self, signs: Expansion, tick: Tick) -> tuple[list[Floats], Floats]:
        pairs = zip(signs.shares(), signs.tables, strict=True)
        spreads: list[Floats] = [shares @ table**2 for shares, table in pairs]
        return spreads, self.sums(signs, tick)[1] / self.n**2

    def squares_expected(self, parts: Sequence[Floats]) -> Floats:
        """The summed squared products, if the groups' spreads meet only through the covariates."""
        if self.covariates.columns.shape[1] == 1:  # the constant
            return outer([np.einsum("ij,ij->j", part, part) / self.n for part in parts]) * self.n
        return summed_products([np.maximum(self.covariates.fitted(part**2), 0) for part in parts])

    def pass_seconds(self, layers: Sequence[Expansion]) -> float:
        """For the residuals and their sums. Refuses what would not fit into memory."""
        widths = [sum(self.question.shape(layer.grid)) for layer in layers]
        if self.n * max(widths) > _MAX_SIGNS:
            raise InputError(
                f"{self.n:,} rows are too many for so many interactions in this design. Lower the "
                "depth, use fewer variables, or test a part of the rows."
            )
        products = 4 * self.covariates.columns.shape[1] * sum(widths)
        products += 2 * sum(layer.grid.size for layer in layers)
        return float(self.n * (products * cost.PRODUCT + sum(widths) * cost.INTERACTION))


def covariates_of(sample: Sample) -> list[Condition]:
    """Beside other keywords, strata are a covariate like any category."""
    return sample.given_as("strata", "adjust")


def with_notes(sample: Sample, *notes: str | None) -> Sample:
    return replace(sample, notes=(*sample.notes, *filter(None, notes)))


def poor_note(covariates: Covariates) -> str | None:
    note = (
        "So many covariates leave room to remove their simplest effects only. "
        "A strong, curved or joint effect on both sides would make the p-value too small."
    )
    return note if covariates.is_poor else None


def summed_products(parts: Sequence[Floats]) -> Floats:
    """Over the rows, which are the last axis but one, for every interaction."""
    half = (len(parts) + 1) // 2
    total = outer(parts[:half]).mT @ outer(parts[half:])
    return total.reshape(*total.shape[:-2], -1)
