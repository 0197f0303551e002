"""Which of several variables carry a dependence."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy.linalg import hadamard

from beast_core._explanation.correlation import inflation
from beast_core._symmetry.statistics import Symmetry
from beast_core.formatting import listed, some

_CLEAR_Z = 3
_MOST_TRIED = 3  # interactions of one set of variables
_MOST_SETS = 30


def carriers_sentence(symmetry: Symmetry, found: Mapping[tuple[int, ...], Sequence[int]]) -> str:
    """`found` has the significant interactions by the variables that they use, strongest first."""
    names, sizes = symmetry.design.given.names, symmetry.design.question.group_sizes
    pairs = [own for own in found if len(own) == 2]
    paired = {j for own in pairs for j in own}
    traced = set(paired)
    for own in list(found)[:_MOST_SETS]:
        if set(own) - traced and any(_is_joint(symmetry, k) for k in found[own][:_MOST_TRIED]):
            traced.update(own)
    if not traced:
        return "No single pattern shows which variables carry the dependence."
    has_response = sizes[1:] == (1,)
    considered = range(len(names) - has_response)
    joint = [names[j] for j in considered if j in traced - paired]
    idle = [names[j] for j in considered if j not in traced]
    if has_response or not pairs:
        alone = listed([names[first] for first, _ in pairs]) + " (strongest first)" * (
            len(pairs) > 1
        )
    else:
        alone = some([f"{names[a]} with {names[b]}" for a, b in pairs])
    parts = [alone, f"{listed(joint)} only in combination" * bool(joint)]
    sentence = f"The dependence is traced to {', and to '.join(filter(None, parts))}"
    return f"{sentence}, not to {listed(idle, 'or')}." if idle else f"{sentence}."


def _is_joint(symmetry: Symmetry, index: int) -> bool:
    """Whether the whole product says more about its last variable than any part of it does.

    A sign that is nearly constant, as a rare value's is, only repeats the pattern of the others.
    """
    interaction = symmetry.grid.interaction(index)
    *first, last = (symmetry.row_signs(interaction, [j]) for j in interaction.variables)
    cells = np.sum([(signs < 0) << k for k, signs in enumerate(first)], axis=0)
    outcome = last - symmetry.design.predicted(1.0 * last, interaction.variables[-1])
    counts, totals, squares = (
        np.bincount(cells, weights, 2 ** len(first)) for weights in (None, outcome, outcome**2)
    )
    if not counts.all() or len(first) > 8:
        return False
    # The contrast of the cells' means that no smaller product has a part in.
    contrast = hadamard(len(counts))[-1] @ (totals / counts)
    within = np.maximum(squares - totals**2 / counts, 0)
    variances = (within + 4 * outcome.var()) / (counts + 3) / counts
    return bool(contrast**2 > _CLEAR_Z**2 * variances.sum() * inflation(symmetry, index))
