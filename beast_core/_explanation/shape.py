"""The significant interactions together, as one description of the data.

A claim needs two things: a significant interaction of the kind that could show it, and the data's
own curve. The first keeps chance out. The second is needed because one shape has many
interactions: a straight line makes a "cross" significant too.
"""

from itertools import pairwise

import numpy as np
import pandas as pd

from beast_core._design.design import Design
from beast_core._errors import check_level
from beast_core._explanation import phrases
from beast_core._explanation.carriers import carriers_sentence
from beast_core._explanation.correlation import inflation, rank_scores
from beast_core._explanation.curves import Curve, bins_of
from beast_core._explanation.groups import Comparison
from beast_core._inference.result import Result
from beast_core._sample.ranks import midranks
from beast_core._symmetry.statistics import Symmetry
from beast_core._types import Floats, Ints
from beast_core.formatting import capitalised, listed, number

_CLEAR_Z = 2.5
_FLAT = "shows no clear change"
_LONG_FLAT = 0.3  # of the rows
_SLOW = 0.4  # of the other slope
_WIDER = 1.25  # the least ratio of spreads that is worth a word
_TINY_SPREAD = 0.03  # of the whole, below which a curve's own bends pass for noise
_NEIGHBOURS = 2.0  # how much sharing rows adds to the variance of a mean of `_scatter`
_NEAR_BINS = 4
_MOST_VALUES, _FEW_VALUES = 4, 12


def shape_sentence(result: Result, level: float = 0.05) -> str:
    """What the significant interactions say together: the shape, and the variables that carry it.

    It is empty where they allow no such claim.

    Examples
    --------
    >>> from beast_core import beast
    >>> rng = np.random.default_rng(0)
    >>> x = rng.uniform(20, 70, 500)
    >>> shape_sentence(beast(x, rng.normal(-((x - 45) ** 2), 50), rng=0))
    'y rises with x until about 46, then falls.'
    """
    symmetry, question = result._symmetry, result._design.question
    if result.pvalue > check_level("level", level) or len(question.groups) == 1:
        return ""
    if symmetry.design.description.weights:  # its curves are of the rows, not of the population
        return ""
    significant = result.interactions["adjusted_pvalue"].to_numpy() <= level
    indexes = symmetry.distinct[symmetry.by_strength[significant]]
    used = symmetry.sign_changes(indexes) > 0
    by_variables: dict[tuple[int, ...], list[int]] = {}
    for index, row in zip(indexes.tolist(), used, strict=True):
        by_variables.setdefault(tuple(np.flatnonzero(row).tolist()), []).append(index)
    sentences = [carriers_sentence(symmetry, by_variables)] if used.shape[1] > 2 else []
    pair = next((own for own in by_variables if len(own) == 2), None)
    if pair and (shape := _pair(symmetry, pair, np.array(by_variables[pair]))):
        scope = symmetry.design.description.scope.strip()
        sentences.insert(0, capitalised(f"{scope}, {shape}." if scope else f"{shape}."))
    return " ".join(sentences)


def _pair(symmetry: Symmetry, pair: tuple[int, ...], indexes: Ints) -> str:
    x, y = (symmetry.design.sample.variables[j] for j in pair)
    if x.unordered and y.unordered:
        return ""
    if x.unordered or y.kind == "category":
        return _by_group(symmetry, pair[:: 1 if x.unordered else -1], indexes)
    return _Along(symmetry, pair, indexes).sentence()


def _by_group(symmetry: Symmetry, pair: tuple[int, ...], indexes: Ints) -> str:
    group, measured = (symmetry.design.sample.variables[j] for j in pair)
    changes = symmetry.sign_changes(indexes)[:, pair[1]]
    scores, codes = rank_scores(symmetry.design, pair[1]), group.values
    sizes = np.bincount(codes)
    z = np.bincount(codes, scores) / np.sqrt(sizes * (1 - sizes / len(codes)))
    z /= scores.std() * np.sqrt(inflation(symmetry, indexes[0]))
    backed = symmetry.grid.split(indexes[changes == 1])[pair[0]] - 1
    if group.kind == "binary":
        backed = np.array([z.argmax()])[: len(backed)]
    claims: list[str] = []
    for way, word in ((1, "higher"), (-1, "lower")):
        values = [group.categories[k] for k in dict.fromkeys(backed) if way * z[k] > _CLEAR_Z]
        if values:
            more = f" (and {len(values) - _MOST_VALUES} more)" * (len(values) > _MOST_VALUES)
            subject = "it" if claims else group.name
            claims.append(
                f"{word} where {subject} is {phrases.one_of(values[:_MOST_VALUES])}{more}"
            )
    for index in indexes[changes == 2][:1]:
        comparison = Comparison.of(symmetry, symmetry.grid.interaction(index))
        if comparison and (much := comparison.spread(comparison.contrast)):
            claims.append(f"{much} spread out where {comparison.contrast.where}")
    if len(claims) > 1:
        claims[-1] = f"and {claims[-1]}"
    return f"{measured.name} is {', '.join(claims)}" * bool(claims)


