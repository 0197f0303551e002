"""The first two moments of the interactions, in the population and as BEAST estimates them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from beast_core._errors import InputError, check_real, check_whole
from beast_core._expansion.bits import to_symmetry
from beast_core._inference.beast import soft_threshold as _shrink
from beast_core._types import Data, Floats
from beast_core.limits import MAX_SUBSAMPLES
from beast_core.theory._tables import (
    MAX_MATRIX_BITS,
    check_numbers,
    check_shares,
    check_table,
    label_index,
    labelled,
)

_MIN_SHARE = 1e-9  # below this the inverses are mostly rounding error


@dataclass(frozen=True, eq=False)
class MomentIdentities:
    """The sides of identities (a) to (d) of Section 4.1, each computed on its own.

    μ and Σ are the mean and the second moments of the non-empty interactions. μ_c and Σ_c
    include the empty one, and N is the number of cells.

    Attributes
    ----------
    unit_form : float
        (a) μ_cᵀ Σ_c⁻¹ μ_c, which is 1.
    harmonic : tuple of float
        (b) Three equal numbers: the sum of 1/p over all cells, divided by N²;
        1 + μᵀ(Σ − μμᵀ)⁻¹μ; and 1 / (1 − μᵀΣ⁻¹μ). The paper's sum leaves out the first cell.
    bounds : tuple of float
        (c) Three rising numbers: ‖μ‖² − c‖μ‖³, μᵀΣμ and ‖μ‖² + c‖μ‖³, with
        c = (N − 2) / √(N − 1).
    means, weights : Series
        (d) μ and (Σ − μμᵀ)⁻¹μ, by label.
    gap : float
        (d) ‖weights − means‖ / ‖means‖, which tends to 0 with μ.
    """

    unit_form: float
    harmonic: tuple[float, float, float]
    bounds: tuple[float, float, float]
    means: pd.Series
    weights: pd.Series
    gap: float


def second_moments(cells: Data) -> pd.DataFrame:
    """E[A_Λ·A_Λ′] = H·diag(p)·Hᵀ (Section 4.1), by label, starting with the empty interaction.

    Parameters
    ----------
    cells : array-like
        Counts or probabilities, at most 1,024 of them.

    Examples
    --------
    >>> second_moments([1, 3]).to_numpy().tolist()
    [[1.0, 0.5], [0.5, 1.0]]
    """
    shares = check_shares(cells, MAX_MATRIX_BITS)
    return labelled(_second_moments(shares), np.arange(shares.size), shares)


def moment_identities(cells: Data) -> MomentIdentities:
    """Evaluate the four identities between the first and second moments (Section 4.1).

    Parameters
    ----------
    cells : array-like
        Positive counts or probabilities, at most 1,024 of them.

    Examples
    --------
    >>> sides = moment_identities([[3, 1], [1, 3]])
    >>> round(sides.unit_form, 9), np.round(sides.harmonic, 3).tolist()
    (1.0, [1.333, 1.333, 1.333])
    """
    shares = check_shares(cells, MAX_MATRIX_BITS)
    if shares.min() < _MIN_SHARE:
        raise InputError(
            "The identities divide by every cell, and one is empty or nearly so. "
            "Lower the depth, or add a little to each cell."
        )
    full = _second_moments(shares)
    means, moments, n_cells = full[0, 1:], full[1:, 1:], shares.size
    weights = np.linalg.solve(moments - np.outer(means, means), means)
    norm = float(np.linalg.norm(means))
    slack = (n_cells - 2) / (n_cells - 1) ** 0.5 * norm**3
    index = label_index(np.arange(1, n_cells), shares)
    return MomentIdentities(
        unit_form=float(full[0] @ np.linalg.solve(full, full[0])),
        harmonic=(
            float((1 / shares).sum() / n_cells**2),
            float(1 + means @ weights),
            float(1 / (1 - means @ np.linalg.solve(moments, means))),
        ),
        bounds=(norm**2 - slack, float(means @ moments @ means), norm**2 + slack),
        means=pd.Series(means, index, name="mean"),
        weights=pd.Series(weights, index, name="weight"),
        gap=float(np.linalg.norm(weights - means)) / norm if norm else 0.0,
    )


def subsample_covariance(cells: Data, subsample_size: int, n_subsamples: int = 1) -> pd.DataFrame:
    """The covariance of S̄*, the mean over subsamples, given the data (Section 4.3's theorem).

    It is (n − r) / (m·r·(n − 1)) × (H·diag(p̂)·Hᵀ − S̄·S̄ᵀ), and exact for known margins, where
    a row keeps its bits. It does not describe subsamples that are ranked afresh.

    Parameters
    ----------
    cells : array-like
        The data's cell counts, at most 1,024 of them.
    subsample_size : int
        r, the rows drawn without replacement.
    n_subsamples : int
        m.

    Returns
    -------
    DataFrame
        Over the non-empty interactions, by label.

    Examples
    --------
    >>> subsample_covariance([[6, 2], [2, 6]], 4).loc["1-1", "1-1"].round(3).item()
    0.15
    """
    counts = check_table("cells", cells, MAX_MATRIX_BITS)
    n = int(counts.sum())
    if counts.min() < 0 or (counts % 1).any() or n < 2:
        raise InputError("cells must be counts here: whole numbers from 0 up, at least 2 in all.")
    size = check_whole("subsample_size", subsample_size, 1, n)
    count = check_whole("n_subsamples", n_subsamples, 1, MAX_SUBSAMPLES)
    full = _second_moments(counts / n)
    covariance = full[1:, 1:] - np.outer(full[0, 1:], full[0, 1:])
    factor = (n - size) / (count * size * (n - 1))
    return labelled(factor * covariance, np.arange(1, counts.size), counts)


def soft_threshold(values: Data, threshold: float) -> Floats:
    """T(x, λ) of Section 4.3: each value moves `threshold` towards 0, and stops there.

    Examples
    --------
    >>> soft_threshold([-0.75, 0.125, 0.5], 0.25).tolist()
    [-0.5, 0.0, 0.25]
    """
    return _shrink(check_numbers("values", values), check_real("threshold", threshold, 0, 1))


def _second_moments(shares: Floats) -> Floats:
    # A bit times itself is 1, so a product of two interactions picks the bits in just one.
    indexes = np.arange(shares.size)
    moments: Floats = to_symmetry(shares.ravel())[indexes[:, None] ^ indexes]
    return moments
