"""An interaction's imbalance, in sentences that are true of the data."""

import numpy as np

from beast_core._expansion.interaction import Interaction
from beast_core._explanation.contrast import Contrast, as_one
from beast_core._explanation.groups import Comparison
from beast_core._explanation.splits import split_of
from beast_core._symmetry.statistics import Symmetry
from beast_core.formatting import capitalised, listed, percent, predicted, two_percents

_INTRICATE = "This pattern is too intricate for words: see in the plots where the rows gather."
_ERASED = "Its cuts all fall inside tied values, so it shows nothing about the data."
_NEITHER = "The rows lean neither way."


def weighted_sums(symmetry: Symmetry, interaction: Interaction) -> tuple[float, float]:
    """S and what the null predicts of it, with each row counted as the test weighs it."""
    index, weights = symmetry.grid.index(interaction), symmetry.design.sampler.weights
    total, expected = float(symmetry.sums[index]), float(symmetry.expected[index])
    if weights is None:
        return total, expected
    by_weight = float(weights @ symmetry.row_signs(interaction, interaction.variables))
    return by_weight, by_weight - (total - expected)


def count_sentence(symmetry: Symmetry, interaction: Interaction) -> str:
    design, (total, expected) = symmetry.design, weighted_sums(symmetry, interaction)
    n, side = design.n, 1 if total >= expected else -1
    count, by_chance = (n + side * total) / 2, (n + side * expected) / 2
    regions = f"the {'unshaded' if side > 0 else 'shaded'} regions"
    units = f"{n:,} {design.description.unit}s"
    if design.sampler.weights is None:
        sentence = f"{round(count):,} of {units} ({percent(count, n)}) lie in {regions}"
        prediction = predicted(by_chance)
    else:
        share, prediction = two_percents(count / n, by_chance / n)
        sentence = f"By weight, {share} of the {units} lie in {regions}"
    if symmetry.grid.index(interaction) not in symmetry.tested:
        return f"{sentence}."
    null = design.question.hypothesis + design.description.scope
    return f"{sentence}, where {null} predicts {prediction}."


def contrast_of(symmetry: Symmetry, interaction: Interaction) -> Contrast | str:
    """The interaction as two shares, or else a sentence on why it has none."""
    index, used = symmetry.grid.index(interaction), interaction.variables
    if index not in symmetry.tested:
        return "This interaction stays within one set of variables, so it is not part of the test."
    excess, design = symmetry.sums[index] - symmetry.expected[index], symmetry.design
    if len(design.question.groups) == 1:
        return _misfit(symmetry, interaction, int(np.sign(excess)))
    if comparison := Comparison.in_words(symmetry, interaction):
        return _INTRICATE if comparison.contrast.is_intricate else comparison.contrast
    sides = [split_of(symmetry, interaction, j).side() for j in used]
    found = [side for side in sides if side is not None]
    if len(found) < len(sides):
        return _ERASED
    last_group = next(g for g in design.question.groups if used[-1] in g)
    if len(used) > 2 and used[-2] in last_group:  # the lone variable is then the outcome
        found = found[::-1] if used[1] in last_group else []
    if not found or (where := as_one(found[:-1])) is None:
        return _INTRICATE
    contrast = Contrast(design, found[-1], where)
    if contrast.is_empty:
        return _ERASED
    if contrast.is_intricate:
        return _INTRICATE
    if abs(contrast.effect) < 1e-9:
        return _NEITHER
    if design.description.strata and contrast.effect * excess * where.sign * found[-1].sign < 0:
        return (
            "Its cuts differ too much between the groups for one sentence: see each group's plot."
        )
    return contrast.larger_first()


def tendency_sentence(symmetry: Symmetry, interaction: Interaction, found: Contrast | str) -> str:
    if isinstance(found, str):
        return found
    comparison = Comparison.in_words(symmetry, interaction)
    return f"{capitalised(comparison.sentence() if comparison else str(found))}."


def _misfit(symmetry: Symmetry, interaction: Interaction, excess: int) -> str:
    if excess == 0:
        return _NEITHER
    used = interaction.variables
    wanted = excess if len(used) == 1 else None
    side = as_one([s for j in used if (s := split_of(symmetry, interaction, j).side(wanted))])
    if side is None or side.cuts > 4:
        return _INTRICATE
    return (
        f"It happens {'more' if side.sign == excess else 'less'} often than predicted that {side}."
    )


def tie_notes(symmetry: Symmetry, interaction: Interaction) -> list[str]:
    places = []
    for j in interaction.variables:
        row = split_of(symmetry, interaction, j).tied_row()
        if row is not None:
            variable = symmetry.design.sample.variables[j]
            places.append(f"“{variable.name}” = {variable.show(variable.values[row], 6)}")
    if not places:
        return []
    outcome = (
        "Its rows are spread at random to both sides of the cut."
        if symmetry.by_value is None
        else "Its rows stay together, on the side where most of them lie."
    )
    return [f"A cut falls inside a tied value: {listed(places)}. {outcome}"]