class _Along:
    """A response along an ordered variable."""

    def __init__(self, symmetry: Symmetry, pair: tuple[int, ...], indexes: Ints) -> None:
        self._design = design = symmetry.design
        self._pair, (self._x, self._y) = pair, (design.sample.variables[j] for j in pair)
        ranks = design.ranks[pair[0]]
        self._places = (ranks.low + ranks.high) / (2.0 * design.n)
        self._bins, self._inflation = bins_of(self._places), inflation(symmetry, indexes[0])
        scores, self._subject = _response(design, pair[1])
        self._curve = Curve.of(self._bins, scores, self._inflation)
        across, up = symmetry.sign_changes(indexes)[:, pair].T
        # Sign changes along x: of the patterns that set high against low, and ends against middle.
        self._of_level, self._of_spread = across[up % 2 == 1], across[up % 2 == 0]
        # Where covariates still order x, its ends are where they predict it best, which bends.
        held, moved = design.description.held, self._x.name not in design.given.names
        self._may_turn = not held or moved or bool(design.description.strata)

    def sentence(self) -> str:
        level = self._level() if self._of_level.size else ""
        # What was removed from y would count as its spread.
        spread = "" if level and self._design.description.held else self._spread()
        tail = f" with {self._x.name}"
        if level.endswith(tail) and spread.endswith(tail):
            level, spread = f"{level.removesuffix(tail)} and {spread}", ""
        claims = ", and ".join(filter(None, [level, spread]))
        return f"{self._subject} {claims}" * bool(claims)

    def _level(self) -> str:
        curve = self._curve
        steps = np.diff(curve.fit[curve.ends])
        legs = np.sign(steps) * [curve.trend(*leg) for leg in pairwise(curve.ends)]
        is_backed = self._may_turn and self._of_level.max() >= min(len(steps), 3)
        # Of many turns, some may be faint.
        if len(steps) > 1 and is_backed and (legs > _CLEAR_Z).sum() >= min(len(steps), 3):
            return self._turning(curve, ["rises" if step > 0 else "falls" for step in steps])
        if len(steps) == 2 and is_backed and legs[0] > _CLEAR_Z:  # a turn with a faint far side
            word, other = ("rises", "falls") if steps[0] > 0 else ("falls", "rises")
            turn = self._place(*curve.level_with(curve.ends[1]))
            return f"{word} with {self._x.name} until {turn}, then levels off or {other}"
        if abs(trend := curve.trend()) < _CLEAR_Z:
            return ""
        word, name = "rises" if trend > 0 else "falls", self._x.name
        # A significant U without a turn is a bend: one end may be flat, or turn unseen.
        flat = curve.bend() if self._may_turn and 2 in self._of_level else None
        is_long = flat and np.isin(self._bins, range(flat[0], flat[1] + 1)).mean() >= _LONG_FLAT
        if not flat or not is_long or abs(curve.trend(*flat)) > _CLEAR_Z or len(steps) > 1:
            return f"{word}{' overall' * (curve.suspected_turns > 0)} with {name}"
        knee = flat[0] or flat[1]
        first, then = (word, _FLAT) if flat[0] else (_FLAT, word)
        return f"{first} with {name} until {self._place(knee, knee)}, then {then}"

    def _turning(self, curve: Curve, words: list[str]) -> str:
        name, places = self._x.name, [self._place(*curve.level_with(k)) for k in curve.ends[1:-1]]
        unseen = curve.suspected_turns > len(places) + 1
        if len(places) > 2 or (len(places) == 2 and unseen):
            peaks = places[words[0] == "falls" :: 2]
            at = f", with {'peaks' if peaks[1:] else 'a peak'} at {listed(peaks)}"
            is_short = len(peaks) <= _MOST_VALUES and not unseen
            return f"rises and falls repeatedly with {name}{at * is_short}"
        heights = curve.fit[curve.ends]
        if len(places) == 2 and abs(heights[3] - heights[0]) > 1.5 * abs(heights[2] - heights[1]):
            turn = "rise" if words[1] == "rises" else "fall"
            return f"{words[0]} overall with {name}, but for a {turn} from {' to '.join(places)}"
        if len(places) == 2:
            middle = f"{words[1]} until {places[1]}, then {words[2]} again"
            return f"{words[0]} with {name} until {places[0]}, {middle}"
        first, second = (" slowly" * slow for slow in self._slow(curve))
        return f"{words[0]}{first} with {name} until {places[0]}, then {words[1]}{second}"

    def _slow(self, curve: Curve) -> tuple[bool, bool]:
        """Whether each side of one turn is much less steep than the other, in x's own units."""
        if self._x.categories or self._design.description.strata:
            return False, False
        centres = [self._centre(k, k) for k in curve.ends]
        with np.errstate(all="ignore"):
            first, second = np.abs(np.diff(curve.fit[curve.ends]) / np.diff(centres))
        return bool(first < _SLOW * second), bool(second < _SLOW * first)

    def _spread(self) -> str:
        x, y, design = self._x, self._y, self._design
        has_spread = y.kind == "number" and design.sample.distinct[self._pair[1]] > _MOST_VALUES
        has_spread &= self._subject == y.name and len(self._curve.ends) <= 4
        if not (self._of_spread.size and has_spread and self._may_turn):
            return ""
        values = (
            rank_scores(design, self._pair[1])
            if design.description.held
            else y.values.astype(float)
        )
        along = self._places if design.description.strata else x.values.astype(float)
        if max(np.abs(along).max(), np.abs(values).max()) > 1e150:  # too large to subtract
            return ""
        scatter, widening = np.abs(values - np.median(values)), self._inflation
        if self._of_level.size or abs(self._curve.trend()) > _CLEAR_Z or self._curve.ends[2:]:
            scatter = _scatter(along, values, np.argsort(design.ranks[self._pair[0]].rank))
            widening *= _NEIGHBOURS
        thirds = bins_of(self._places, 3)
        curve = Curve.of(thirds, midranks(scatter), widening)
        usual = pd.Series(scatter).groupby(thirds).median().to_numpy()

        def is_wider(k: int, other: int, z: float) -> bool:
            clear = curve.means[k] - curve.means[other] > z * np.hypot(*curve.errors[[k, other]])
            least = max(
                _WIDER * usual[other], _TINY_SPREAD * np.ptp(np.quantile(values, [0.25, 0.75]))
            )
            return bool(clear and usual[k] > least)

        for words, pairs in (("most", [(1, 0), (1, -1)]), ("least", [(0, 1), (-1, 1)])):
            if self._of_spread.max() > 1 and all(is_wider(*pair, _CLEAR_Z) for pair in pairs):
                return f"is {words} spread out at middle values of {x.name}"
        is_steady = not Curve.of(self._bins, midranks(scatter), widening).ends[2:]
        for words, pair in (("spreads out", (-1, 0)), ("becomes less spread out", (0, -1))):
            if is_steady and is_wider(*pair, _CLEAR_Z + 0.5):
                return f"{words} with {x.name}"
        return ""

    def _centre(self, first: int, last: int) -> float:
        rows = (self._bins >= first) & (self._bins <= last)
        values = self._places if self._design.description.strata else self._x.values
        return float(np.quantile(values[rows], 0.5, method="lower"))

    def _place(self, first: int, last: int) -> str:
        """The middle of these bins, no more exactly than a curve can tell."""
        x, centre = self._x, self._centre(first, last)
        if self._design.description.strata:
            return f"about percentile {5 * round(20 * centre)} of its group"
        if x.categories:
            return x.show(centre)
        if x.kind == "number" and self._design.sample.distinct[self._pair[0]] <= _FEW_VALUES:
            return f"about {number(int(centre) if centre.is_integer() else centre)}"
        if x.kind != "number" or not np.isfinite(centre):
            return f"about {x.show(int(centre) if x.kind != 'number' else centre)}"
        spread = self._centre(min(last + 1, self._bins.max()), last + _NEAR_BINS)
        spread -= self._centre(first - _NEAR_BINS, max(first - 1, 0))
        spread = min(spread, 10 * abs(centre) or np.inf)
        return f"about {phrases.rough(centre, spread if np.isfinite(spread) else 0, 4)}"


