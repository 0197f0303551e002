"""The adjustment for covariates: additive effects, a link for each variable, and then growth."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from beast_core._adjustment.candidates import FinerSplines, ProductTerms, Steps
from beast_core._adjustment.covariate import SIMPLE_WIDTH, Covariate, splines
from beast_core._adjustment.growth import Candidate, Leftovers, Proposer, grow, room
from beast_core._adjustment.least_squares import Adjustment, Term
from beast_core._adjustment.responses import Responses
from beast_core._errors import InputError
from beast_core._sample.conditions import Condition
from beast_core._sample.ranks import midranks
from beast_core._types import Bools, Floats, Ints, Tick
from beast_core.formatting import named

_TERMS_PER_ROW = 0.2  # to start with. Each costs about a row's worth of power
_WIDEST_START = 17  # of one covariate
_MOST_INDEXES = 16  # of a wide table's columns, those that the covariates predict best
# Only the order of a logistic index matters, and that settles before the coefficients do.
_NEWTON_STEPS = 8
_SHRINKAGE = 2.0  # a ridge on the slopes of standardised terms, against perfect separation


def adjust_for(
    conditions: Sequence[Condition],
    responses: Responses,
    groups: Ints,
    start: Adjustment,
    tick: Tick,
) -> tuple[Adjustment, list[int]]:
    """The adjustment, and the groups that follow the covariates too sharply for any.

    `groups` numbers each response's group, and `start` has what is removed in any case.
    """

    def leftovers_of(adjustment: Adjustment) -> Leftovers:
        moved = responses.relocated(adjustment).values
        return Leftovers.of(responses.contrasts(moved, 2), responses.present, groups, adjustment)

    begun = begin(conditions, responses, start)
    return grow(begun.adjustment, leftovers_of, begun.proposers(), tick)


@dataclass(frozen=True, eq=False)
class Beginning:
    """A basis before it grows."""

    adjustment: Adjustment
    covariates: list[Covariate]
    widths: list[int]  # of their main effects
    other_links: list[Candidate]

    def proposers(self) -> list[Proposer]:
        return [
            FinerSplines(self.covariates, self.widths),
            Steps(self.covariates),
            ProductTerms(self.covariates, self.adjustment.n),
            self._offer_links,
        ]

    def _offer_links(self, adjustment: Adjustment, leftovers: Leftovers) -> Iterator[Candidate]:
        for link in self.other_links:
            yield replace(link, columns=link.columns.copy())


def begin(conditions: Sequence[Condition], responses: Responses, start: Adjustment) -> Beginning:
    covariates = [each for each in map(Covariate, conditions) if each.n_values > 1]
    widths, adjustment = _main_widths(covariates, start), start
    for covariate, width in zip(covariates, widths, strict=True):
        adjustment = adjustment.extended(*covariate.main_effect(width))
    links = list(_links(covariates, widths, responses, start.free_rows))
    for link in links[:2]:
        if adjustment.width + link.columns.shape[1] <= room(start):
            adjustment = adjustment.extended(link.columns, link.term)
    return Beginning(adjustment, covariates, widths, links[2:])


def _main_widths(covariates: Sequence[Covariate], start: Adjustment) -> list[int]:
    """The numbers share alike what the categories leave of the first terms."""
    fixed = start.width + sum(each.width(1) for each in covariates if not each.measured)
    numbers = max(sum(each.measured is not None for each in covariates), 1)
    share = (min(_TERMS_PER_ROW * start.free_rows, room(start) / 2) - fixed) / numbers
    wanted = int(np.clip(min(share, start.free_rows ** (1 / 3) + 5), 1, _WIDEST_START))
    widths = [covariate.width(wanted) for covariate in covariates]
    if start.width + sum(widths) > room(start):
        raise InputError(
            f"Too many covariates: {named([each.name for each in covariates])} would take "
            f"{start.width + sum(widths):,} terms, and there is room for {room(start):,}. Adjust "
            "for fewer columns, or for categories of fewer values."
        )
    return widths


def _links(
    covariates: Sequence[Covariate], widths: Sequence[int], responses: Responses, rows: int
) -> Iterator[Candidate]:
    """Splines of each response's index, which is what an additive fit predicts of it.

    They catch any curved function of a sum, as every logistic or ordinal model is.
    """
    if len(covariates) < 2:
        return
    additive = Adjustment.of_mean(len(responses.values))
    for covariate, width in zip(covariates, widths, strict=True):
        columns, _ = covariate.main_effect(covariate.width(min(width, SIMPLE_WIDTH)))
        additive = additive.extended(columns)
    levels = responses.contrasts(responses.values, 1)[0]
    strength = ((additive.basis.T @ levels) ** 2).sum(axis=0) / np.maximum(
        levels.var(axis=0), 1e-12
    )
    chosen = np.argsort(-strength, kind="stable")[:_MOST_INDEXES]
    term = Term("index", tuple(covariate.name for covariate in covariates))
    intervals = int(np.clip(rows ** (1 / 3) - 3, 1, 10))
    for j in chosen:
        present = responses.present[:, j]
        if responses.has_few_ties[j]:
            index = additive.fitted(responses.normal_scores[:, j])
        else:
            index = _logistic_index(levels[:, j], present, additive.basis)
        places = (midranks(index.round(9)) - 0.5) / len(index)
        yield Candidate(splines(places, intervals), term, len(chosen))


def _logistic_index(level: Floats, present: Bools, basis: Floats) -> Floats:
    """Effects on a heavily tied variable add on the logit scale, not on its own."""
    terms = np.column_stack([np.ones(len(basis)), basis * np.sqrt(len(basis))])
    used, level = terms[present], level[present]
    share = (level - level.min()) / max(np.ptp(level), 1e-12)
    return np.asarray(terms @ logistic_slopes(used, share))


def logistic_slopes(terms: Floats, share: Floats, weights: Floats | None = None) -> Floats:
    """By Newton's method. The terms are of about unit size, and include the constant."""
    slopes, counts = np.zeros(terms.shape[1]), 1.0 if weights is None else weights
    for _ in range(_NEWTON_STEPS):
        fitted = special.expit(terms @ slopes)
        information = (terms.T * (counts * fitted * (1 - fitted))) @ terms
        information += _SHRINKAGE * np.eye(len(slopes))
        score = terms.T @ (counts * (share - fitted)) - _SHRINKAGE * slopes
        slopes += np.linalg.solve(information, score)
    return slopes
