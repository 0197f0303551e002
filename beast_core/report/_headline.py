"""The figures under a verdict, and the patterns beside its plots."""

import math
from dataclasses import dataclass

import pandas as pd

from beast_core._errors import check_level, check_whole
from beast_core._explanation.correlation import spearman
from beast_core._explanation.effect import adjusted_pvalue, interval
from beast_core._explanation.explanation import Explanation
from beast_core._explanation.leading import leading
from beast_core._explanation.sentences import count_sentence, weighted_sums
from beast_core._explanation.titles import titles
from beast_core._inference.result import Result
from beast_core.formatting import (
    capitalised,
    cut_short,
    format_pvalue,
    listed,
    number,
    two_percents,
)

_ALLOWS = "It allows for this pattern having been picked from many."


@dataclass(frozen=True)
class Figure:
    """A number as text, a short remark to stand under it, and what it says of these data."""

    value: str
    remark: str = ""
    meaning: str = ""


def headline(explanation: Explanation, level: float = 0.05) -> dict[str, Figure]:
    """The row of figures under the verdict, by label. Those that anyone can read come first."""
    result, unit = explanation._result, explanation._result._design.description.unit
    figures = {
        "p-value": Figure(result.format_pvalue(name="")),
        "Effect": _effect(explanation),
        "Spearman's ρ": _correlation(explanation, check_level("level", level)),
        "Rows used": Figure(f"{result.n:,}", "" if unit == "row" else f"means of {unit}s"),
        "Statistic": Figure(number(result.statistic)),
        "Interaction Λ": Figure(str(explanation.interaction)),
        "S": Figure(number(explanation.S)),
        "Z (descriptive)": Figure(number(explanation.Z)),
    }
    return {label: figure for label, figure in figures.items() if figure}


def _effect(explanation: Explanation) -> Figure | None:
    result, contrast = explanation._result, explanation._contrast
    if math.isnan(explanation.effect_interval[0]):
        return None
    if isinstance(contrast, str):  # without words for the sides, the regions are counted
        side, scale = 1 if explanation.effect >= 0 else -1, 0.5
        effect = side * explanation.effect
        sums = weighted_sums(result._symmetry, explanation.interaction)
        shares = [(1 + side * total / result.n) / 2 for total in sums]
    else:
        effect, scale, shares = contrast.effect, contrast.gap_per_effect, list(contrast.shares)
    first, second = two_percents(*shares)
    is_predicted = isinstance(contrast, str) or contrast.is_against_prediction
    # A share lies between 0 and 1, so it can be only so far from a prediction.
    least, most = (-shares[1], 1 - shares[1]) if is_predicted else (-1, 1)
    ends = interval(result, explanation.interaction, effect)
    low, high = (_points(max(least, min(scale * end, most))) for end in ends)
    return Figure(
        f"{first} vs {second}",
        f"{'over chance' if is_predicted else 'gap'}: {low} to {high} points",
        f"The 95% interval for {first} less {second} is {low} to {high} percentage points. "
        + _ALLOWS,
    )


def pattern_sentence(explanation: Explanation) -> str:
    """A pattern's two shares, what they are shares of, and the interval for their difference."""
    symmetry, interaction = explanation._symmetry, explanation.interaction
    contrast, effect = explanation._contrast, _effect(explanation)
    shares = count_sentence(symmetry, interaction)
    if not isinstance(contrast, str):
        shares = f"{capitalised(str(contrast))}."
    elif len(explanation._result.groups) == 1 and contrast.startswith("It happens"):
        shares = f"{contrast} {shares}"
    if effect is None:
        return shares
    return f"{shares} The difference is {effect.remark.partition(': ')[2]} (95% interval)."


def _points(share: float) -> str:
    """Near 0, the sign must still show."""
    points = 100 * share
    return number(round(points) if abs(points) >= 0.95 else round(points, 1 + (abs(points) < 0.05)))


def _correlation(explanation: Explanation, level: float) -> Figure | None:
    result, symmetry = explanation._result, explanation._symmetry
    design, pair = symmetry.design, explanation.interaction.variables
    alone = len(design.ranks) == 2
    pvalue = result.pvalue if alone else adjusted_pvalue(result, explanation.interaction)
    pair = (0, 1) if alone else pair
    ranked = len(pair) == 2 and not set(pair) & set(symmetry.grid.categories)
    if pvalue is None or not ranked or len(design.question.groups) == 1:
        return None
    rho, of_rho = spearman(design, pair)
    names = " and ".join(design.given.names[j] for j in pair) + design.description.scope
    when = " at that lag" if design.description.max_lag else ""
    meaning = f"The rank correlation of {names}{when} has {format_pvalue(of_rho)}."
    parts = [part._design for part in result._each_part if not part._design.has_categories]
    in_any_part = min([of_rho, *(spearman(part, pair)[1] for part in parts if part is not design)])
    missed = max(pvalue, result.pvalue) <= level < in_any_part
    if missed:
        meaning += " Spearman's test would have missed this finding."
    # Two groups have no order, so the sign means something only with the one that was taken.
    groups = (design.sample.variables[j] for j in pair)
    high = [
        cut_short(variable.categories[-1], 14) for variable in groups if variable.kind == "binary"
    ]
    remark = "would miss this" if missed else f"{listed(high)} coded as 1" if high else ""
    return Figure(f"{round(rho, 2) + 0.0:.2f}".replace("-", "−"), remark, meaning)


def leading_patterns(result: Result, level: float = 0.05, count: int = 6) -> pd.DataFrame:
    """The rows of `result.interactions` to show first, with a ``title`` and what it is ``about``.

    The first is the simplest interaction that is nearly as strong as the selected one: within a
    fifth, or 1, of its |Z|, and significant if any is. The strongest follow.
    """
    rows = leading(result, check_level("level", level), check_whole("count", count, 1, 1_000))
    symmetry = result._symmetry
    title, about = zip(
        *titles(symmetry, symmetry.distinct[symmetry.by_strength[rows]]), strict=True
    )
    return result.interactions.iloc[rows].assign(title=list(title), about=list(about))
