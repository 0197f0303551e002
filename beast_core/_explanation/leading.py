"""Which interactions to show first."""

import numpy as np

from beast_core._inference.result import Result
from beast_core._types import Ints

_NEARLY, _NOISE = 0.8, 1.0  # of the selected |Z|; and below it, as chance moves any Z by this


def leading(result: Result, level: float, count: int) -> Ints:
    """Rows of `result.interactions`: the simplest nearly as strong as the selected one, and
    then the strongest. The selected one is always among them.
    """
    table, symmetry = result.interactions, result._symmetry
    z, significant = table["Z"].abs().to_numpy(), table["adjusted_pvalue"].to_numpy() <= level
    selected = int(np.argmax(table.index == str(result.interaction)))
    near = z >= min(_NEARLY * z[selected], z[selected] - _NOISE)
    rows = np.flatnonzero(near & significant if significant.any() else near)
    changes = symmetry.sign_changes(symmetry.distinct[symmetry.by_strength[rows]]).sum(axis=1)
    first = rows[np.lexsort((rows != selected, changes))[:1]].tolist() or [selected]
    shown = list(dict.fromkeys([*first, selected, *range(min(count, len(z)))]))[:count]
    return np.array([shown[0], *sorted(shown[1:])])
