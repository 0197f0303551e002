"""Short names that say where an interaction's rows gather, and claim no shape for the whole."""

import numpy as np

from beast_core._expansion.pattern_names import leaning_name
from beast_core._symmetry.statistics import Symmetry
from beast_core._types import Ints


def titles(symmetry: Symmetry, indexes: Ints) -> list[tuple[str, str]]:
    """Each with what it is about: the values picked, and the variables if not all take part."""
    changes = symmetry.sign_changes(indexes).tolist()
    found = [_title(symmetry, index, cuts) for index, cuts in zip(indexes, changes, strict=True)]
    # Among few values, several interactions lean the same way.
    return [
        (
            title,
            ", ".join(filter(None, [about, "other cuts" if (title, about) in found[:k] else ""])),
        )
        for k, (title, about) in enumerate(found)
    ]


def _title(symmetry: Symmetry, index: int, changes: list[int]) -> tuple[str, str]:
    variables, masks = symmetry.design.sample.variables, symmetry.grid.interaction(index).masks
    used = [j for j, count in enumerate(changes) if count]
    lean, about = np.sign(symmetry.z[index]), []
    ranked: list[int] = []
    two_groups = None
    for j in used:
        variable, sign = variables[j], symmetry.level_signs(j, masks[j])[0]
        if variable.kind == "category":
            about.append(variable.categories[masks[j] - 1])
        elif variable.kind == "binary":
            about.append(f"{variable.name}: {variable.categories[-1]}")
            # As a response, its share rises or falls like any other.
            is_share = j == used[-1] and len(ranked) == len(used) - 1 > 0
            if is_share:
                ranked.append(1)
            lean *= sign if is_share else -sign
            two_groups = two_groups or (None if is_share else (len(about) - 1, variable))
        else:
            is_response = symmetry.design.question.group_sizes[1:] == (1,) and j == used[-1]
            if len(variables) > 2 and not is_response:
                about.append(variable.name)
            ranked.append(changes[j])
            lean *= sign
    if two_groups and len(used) == 2 and ranked == [1] and lean > 0:
        # Like the sentences, it speaks of the group that is higher.
        place, variable = two_groups
        about[place], lean = f"{variable.name}: {variable.categories[0]}", -lean
    return leaning_name(ranked, len(used), lean), " × ".join(about)
