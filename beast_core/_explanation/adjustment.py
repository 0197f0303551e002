"""How much of a finding goes with the covariates."""

from functools import reduce

import numpy as np
import pandas as pd

from beast_core._errors import InputError
from beast_core._explanation.explanation import explain
from beast_core._inference.result import Result

_MOST, _LITTLE = 0.5, 0.2


def adjustment_sentence(unadjusted: Result, adjusted: Result, level: float = 0.05) -> str:
    """The verdict without the covariates or strata, and what adjusting for them made of it.

    Both results are of the same columns of one table, under the same `cluster` or `time`.
    """
    description, totals = (
        adjusted._design.description,
        {len(result._design.sample.index) for result in (unadjusted, adjusted)},
    )
    if unadjusted.groups != adjusted.groups or len(totals) > 1:
        raise InputError("unadjusted and adjusted must test the same columns of one table.")
    if not description.covariates:
        raise InputError("adjusted must be the result of a test with adjust or strata.")
    if unadjusted._out_of_reach(level) or adjusted._out_of_reach(level):
        return f"Without adjusting: {unadjusted.format_pvalue()}."
    pvalue, remains = unadjusted.format_pvalue(), adjusted.pvalue <= level
    if unadjusted.pvalue > level:
        if remains:
            return (
                f"Without adjusting there is no evidence ({pvalue}): it shows only once adjusted."
            )
        return f"Without adjusting there is no evidence either ({pvalue})."
    also = " too" if remains else ""
    start = f"Without adjusting there is evidence{also} ({pvalue})."
    # Two tests of series or of subjects need not show the same pairing, or the same part.
    is_related = description.time or description.subject
    share = None if is_related else predicted_share(unadjusted, adjusted)
    if share is None:
        return start
    same = remains and unadjusted.interaction == adjusted.interaction
    turned = same and explain(unadjusted).Z * explain(adjusted).Z < 0
    much = "Most" if share >= _MOST else "Part" if share >= _LITTLE else "Little"
    amount = f"a pattern {share:.0%} as strong" if share >= 0.005 else "no such pattern"
    amount = "as strong a pattern" if share > 0.995 else amount
    return (
        f"{start} {much} of this goes with {description.held}, which alone would give {amount}."
        f"{' Once adjusted, the pattern is reversed.' if turned else ''}"
    )


def predicted_share(unadjusted: Result, adjusted: Result) -> float | None:
    """Of the unadjusted Λ's imbalance, on the rows that both tests have."""
    symmetry, design = unadjusted._symmetry, adjusted._design
    rows = pd.Index(symmetry.design.sample.rows).get_indexer(pd.Index(design.sample.rows))
    if (rows < 0).any():
        return None
    masks, sides, predictions = unadjusted.interaction.masks, [], []
    for group in symmetry.design.question.groups:
        if any(masks[j] for j in group):
            signs = symmetry.row_signs(unadjusted.interaction, group)
            sides.append(signs[rows] - signs[rows].mean())
            predictions.append(design.predicted(sides[-1], group[0]))
    whole = float(reduce(np.multiply, sides).sum())
    if abs(whole) < 1:
        return None
    return float(reduce(np.multiply, predictions).sum() / whole)
