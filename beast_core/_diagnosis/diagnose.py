"""Which design a table shows, before any test."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from beast_core._batches import one_blas_thread
from beast_core._diagnosis.built_in import censoring, constant_sums
from beast_core._diagnosis.check import RowCheck
from beast_core._diagnosis.places import plain_places, possible_places
from beast_core._diagnosis.series import plain_series, possible_series
from beast_core._diagnosis.subjects import SUBJECT, plain_subjects, possible_subjects
from beast_core._diagnosis.table import Survey
from beast_core._diagnosis.weights import other_weights, plain_weights, possible_weights
from beast_core._errors import InputError
from beast_core._reading.notes import WEIGHTS
from beast_core.formatting import named, quoted
from beast_core.limits import MIN_ROWS

_MOST_GUESSES = 3


@dataclass(frozen=True)
class Diagnosis:
    """What `diagnose` found.

    Attributes
    ----------
    plain : RowCheck or None
        The design that the table makes plain.
    guesses : tuple of RowCheck
        Other designs that may hold for the variables, the weightiest first. Each includes what is
        plain, and has a question for the table's owner.
    shares : tuple of tuple of str
        Sets of columns that add up to a constant.
    built_in : str
        A sentence, if two of the variables are in one such set.
    censoring : RowCheck or None
        If a variable may be a censored time: the question, and why no test here would then apply.
    """

    plain: RowCheck | None = None
    guesses: tuple[RowCheck, ...] = ()
    shares: tuple[tuple[str, ...], ...] = ()
    built_in: str = ""
    censoring: RowCheck | None = None


@one_blas_thread
def diagnose(
    frame: pd.DataFrame, variables: Sequence[Hashable] = (), adjust: Sequence[Hashable] = ()
) -> Diagnosis:
    """Look in a table for subjects, a time, places and weights, and for built-in dependence.

    Parameters
    ----------
    frame : DataFrame
    variables : column names, optional
        Those to be tested. They are never made part of a design, and guesses need them.
    adjust : column names, optional
        Those to be adjusted for, about which nothing is guessed.

    Examples
    --------
    >>> firms = [(firm, year, firm * year % 7) for firm in range(20) for year in range(2020, 2024)]
    >>> diagnose(pd.DataFrame(firms, columns=["firm", "year", "sales"])).plain.design
    {'cluster': ('firm',), 'time': ('year',)}
    """
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"frame must be a DataFrame, not {type(frame).__name__}.")
    names, known = (list(dict.fromkeys(map(str, each))) for each in (variables, adjust))
    for name in {*names, *known} - set(map(str, frame.columns)):
        raise InputError(f"The table has no column {quoted(name)}.")
    if len(frame) < MIN_ROWS:
        return Diagnosis()
    survey, shares = Survey(frame, names), constant_sums(frame)
    weights = plain_weights(survey, frame.attrs.get(WEIGHTS))
    subjects = plain_subjects(survey, frame.attrs.get(SUBJECT))
    # No test takes weights with a single series or with places.
    plain = _joined(subjects, weights) or plain_series(survey) or plain_places(survey)
    guesses = _guesses(survey, known, plain, subjects, weights) if names else []
    return Diagnosis(plain, tuple(guesses), shares, _built_in(shares, names), censoring(survey))


def _guesses(
    survey: Survey,
    known: list[str],
    plain: RowCheck | None,
    subjects: RowCheck | None,
    weights: RowCheck | None,
) -> list[RowCheck]:
    if plain and not (subjects or weights):
        return []
    known = [
        *known,
        *(name for names in (plain.design.values() if plain else ()) for name in names),
    ]
    found: list[tuple[float, RowCheck]] = []
    if not subjects:
        found += possible_subjects(survey, known)
    if weights:
        found += other_weights(survey, weights.columns[0])
    else:
        found += possible_weights(survey, known)
    if not plain:
        found += [*possible_series(survey), *possible_places(survey, known)]
    guesses = [guess for _, guess in sorted(found, key=lambda each: -each[0])]
    # Any likeness shows in the order of a sorted table, so that is asked last, but always.
    order = [guess for guess in guesses if guess.design == {"time": ()}]
    others = [guess for guess in guesses if guess not in order]
    return [
        replace(guess, design=_sorted((plain.design if plain else {}) | guess.design))
        for guess in others[:_MOST_GUESSES] + order
    ]


def _joined(subjects: RowCheck | None, weights: RowCheck | None) -> RowCheck | None:
    if subjects and weights:
        return RowCheck(f"{subjects.reason} {weights.reason}", subjects.design | weights.design)
    return subjects or weights


def _sorted(design: dict[str, tuple[str, ...]]) -> dict[str, tuple[str, ...]]:
    return dict(sorted(design.items()))


def _built_in(shares: Sequence[tuple[str, ...]], variables: Sequence[str]) -> str:
    for parts in shares:
        if len(tested := [name for name in variables if name in parts]) > 1:
            whole = "add up" if len(parts) == len(tested) else f"are among {len(parts)} that add up"
            return (
                f"The columns {named(tested)} {whole} to the same in every row. More of one leaves "
                "less for the others, so they depend on each other whatever lies behind them."
            )
    return ""
