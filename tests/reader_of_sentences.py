"""Reads an explanation as a person would, and checks each claim against the table."""

import re

import numpy as np
import pandas as pd
from scipy import stats

NUMBER = r"-?[\d,]*\.?\d+(?:e[-+]\d+)?"


def value(text):
    return float(text.replace(",", ""))


def count(text):
    return int(text.replace(",", ""))


class Reader:
    def __init__(self, table, strata=None, cdf=None):
        self.table, self.cdf, self.rough = table, cdf, False
        self.held = strata is not None
        self.strata = pd.Series(0 if strata is None else np.asarray(strata), table.index)

    def side(self, name, phrase):
        """The rows of which "<name> is <phrase>" is true, or None if it is abridged."""
        column = self.table[name]
        if "further" in phrase:
            return None
        self.rough |= "about" in phrase
        phrase = phrase.replace("about ", "")
        if found := re.fullmatch(
            rf"(above|at or above|below) (its|its group's|the) median(?: \(({NUMBER})\))?.*", phrase
        ):
            if found[3]:
                assert abs(value(found[3]) - column.median()) <= stats.iqr(column) / 100
            by_group = column.groupby(self.strata).transform("median")
            median = column.median() if found[2] == "its" else by_group
            return {"above": column.gt, "below": column.lt}.get(found[1], column.ge)(median)
        if found := re.fullmatch(
            r"in percentiles (.*) of its (group|strata|stated distribution)", phrase
        ):
            if found[2] != "stated distribution":
                groups = column.groupby(self.strata)
                places = (100 * (groups.rank() - 0.5) / groups.transform("size")).round(9)
            else:
                places = pd.Series(100 * self.cdf(column), column.index)
            bands = [map(float, band.split("–")) for band in re.split(", | or ", found[1])]
            return np.any([places.between(*band, "neither") for band in bands], axis=0)
        parts = re.split(", | or ", phrase)
        if not pd.api.types.is_numeric_dtype(column) or column.dtype == bool:
            assert set(parts) <= set(column.astype(str))
            return column.astype(str).isin(parts)
        rows = pd.Series(False, column.index)
        for part in parts:
            if part == "above 0":
                rows |= column > 0
                continue
            assert re.fullmatch(rf"(at most |at least |between {NUMBER} and )?{NUMBER}", part), part
            ends = [value(x) for x in re.findall(NUMBER, part)]
            low = -np.inf if part.startswith("at most") else ends[0]
            high = np.inf if part.startswith("at least") else ends[-1]
            rows |= column.between(low, high)
        return rows

    def condition(self, text):
        parts = [text]
        if text.endswith(", or neither"):
            parts = re.fullmatch(r"(.*) and (\w+ is .*), or neither", text).groups()
        sides = [self.side(*part.split(" is ", 1)) for part in parts]
        if any(side is None for side in sides):
            return None
        return np.asarray(sides[0]) == np.asarray(sides[1] if sides[1:] else True)

    def check(self, explanation):
        """The form of the second sentence, or None if that makes no claim that can be counted."""
        text, self.rough = explanation.text.replace("−", "-"), False
        first = re.match(
            r"([\d,]+) of ([\d,]+) rows \((\d+)%\) lie in the (\w+) regions.*?\. ", text
        )
        assert count(first[1]) == (explanation.signs == (1 if first[4] == "unshaded" else -1)).sum()
        assert count(first[2]) == len(self.table)
        claim, _, alone = text[first.end() :].partition(" For ")
        if alone:
            self.picked(explanation, alone)
        for form, pattern in FORMS.items():
            if found := re.fullmatch(pattern, claim):
                return form if getattr(self, form)(*found.groups()) else None
        assert re.match(
            "The rows lean neither|Its cuts (all fall|differ)|.* too intricate", claim
        ), claim
        return None

    def picked(self, explanation, text):
        found = re.fullmatch(r"(.*) alone, which the plots set apart, it is (.*)% against .*", text)
        shares = explanation.values.set_index("value")["share"]
        assert abs(float(found[2]) - 100 * shares[found[1]]) <= 0.5 + 1e-9

    def shares(self, name, phrase, share, rows, where, against):
        cause, effect = self.condition(where), self.side(name, phrase)
        if cause is None or effect is None:
            return False
        # "About" may move a border past one row in 200, and a phrase has up to four.
        effect, moved = np.asarray(effect), self.rough * (len(cause) // 200) * 4
        slack = 0.5 + 1e-9 + 100 * moved / min(cause.sum(), (~cause).sum())
        assert abs(count(rows) - cause.sum()) <= moved
        assert abs(float(share) - 100 * effect[cause].mean()) <= slack
        other, basis = against.split("% ")
        assert (basis != "of the others") == self.held
        wanted = (
            effect[~cause].mean()
            if basis == "of the others"
            else self.expected(cause, effect) / cause.sum()
        )
        assert abs(float(other) - 100 * wanted) <= slack
        return True

    def spread(self, name, more, where, phrase, share, rows, against):
        column, cause = self.table[name].astype(float), self.condition(where)
        if self.strata.nunique() > 1:
            column = (column.groupby(self.strata).rank() - 0.5) / column.groupby(
                self.strata
            ).transform("size")
        assert (stats.iqr(column[cause]) > stats.iqr(column[~cause])) == (more == "more")
        return self.shares(name, phrase, share, rows, where, against)

    def misfit(self, often, what):
        rows = self.condition(what)
        if rows is None:
            return False
        # What the stated distribution predicts for the words themselves, from fresh draws.
        grid = np.linspace(-8, 8, 20_001)
        draws = np.interp(
            np.random.default_rng(0).random((40_000, self.table.shape[1])), self.cdf(grid), grid
        )
        fresh = Reader(pd.DataFrame(draws, columns=self.table.columns), cdf=self.cdf)
        assert abs(fresh.condition(what).mean() - 0.5) < 0.015
        assert (rows.mean() > 0.5) == (often == "more")
        return True

    def expected(self, cause, effect):
        return (
            pd.Series(effect, self.table.index).groupby(self.strata).transform("mean") * cause
        ).sum()


FORMS = {
    "spread": r"(\w+) is (more|less) spread out where (.*): "
    r"it is (.*) in ([\d.]+)% of those ([\d,]+) rows, against (.*)\.",
    "shares": r"(\w+) is (.*) in ([\d.]+)% of the ([\d,]+) rows where (.*), against (.*)\.",
    "misfit": r"It happens (more|less) often than predicted that (.*)\.",
}
