"""A screen against a target, ranked as `drivers` ranks: by the share that each explains alone."""

import numpy as np
import pandas as pd
from scipy import special

from beast_core._adjustment.least_squares import Adjustment, GroupMeans
from beast_core._batches import one_blas_thread
from beast_core._drivers.column import Column
from beast_core._drivers.outcome import Outcome
from beast_core._sample.variable import Variable
from beast_core._screening.columns import Columns
from beast_core._screening.result import ScreenResult
from beast_core._types import Bools

_MOST_PAIRS, _MOST_VALUES = 1_000, 20_000_000


@one_blas_thread
def ranked_pairs(result: ScreenResult) -> pd.DataFrame:
    """`pairs`, under their positions, with the share of the target that each column ``explained``.

    The significant ones come first, by that share. Without a target, and for related or weighted
    rows, it is `pairs` itself.
    """
    pairs, screened = result.pairs, result._screened
    if result.target is None or screened.single:
        return pairs
    columns, held = screened.columns, screened.columns.held.adjustment
    target = int(pairs["y"].cat.codes.iloc[0])
    rows = columns.sizes[target] > 0
    start = Adjustment.within(GroupMeans(pd.factorize(held.groups.codes[rows])[0]))
    start = start.extended(held.basis[rows])
    left = start.residual(Outcome.of(_column(columns, target, rows).variable, None).scores)
    total = float((left**2).sum())

    def share(j: int) -> float:
        directions = start.new_directions(_column(columns, j, rows).terms().astype(float))
        gain, width = float(((directions.T @ left) ** 2).sum()), directions.shape[1]
        chance = width * (total - gain) / max(start.free_rows - start.width - width, 1)
        return max(gain - chance, 0) / total

    tried = pairs.head(min(_MOST_PAIRS, _MOST_VALUES // len(rows))).dropna(subset="interaction")
    explained = tried["x"].cat.codes.map(share).astype(float).reindex(pairs.index)
    order = np.lexsort((-explained.where(pairs["significant"]).fillna(0), ~pairs["significant"]))
    return pairs.assign(explained=explained).iloc[order]


def _column(columns: Columns, j: int, rows: Bools) -> Column:
    """In these rows. Ranks within groups become places, which all groups share."""
    present, name = columns.sizes[j][rows] > 0, str(columns.names[j])
    if j in columns.categories:
        codes = np.unique(columns.midranks[j][rows][present], return_inverse=True)[1]
        return Column(Variable(name, codes, "category", columns.categories[j]), present)
    low, high = columns.blocks(np.array([j]))
    places = ((low + high) / 2)[0][rows][present]
    return Column(Variable(name, special.ndtri(places).round(12)), present)
