"""An interaction as users name it."""

import re
from dataclasses import dataclass

from beast_core._errors import InputError
from beast_core._expansion.bits import sign_changes
from beast_core._expansion.pattern_names import leaning_name, pattern_name


@dataclass(frozen=True)
class Interaction:
    """A binary interaction Λ: for each variable, the bits that it picks.

    Attributes
    ----------
    masks : tuple of int
        One per variable; its binary digits are that variable's part of the label.
    depth : int
        Digits per variable.
    categories : tuple of int
        Positions of the variables that are categories. Their mask is the number of one value, as
        in `Result.categories`, and their part of the label is v1, v2, …, or v0 for none.

    Examples
    --------
    >>> interaction = Interaction.from_label("000-110-100")
    >>> str(interaction), interaction.variables, interaction.name
    ('000-110-100', (1, 2), 'U or inverted U')
    """

    masks: tuple[int, ...]
    depth: int
    categories: tuple[int, ...] = ()

    @classmethod
    def from_label(cls, label: str) -> "Interaction":
        """Parse a label such as ``"110-100"`` or ``"v2-100"``."""
        parts = label.split("-")
        depths = {len(part) for part in parts if not part.startswith("v")}
        if len(depths) > 1 or not all(re.fullmatch("[01]+|v[0-9]{1,3}", part) for part in parts):
            raise InputError(
                f"“{label}” is not an interaction. Write one equally long row of 0s and 1s per "
                "variable, as in 110-100, or for a category a value's number, as in v2-100."
            )
        categories = tuple(j for j, part in enumerate(parts) if part.startswith("v"))
        masks = (int(part[1:]) if part.startswith("v") else int(part, 2) for part in parts)
        return cls(tuple(masks), max(depths, default=1), categories)

    def __str__(self) -> str:
        return "-".join(
            f"v{mask}" if j in self.categories else f"{mask:0{self.depth}b}"
            for j, mask in enumerate(self.masks)
        )

    @property
    def variables(self) -> tuple[int, ...]:
        """Positions of the variables from which it picks a bit or a value."""
        return tuple(j for j, mask in enumerate(self.masks) if mask)

    @property
    def name(self) -> str:
        """The plain name of its kind of pattern, whichever way that leans."""
        changes = sign_changes(self.depth)[self._bit_masks].tolist()
        return pattern_name(changes, len(self.variables) - len(changes))

    def title(self, symmetry: float) -> str:
        """The name of the pattern that it shows at an S of this sign, such as "rising"."""
        changes = sign_changes(self.depth)[self._bit_masks].tolist()
        # In the lowest corner, each picked bit is −1.
        corner = (-1) ** sum(mask.bit_count() for mask in self._bit_masks)
        return leaning_name(changes, len(self.variables), symmetry * corner)

    @property
    def _bit_masks(self) -> list[int]:
        return [self.masks[j] for j in self.variables if j not in self.categories]
