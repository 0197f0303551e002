"""Four tests of two variables as quadratic forms in the same symmetry statistics."""

import numpy as np
import pandas as pd

from beast_core._errors import InputError, check_choice
from beast_core._expansion.bits import to_symmetry
from beast_core._types import Data, Floats
from beast_core.limits import MAX_BITS
from beast_core.theory._tables import MAX_MATRIX_BITS, check_table, depth_of, labelled

TESTS = ("spearman", "chi_square", "distance_correlation", "max_bet")


def weight_matrix(test: str, symmetry: Data) -> pd.DataFrame:
    """A test's weights W on the (2^D − 1)² interactions that use both of two variables.

    Spearman's are in Section 3.1, those of χ² in 3.2, and distance correlation's in 3.3.
    This corrects the paper's size of W for χ², and its range for distance correlation.

    Parameters
    ----------
    test : {"spearman", "chi_square", "distance_correlation", "max_bet"}
    symmetry : array-like
        A table of interactions of two variables, up to depth 5. Max BET puts its weight on the
        largest |S| in it. The other tests take only the depth from it.

    Returns
    -------
    DataFrame
        Square, by label.

    Examples
    --------
    >>> weights = weight_matrix("spearman", np.eye(4))
    >>> weights.shape, weights.loc["10-10", ["10-10", "10-01", "11-10"]].tolist()
    ((9, 9), [0.0625, 0.03125, 0.0])
    """
    table = _check(test, symmetry, MAX_MATRIX_BITS)
    if test == "max_bet":
        sizes = np.abs(table[1:, 1:]).ravel()
        weights = np.diag(np.arange(len(sizes)) == sizes.argmax()).astype(float)
    else:
        factor = _factor(test, depth_of(table))
        weights = np.kron(factor, factor)
    return labelled(weights, np.arange(table.size).reshape(table.shape)[1:, 1:].ravel(), table)


def quadratic_form(test: str, symmetry: Data) -> float:
    """Q = SᵀWS / n (Section 3) with the W of `weight_matrix`, which it never builds.

    With equally full levels, as ranks give when 2^D divides n, Q is Pearson's χ² of the cells
    for "chi_square" and the largest Z² for "max_bet". As the depth grows it tends to n·ρ²/9
    for "spearman", and for "distance_correlation" to n times the squared distance covariance of
    the ranks scaled to [−1, 1].

    Parameters
    ----------
    test : {"spearman", "chi_square", "distance_correlation", "max_bet"}
    symmetry : array-like
        A table of interactions of two variables, up to depth 9. Its first entry is n.

    Examples
    --------
    >>> quadratic_form("chi_square", [[16, 0], [0, 8]])
    4.0
    """
    table = _check(test, symmetry, MAX_BITS)
    if table[0, 0] <= 0:
        raise InputError("symmetry[0, 0] is n, and must be positive. Use cells_to_symmetry.")
    cross = table[1:, 1:]
    if test == "max_bet":
        return float((cross**2).max() / table[0, 0])
    factor = _factor(test, depth_of(table))
    return float((cross * (factor @ cross @ factor)).sum() / table[0, 0])


def _factor(test: str, depth: int) -> Floats:
    """K over one variable's non-empty masks, where W = K ⊗ K."""
    size = 2**depth
    if test == "chi_square":
        return np.eye(size - 1)
    centres = (2 * np.arange(size) + 1) / size - 1  # the values of U_D
    if test == "spearman":
        places = to_symmetry(centres)[1:] / size  # 2^−d for bit d alone, else 0
        return np.outer(places, places)
    # Section 3.3's integral of Ψ_a·conj(Ψ_b) / πt², in closed form.
    distances = np.abs(centres[:, None] - centres)
    return np.asarray(-to_symmetry(to_symmetry(distances).T)[1:, 1:] / size**2)


def _check(test: str, symmetry: Data, limit: int) -> Floats:
    check_choice("test", test, TESTS)
    table = check_table("symmetry", symmetry, limit)
    if table.ndim != 2:
        raise InputError(f"symmetry needs two axes, one per variable, not {table.ndim}.")
    return table
