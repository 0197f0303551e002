"""What a pattern is called: as a kind, and by the way it leans."""

from collections.abc import Sequence

_BY_GROUP = (
    "more or less frequent",
    "higher or lower",
    "more or less spread out",
    "differently shaped",
)
# By sign changes: where the rows gather in the lowest corner, and where they shun it.
_RANKED = {
    (1,): ("many below the middle", "many above the middle"),
    (2,): ("more at the ends", "more in the middle"),
    (1, 1): ("rising", "falling"),
    (2, 1): ("high in the middle", "low in the middle"),
    (1, 2): ("wider on the left", "wider on the right"),
    (2, 2): ("extremes together", "ring"),
}
_OF_A_GROUP = {(): ("more often", "less often"), (1,): ("lower", "higher"), (2,): _RANKED[(2,)]}


def pattern_name(changes: Sequence[int], unordered: int = 0) -> str:
    """Name a pattern by how often the sign changes along each of its ordered variables."""
    if unordered:
        if unordered + len(changes) > 2:
            return f"{unordered + len(changes)}-way"
        return _BY_GROUP[min(sum(changes), 3)]
    match [min(count, 3) for count in changes]:
        case [1]:
            return "shift"
        case [2]:
            return "centre or tails"
        case [_]:
            return "bands"
        case [1, 1]:
            return "monotone trend"
        case [2, 1]:
            return "U or inverted U"
        case [1, 2]:
            return "sideways U"
        case [2, 2]:
            return "ring or cross"
        case [3, 1] | [1, 3]:
            return "wave"
        case [_, _]:
            return "checkerboard"
        case _:
            return f"{len(changes)}-way"


def leaning_name(changes: Sequence[int], count: int, lean: float) -> str:
    """Of `count` variables, those with `changes` are ordered. `lean` > 0 fills the low corner."""
    if count > 2:
        return f"{count}-way"
    if not count or not lean:
        return "no pattern"
    if names := (_RANKED if len(changes) == count else _OF_A_GROUP).get(tuple(changes)):
        return names[int(lean < 0)]
    return " × ".join(str(cuts + 1) for cuts in changes) + (" blocks" if changes[1:] else " bands")
