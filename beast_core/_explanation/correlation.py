"""What a rank correlation makes of the same rows."""

import numpy as np
from scipy import special

from beast_core._batches import no_tick
from beast_core._design.design import Design
from beast_core._expansion.expansion import Expansion
from beast_core._expansion.grid import Grid
from beast_core._types import Floats


def rank_scores(design: Design, j: int) -> Floats:
    """Mid-ranks from 0 to 1, less what the null holds fixed."""
    scores = (design.ranks[j].low + design.ranks[j].high) / (2.0 * design.n)
    return np.asarray(scores - design.predicted(scores, j))


def rank_correlation(design: Design, pair: tuple[int, ...]) -> float:
    """ρ alone, since under a design its p-value costs far more."""
    return _correlation(design, [rank_scores(design, j) for j in pair]) or 0.0


def _correlation(design: Design, scores: list[Floats]) -> float | None:
    """None if nothing is left of a variable."""
    mean = design.sample.mean
    sizes = np.sqrt(np.prod([mean(each**2) for each in scores]))
    return None if sizes < 1e-12 else float(np.clip(mean(np.multiply(*scores)) / sizes, -1, 1))


def spearman(design: Design, pair: tuple[int, ...]) -> tuple[float, float]:
    """ρ of two variables from different groups, and its large-sample p-value under the null."""
    n, scores = design.n, {j: rank_scores(design, j) for j in pair}
    if (rho := _correlation(design, list(scores.values()))) is None:
        return 0.0, 1.0
    if design.sampler.plain_rows:
        t = abs(rho) * np.sqrt((n - 2) / max(1 - rho**2, 1e-300))
        return rho, float(2 * special.stdtr(n - 2, -t))
    # The ranks take the place of one bit's signs.
    count = len(design.ranks)
    tables = [np.column_stack([np.ones(n), scores.get(j, np.zeros(n))]) for j in range(count)]
    layer = Expansion(Grid.of_bits(count, 1), [np.arange(n)] * count, tables)
    index = layer.grid.join([int(j in pair) for j in range(count)])
    variance = design.sampler.variances(layer, no_tick)[1][index]
    observed = design.sampler.resampled([layer]).source(no_tick).observed(no_tick)[0][index]
    pvalue = 2 * special.ndtr(-abs(observed) / max(float(variance), 1e-300) ** 0.5)
    return rho, min(float(pvalue) * design.sampler.search_factor, 1)
