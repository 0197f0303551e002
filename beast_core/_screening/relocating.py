"""Many columns at once, less the level and the spread that the covariates predict.

Their cuts then follow the covariates, as `_design.relocation` makes those of a single test do.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd
import scipy
from scipy import special

from beast_core._screening.held import Fit, Held
from beast_core._screening.values import Values, rank, read_values
from beast_core._types import Bools, Floats, Ints

_MOST_TIED = 0.1  # beyond this share, a value's rows would be ordered by the covariates alone
_CLEARLY_LESS = 12  # in χ² units
_TRIED_COLUMNS, _TRIED_VALUES = 128, 2**23
_FINENESS = (1, 2, 4, 8)
# What a basis misses in two columns adds about its χ² over √n to their Z.
_NEGLIGIBLE, _HARMFUL = 0.02, 0.5


def relocated(values: Values, held: Held) -> tuple[Floats, Bools]:
    """With whether the covariates determine each column. One of heavy ties stays as it is."""
    numbers, present = values.numbers, np.isfinite(values.numbers)
    ranked, fit = rank(numbers, Held(held.sizes.sum(keepdims=True))), Fit(held, present)
    counts = np.maximum(ranked.counts, 1)[:, None]
    scores = special.ndtri(0.5 + ranked.midranks / (2 * counts))
    raw = np.where(present, numbers, 0)
    raw = np.where(np.abs(raw).max(axis=1, keepdims=True) < 1e150, raw, scores)
    raw = (raw - raw.sum(axis=1, keepdims=True) / counts) * present

    def unit(own: Floats) -> Floats:
        return np.asarray(own / np.maximum(np.abs(own).sum(-1, keepdims=True) / counts, 1e-300))

    left = fit.residual(unit(np.stack([raw, scores])))
    determined = (np.abs(left).max(axis=2) < 1e-5).any(axis=0)
    # Rows of high leverage would otherwise lie near 0 in every column at once.
    assert held.basis is not None
    left = unit(left / np.sqrt(np.maximum(1 - (held.basis**2).sum(axis=1), 0.05)))
    bent = np.tanh(left)
    waves = (np.stack([bent, np.abs(bent)]) - [[[[0]]], [[[0.6]]]] * present[None, None]) / 0.5
    leftover = (fit.fitted(waves) ** 2).sum(axis=(0, 3))
    by_scores = leftover[1] < np.minimum(leftover[0] - _CLEARLY_LESS, 0.8 * leftover[0])
    moved = np.where(by_scores[:, None], left[1], left[0])
    moved /= _spread(moved, fit, present)
    movable = ranked.largest_tie <= np.maximum(_MOST_TIED * ranked.counts, 1)
    movable[list(values.categories)] = False
    # Equal rows must stay tied, whatever the order of the sums.
    return np.where(movable[:, None] & present, moved.round(9), numbers), determined & movable


def _spread(left: Floats, fit: Fit, present: Bools) -> Floats:
    """Fitted to the logarithms of the sizes, and shrunk by as much as chance would explain."""
    sizes, counts = np.log(np.abs(left) + 0.05) * present, np.maximum(present.sum(axis=1), 1)
    sizes -= sizes.sum(axis=1, keepdims=True) / counts[:, None] * present
    fitted = fit.fitted(sizes)
    chance = fit.terms * ((sizes - fitted) ** 2).sum(axis=1) / np.maximum(counts - fit.terms, 1)
    kept = np.maximum(1 - chance / np.maximum((fitted**2).sum(axis=1), 1e-12), 0)
    return np.asarray(np.exp(np.clip(kept[:, None] * fitted, -3, 3)))


def fine_enough(
    frame: pd.DataFrame, rows: Ints, held: Held, basis: Callable[[int], Floats]
) -> tuple[Held, bool]:
    """The first basis beyond which a finer one finds little, and whether one was enough."""
    count = int(np.clip(_TRIED_VALUES // len(frame), 2, _TRIED_COLUMNS))
    values = read_values(frame.iloc[rows, :: -(-frame.shape[1] // count)])
    held = replace(held, basis=basis(1))
    for fineness in _FINENESS[1:]:
        finer = replace(held, basis=basis(fineness))
        missed = _missed(values, held, finer) if finer.terms > held.terms else 0
        if missed < _NEGLIGIBLE:
            break
        held = finer
    else:
        return held, missed < _HARMFUL
    return held, True


def _missed(values: Values, held: Held, finer: Held) -> float:
    """The Z that two columns could owe to what only the finer basis predicts, if that is clear."""
    ranked = rank(relocated(values, held)[0], held)
    usable = (ranked.counts > 2 * finer.terms) & ranked.midranks.any(axis=1)
    if usable.sum() < 2:
        return 0
    present, counts, more = (
        ranked.sizes[usable] > 0,
        ranked.counts[usable],
        finer.terms - held.terms,
    )
    scores = ranked.midranks[usable] / np.maximum(held.spread_out(held.totals(present)), 1)
    before, after = ((Fit(own, present).residual(scores) ** 2).sum(axis=1) for own in (held, finer))
    excess = (before - after) / np.maximum(after / (counts - finer.terms), 1e-12) - more
    if excess.mean() > 3 * np.sqrt(2 * more / len(excess)):
        return float(excess.mean() / np.sqrt(counts.max()))
    second = np.sort(excess)[-2]
    is_clear = (
        scipy.stats.f.sf(second / more + 1, more, counts.min() - finer.terms) * len(excess) < 0.01
    )
    return float(is_clear * second / np.sqrt(counts.max()))
