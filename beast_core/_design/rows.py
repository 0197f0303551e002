"""Independent rows, perhaps in strata. They are permuted, which is exact."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from beast_core._adjustment.least_squares import Adjustment, GroupMeans
from beast_core._design.description import Description
from beast_core._design.model import Model, Request
from beast_core._design.permutation import Permutation, StratifiedPermutation
from beast_core._design.question import Question
from beast_core._design.sampler import Sampler
from beast_core._errors import InputError
from beast_core._sample.sample import Sample, fewest_rows
from beast_core._types import Bools, Ints
from beast_core.formatting import counted, named


def models(sample: Sample, request: Request) -> list[Model]:
    if not sample.conditions:
        return [plain(sample, request.question)]
    while True:
        column = sample.conditions[0].column
        codes, labels = _numbered(column)
        informative = _informative(sample, request, codes, labels)
        if informative is sample:
            break
        sample = informative
    sampler = StratifiedPermutation(request.question, codes)
    description = Description(covariates=(str(column.name),), strata=labels)
    return [Model(sample, stratum_means(sampler), sampler, description)]


def plain(sample: Sample, question: Question) -> Model:
    sampler = Permutation(question, sample.n)
    return Model(sample, stratum_means(sampler), sampler, Description())


def stratum_means(sampler: Sampler) -> tuple[Adjustment, ...]:
    """Each group's adjustment, where nothing but the strata explains anything."""
    return (Adjustment.within(GroupMeans(sampler.stratum_codes())),) * len(sampler.question.groups)


def varies_within(sample: Sample, codes: Ints) -> Bools:
    """(variables, groups of rows): whether the variable has more than one value there."""
    first = np.unique(codes, return_index=True)[1][codes]
    return np.array([np.bincount(codes, low != low[first]) > 0 for low in sample.smaller])


def two_groups_have(question: Question, by_variable: Bools) -> Bools:
    """Whether something holds for a variable in at least two of the question's groups."""
    return np.asarray(sum(by_variable[group].any(axis=0) * 1 for group in question.groups) > 1)


def _numbered(column: pd.Series) -> tuple[Ints, tuple[str, ...]]:
    """By label, so that neither the rows' order nor their values decide what is listed first."""
    codes, labels = pd.factorize(column)
    try:
        order = labels.argsort()
    except TypeError:
        order = labels.astype(str).argsort()
    return np.argsort(order)[codes], tuple(map(str, labels[order]))


def _informative(sample: Sample, request: Request, codes: Ints, labels: Sequence[str]) -> Sample:
    """A stratum in which fewer than two groups vary would only dilute the others."""
    strata, varies = sample.conditions[0].name, varies_within(sample, codes)
    for name, where in zip(sample.names, varies, strict=True):
        if not where.any():
            raise InputError(
                f"Column “{name}” is constant within every group of “{strata}”, "
                "so nothing is left to test. Adjust for larger groups, or test another column. "
                "For subjects that are each seen at several times, take the rows as a panel."
            )
    useful = two_groups_have(request.question, varies)
    if useful.all():
        return sample
    kept, idle = np.flatnonzero(useful[codes]), np.bincount(codes)[~useful]
    why = "of a single row" if idle.max() == 1 else "with a single row or a constant variable"
    note = (
        f"Left out {counted(sample.n - len(kept), 'row')}: “{strata}” has "
        f"{counted(len(idle), 'group')} {why} ({named(np.array(labels)[~useful].tolist())}). "
        "Such a group says nothing about dependence."
    )
    if len(kept) < (needed := fewest_rows(request.depth)):
        raise InputError(
            f"Too few rows: depth {request.depth} needs at least {needed:,}, and "
            f"{len(kept):,} are left. {note} Adjust for larger groups."
        )
    return replace(sample.subset(kept), notes=(*sample.notes, note))
