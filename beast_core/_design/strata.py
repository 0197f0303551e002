"""The null of independence within strata: rows are ranked and permuted in their own stratum."""

from dataclasses import replace

import numpy as np
import pandas as pd

from beast_core._design.null import Keywords, Null
from beast_core._design.permutation import Permutation
from beast_core._design.question import Question
from beast_core._errors import InputError
from beast_core._sample.ranks import Ranks, rank_within
from beast_core._sample.sample import Sample, fewest_rows
from beast_core._types import Ints
from beast_core.formatting import counted, named


class Strata(Permutation):
    keywords, plain_rows = ("strata",), False
    shuffle_cost = 4

    def __init__(self, question: Question, sample: Sample) -> None:
        super().__init__(question, sample)
        column = sample.conditions[0].column
        self.held, self.scope = str(column.name), f" within groups of {column.name}"
        codes, labels = pd.factorize(column)
        # By label, so that neither the rows' order nor their values decide what is listed first.
        try:
            order = labels.argsort()
        except TypeError:
            order = labels.astype(str).argsort()
        self._codes, self.stratum_labels = np.argsort(order)[codes], tuple(map(str, labels[order]))
        self._order = np.argsort(self._codes, kind="stable")

    @classmethod
    def of(cls, question: Question, sample: Sample, keywords: Keywords, depth: int) -> Null:
        null = cls(question, sample)
        while (kept := null._informative(depth)) is not null.sample:
            null = cls(question, kept)
        return null

    def _informative(self, depth: int) -> Sample:
        """A stratum in which fewer than two groups vary would only dilute the others."""
        sample, codes = self.sample, self._codes
        first = np.unique(codes, return_index=True)[1][codes]
        varies = np.array([np.bincount(codes, low != low[first]) > 0 for low in sample.smaller])
        for name, where in zip(sample.names, varies, strict=True):
            if not where.any():
                raise InputError(
                    f"Column “{name}” is constant within every group of “{self.held}”, "
                    "so nothing is left to test. Adjust for larger groups, or test another column."
                )
        useful = np.sum([varies[group].any(axis=0) for group in self.question.groups], axis=0) > 1
        if useful.all():
            return sample
        rows, idle = np.flatnonzero(useful[codes]), np.bincount(codes)[~useful]
        labels = [
            label for label, used in zip(self.stratum_labels, useful, strict=True) if not used
        ]
        why = "of a single row" if idle.max() == 1 else "with a single row or a constant variable"
        note = (
            f"Left out {counted(self.n - len(rows), 'row')}: “{self.held}” has "
            f"{counted(len(idle), 'group')} {why} ({named(labels)}). "
            "Such a group says nothing about dependence."
        )
        if len(rows) < fewest_rows(depth):
            raise InputError(
                f"Too few rows: depth {depth} needs at least {fewest_rows(depth):,}, and "
                f"{len(rows):,} are left. {note} Adjust for larger groups."
            )
        return replace(sample.subset(rows), notes=(*sample.notes, note))

    def stratum_rows(self) -> list[Ints]:
        return np.split(self._order, np.cumsum(np.bincount(self._codes))[:-1])

    def stratum_codes(self) -> Ints:
        return self._codes

    def rank(self, variable: int, smaller: Ints, rng: np.random.Generator) -> Ranks:
        return rank_within(smaller, self._codes, rng)

    def _shuffle(self, rng: np.random.Generator, count: int) -> Ints:
        rows = super()._shuffle(rng, count)
        # Sorting by (stratum, random key) shuffles each stratum within its own places.
        rows[:, self._order] = np.argsort(self._codes * self.n + rows, axis=1)
        return rows
