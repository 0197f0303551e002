"""How far an interaction on show can be trusted."""

import numpy as np

from beast_core._expansion.interaction import Interaction
from beast_core._explanation.effect import adjusted_pvalue
from beast_core._inference.result import Result

_SUGGESTIVE = 0.1  # chance alone seldom produces a pattern below this


def significance(result: Result, interaction: Interaction, name: str, level: float) -> str:
    """One interaction is called significant only by its family-wise p-value."""
    symmetry, index = result._symmetry, result._symmetry.grid.index(interaction)
    obstacle = result._out_of_reach(level)
    if (adjusted := adjusted_pvalue(result, interaction)) is None:
        return "This pattern has no p-value."
    picked = "".join(symmetry.values_picked(np.array([index])))
    whose = f", for {picked} against the rest" if picked else ""
    pattern = f"This pattern ({name}{whose})"
    pvalue = result.format_pvalue(adjusted, "corrected p")
    if obstacle:
        return f"{obstacle}, so {pattern[0].lower()}{pattern[1:]} has no verdict ({pvalue})."
    if result.pvalue > level:
        if adjusted <= level:
            return f"{pattern} stands out ({pvalue}), but the test as a whole is not significant."
        if adjusted <= _SUGGESTIVE:
            return f"{pattern} is not significant at the level {level:g} ({pvalue})."
        return f"{pattern} is no stronger than what chance alone produces ({pvalue})."
    if adjusted <= level:
        return f"{pattern} is significant on its own ({pvalue})."
    sentence = f"{pattern} is not significant on its own ({pvalue})"
    if (result.interactions["adjusted_pvalue"] > level).all():
        return f"{sentence}: the evidence comes from several patterns together."
    return f"{sentence}."
