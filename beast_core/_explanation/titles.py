"""Short names that say where an interaction's rows gather, and claim no shape for the whole."""

import numpy as np

from beast_core._symmetry.statistics import Symmetry
from beast_core._types import Ints

# By sign changes: where the rows gather in the lowest corner, and where they shun it.
_RANKED = {
    (1,): ("too many low", "too many high"),
    (2,): ("more at the ends", "more in the middle"),
    (1, 1): ("rising", "falling"),
    (2, 1): ("high in the middle", "low in the middle"),
    (1, 2): ("wider on the left", "wider on the right"),
    (2, 2): ("extremes together", "ring"),
}
_OF_A_GROUP = {(): ("more often", "less often"), (1,): ("lower", "higher"), (2,): _RANKED[(2,)]}


def titles(symmetry: Symmetry, indexes: Ints) -> list[tuple[str, str]]:
    """Each with what it is about: the values picked, and the variables if not all take part."""
    changes = symmetry.sign_changes(indexes).tolist()
    found = [_title(symmetry, index, own) for index, own in zip(indexes, changes, strict=True)]
    # Among few values, several interactions lean the same way.
    return [
        (title, ", ".join(filter(None, [about, "other cuts" * ((title, about) in found[:k])])))
        for k, (title, about) in enumerate(found)
    ]


def _title(symmetry: Symmetry, index: int, changes: list[int]) -> tuple[str, str]:
    variables, masks = symmetry.design.sample.variables, symmetry.grid.interaction(index).masks
    used = [j for j, count in enumerate(changes) if count]
    lean, about = np.sign(symmetry.z[index]), []
    ranked: list[int] = []
    for j in used:
        variable, sign = variables[j], symmetry.level_signs(j, masks[j])[0]
        if variable.kind == "category":
            about.append(variable.categories[masks[j] - 1])
        elif variable.kind == "binary":
            about.append(f"{variable.name}: {variable.categories[-1]}")
            # As a response, its share rises or falls like any other.
            is_share = j == used[-1] and len(ranked) == len(used) - 1 > 0
            ranked += [1] * is_share
            lean *= sign if is_share else -sign
        else:
            is_response = symmetry.design.question.group_sizes[1:] == (1,) and j == used[-1]
            about += [variable.name] * (len(variables) > 2 and not is_response)
            ranked.append(changes[j])
            lean *= sign
    names = (_RANKED if len(ranked) == len(used) else _OF_A_GROUP).get(tuple(ranked))
    if len(used) > 2:
        title = f"{len(used)}-way"
    elif not used or not lean:
        title = "no pattern"
    elif names:
        title = names[int(lean < 0)]
    else:
        title = " × ".join(str(count + 1) for count in ranked) + (
            " blocks" if ranked[1:] else " bands"
        )
    return title, " × ".join(about)