def _response(design: Design, j: int) -> tuple[Floats, str]:
    """Its scores and its name. Where most rows have the lowest value, ranks show who leaves it."""
    y, units = design.sample.variables[j], f"{design.description.unit}s"
    if y.unordered:
        return rank_scores(design, j), f"the share of {units} with {y.name} “{y.categories[-1]}”"
    above = y.values > y.values.min()
    if y.kind != "number" or above.mean() >= 0.5 or y.name not in design.given.names:
        return rank_scores(design, j), y.name
    scores = above - design.predicted(above.astype(float), j)
    return scores, f"the share of {units} with {y.name} above {y.show(y.values.min())}"


def _scatter(x: Floats, y: Floats, order: Ints) -> Floats:
    """Each row's distance from the line through its two neighbours, which no trend affects.

    Gasser, Sroka and Jennen-Steinmetz (1986).
    """
    x, y = x[order], y[order]
    gap = x[2:] - x[:-2]
    left = np.divide(x[2:] - x[1:-1], gap, out=np.full(len(gap), 0.5), where=gap > 0)
    off = np.abs(left * y[:-2] + (1 - left) * y[2:] - y[1:-1])
    scatter = np.empty(len(x))
    scatter[order] = np.pad(off / np.sqrt(left**2 + (1 - left) ** 2 + 1), 1, mode="edge")
    return scatter
