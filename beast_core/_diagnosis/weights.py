"""Whether a column holds survey weights."""

from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np

from beast_core._diagnosis.check import RowCheck
from beast_core._diagnosis.table import Survey
from beast_core._sample import naming
from beast_core._types import Floats
from beast_core.formatting import quoted

_NEAR_ONE = 0.01  # weights are often scaled to a mean of 1, and measurements hardly ever are
_BODY_WEIGHTS = 0.4  # vary by less than this share of their mean
_MOST_CHANCES = 12  # of selection, in a stratified sample


def plain_weights(survey: Survey, declared: str | None) -> RowCheck | None:
    """The file's own weight variable, or a column whose name leaves no doubt.

    Of several, the most uneven is taken, since each stage of weighting builds on the one before.
    """
    effects = _named_weights(survey, declared)
    if not effects:
        return None
    return _described(max(effects, key=lambda name: (name == declared, effects[name])))


def other_weights(survey: Survey, used: str) -> Iterator[tuple[float, RowCheck]]:
    """A survey's other weight variables, each with Kish's design effect."""
    for name, effect in _named_weights(survey, None).items():
        if name != used:
            question = f"Should the rows be weighted by {quoted(name)}, and not {quoted(used)}?"
            yield effect, replace(_described(name), question=question)


def _named_weights(survey: Survey, declared: str | None) -> dict[str, float]:
    """Each with Kish's design effect."""
    effects = {}
    for name in survey.others:
        is_sure = name == declared or naming.names_survey_weight(name)
        values = _usable(survey, name) if is_sure or naming.names_weight(name) else None
        if values is not None and (is_sure or _is_scaled(values)):
            effects[name] = 1 + float(values.std() / values.mean()) ** 2
    return effects


def possible_weights(survey: Survey, known: Collection[str]) -> Iterator[tuple[float, RowCheck]]:
    """Each with Kish's design effect."""
    for name in survey.others:
        is_named = naming.names_weight(name)
        if name in known or not (is_named or survey.has_fractions(name)):
            continue
        if (values := _usable(survey, name)) is None:
            continue
        variation = float(values.std() / values.mean())
        if (
            (is_named and variation > _BODY_WEIGHTS)
            or _is_scaled(values)
            or _inverts_chances(values)
        ):
            question = f"Does {quoted(name)} hold survey weights?"
            yield 1 + variation**2, replace(_described(name), question=question)


def _usable(survey: Survey, name: str) -> Floats | None:
    if (values := survey.numbers(name)) is None:
        return None
    values = values[~np.isnan(values)]
    return values if values.size and 0 <= values.min() < values.max() < 1e150 else None


def _is_scaled(values: Floats) -> bool:
    return bool(abs(values.mean() - 1) < _NEAR_ONE)


def _inverts_chances(values: Floats) -> bool:
    """Whether they are one over a few round chances, as 1.25 and 5 are of 80% and 20%."""
    if values.min() < 1 or len(np.unique(values[:1_000])) > _MOST_CHANCES:
        return False
    percents = 100 / values
    return bool(np.allclose(percents, percents.round(), 0.002))


def _described(name: str) -> RowCheck:
    return RowCheck(f"Rows are weighted by {quoted(name)}.", {"weights": (name,)})
