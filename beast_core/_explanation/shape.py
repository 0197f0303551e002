"""The finding in the data's own units. Every number is one of the response curve's."""

import math
from itertools import pairwise

import numpy as np

from beast_core._curve.bins import ALL_NAMED, FEW_VALUES
from beast_core._curve.curve import Curve, quantiles
from beast_core._curve.of_result import Pair, pair_of
from beast_core._errors import check_level
from beast_core._explanation.effect import interval
from beast_core._inference.result import Result
from beast_core._sample.variable import Variable
from beast_core._types import Floats
from beast_core.formatting import capitalised, counted, listed, number, quoted, some

_VAGUE = 2  # times the usual width of the band. Such a bin is not named for its chance extreme
_FAR_TAILS = 300  # rows, from which the 1st and 99th percentiles rest on more than a row or two
_MONTH = 30 * 86_400e6  # microseconds, beyond which the time of day is of no interest


def shape_sentence(result: Result, level: float = 0.05) -> str:
    """The finding in numbers: the ends of `response_curve`, and the turns that its band confirms.

    It is empty without evidence, and where the strongest pattern takes more than two variables.

    Examples
    --------
    >>> from beast_core import beast
    >>> rng = np.random.default_rng(0)
    >>> x = rng.uniform(20, 70, 500).round()
    >>> shape_sentence(beast(x, rng.normal(700 - (x - 45) ** 2, 50), rng=0))
    'Median y rises from 149 at x = 22 to 711 at 45, and falls to 116 at 69.'
    """
    if result.pvalue > check_level("level", level):
        return ""
    if len(result._design.question.groups) == 1:
        return result._design.question.finding(result._design.whole) or _misfit(result)
    variables, of_level, of_spread = _evidence(result, level)
    if variables is None:
        return ""
    pair = pair_of(result, variables)
    if of_spread and not of_level and _differs_most_in_spread(pair):
        claim = spread_claim(pair)
    else:
        claim = level_claim(pair)
    description = result._design.description
    if description.part:
        return f"{capitalised(description.scope.strip())}, {claim}."
    held = list(description.covariates)
    if description.orders:
        held += ["the trend", "the recent past"]
    elif description.place:
        held.append("the neighbouring sites")
    if held:
        return f"Adjusted for {some(held)}, {claim}."
    return f"{claim[0].upper()}{claim[1:]}."


def shown_pair(result: Result, level: float) -> tuple[int, int] | None:
    """The two variables of which the sentence speaks, or would."""
    return _evidence(result, level)[0] if len(result._design.question.groups) > 1 else None


def _evidence(result: Result, level: float) -> tuple[tuple[int, int] | None, bool, bool]:
    """The strongest pair, and whether it has significant patterns of level and of spread."""
    symmetry = result._symmetry
    significant = result.interactions["adjusted_pvalue"].to_numpy() <= level
    changes = symmetry.sign_changes(symmetry.distinct[symmetry.by_strength[significant]])
    is_pair = (changes > 0).sum(axis=1) == 2
    if not is_pair[:1].any():
        return ((0, 1) if changes.shape[1] == 2 else None), False, False
    changes = changes[is_pair]
    j, k = np.flatnonzero(changes[0]).tolist()
    is_turned = k in symmetry.grid.categories and j not in symmetry.grid.categories
    cuts = changes[(changes[:, j] > 0) & (changes[:, k] > 0), j if is_turned else k]
    # An odd number of cuts sets high values against low ones, and an even one ends against middle.
    return (j, k), bool((cuts % 2 == 1).any()), bool((cuts % 2 == 0).any())


def level_claim(pair: Pair) -> str:
    """As in "median y rises from 2 at x = 1 to 5 at 9"."""
    curve, weighted = pair.curve, "weighted " if pair.relation.weights is not None else ""
    subject = f"{'' if pair.holds is None else 'the '}{weighted}{pair.y_title}"
    ends = [] if pair.x.unordered else _with_ends(curve)
    if not ends:  # the band confirms no direction, so there is no verb
        named = _named_bins(pair, curve.estimate, curve.shape_high - curve.shape_low)
        return f"{subject} is {listed(_anchors(pair, curve, named, curve.estimate))}"

    def verb(first: int, last: int) -> str:
        return "rises" if curve.estimate[last] > curve.estimate[first] else "falls"

    def words(*bins: int) -> list[str]:
        return _anchors(pair, curve, list(bins), curve.estimate)

    first, last, legs = ends[0], ends[-1], list(pairwise(ends))
    against = [leg for leg in legs if verb(*leg) != verb(first, last)]
    sizes = [abs(curve.estimate[b] - curve.estimate[a]) for a, b in [(first, last), *against]]
    if len(legs) > 2 and sizes[0] > max(sizes[1:]):
        back = against[int(np.argmax(sizes[1:]))]
        start, end, before, after = words(first, last, *back)
        turn = verb(*back).removesuffix("s")
        which = f"a {turn}" if len(against) == 1 else f"{len(against)} {turn}s, the largest"
        overall = f"{subject} {verb(first, last)} from {start} to {end}"
        return f"{overall}, with {which} from {before} to {after}"
    if len(legs) > 3:
        low, high = words(*(pick(ends, key=curve.estimate.__getitem__) for pick in (min, max)))
        return f"{subject} turns {len(legs) - 1} times, between {low} and {high}"
    # An end of the curve that the band does not set apart from its turn gets no verb.
    named = ends if len(legs) > 2 else sorted({0, *ends, len(curve.estimate) - 1})
    anchors = dict(zip(named, words(*named), strict=True))
    clauses = [f"{verb(*leg)} to {anchors[leg[1]]}" for leg in legs]
    clauses[0] = f"{verb(*legs[0])} from {anchors[first]} to {anchors[ends[1]]}"
    if named[0] < first:
        clauses.insert(0, f"is {anchors[named[0]]}")
    if named[-1] > last:
        clauses.append(f"is {anchors[named[-1]]}")
    if len(clauses) > 1:
        clauses[-1] = f"and {clauses[-1]}"
    return f"{subject} {', '.join(clauses)}"


def _with_ends(curve: Curve) -> list[int]:
    """The confirmed turns, between the first and the last bin where the band confirms those too."""
    turns = curve.turns()
    if not turns:
        return []
    for place, neighbour, end in ((0, 1, 0), (-1, -2, len(curve.estimate) - 1)):
        is_peak = curve.estimate[turns[place]] > curve.estimate[turns[neighbour]]
        pair = (end, turns[neighbour]) if is_peak else (turns[neighbour], end)
        if curve.is_above(*pair):
            turns[place] = end
    # A reader takes a named peak for the highest point, so that one is named if it is confirmed.
    for place in range(1, len(turns) - 1):
        before, after = turns[place - 1], turns[place + 1]
        way = 1 if curve.estimate[turns[place]] > curve.estimate[before] else -1
        confirmed = [
            k
            for k in range(before + 1, after)
            if all(curve.is_above(*(k, end)[::way]) for end in (before, after))
        ]
        turns[place] = max(confirmed, key=lambda k: way * curve.estimate[k], default=turns[place])
    return turns


def _named_bins(pair: Pair, heights: Floats, doubts: Floats) -> list[int]:
    """All of a few. Of many, the lowest and the highest."""
    named = list(range(len(heights)))
    if len(named) > ALL_NAMED:
        clear = np.flatnonzero(doubts <= _VAGUE * np.median(doubts))
        named = sorted(clear[np.argsort(heights[clear], kind="stable")[[0, -1]]].tolist())
    return sorted(named, key=heights.__getitem__) if pair.x.unordered else named


def _differs_most_in_spread(pair: Pair) -> bool:
    """Rows that are only shifted gather in a tail too, so the pattern alone does not settle it."""
    if pair.holds is not None or pair.curve.turns():
        return False
    return bool(np.ptp(_spans(pair)) >= np.ptp(pair.thirds.estimate))


def _spans(pair: Pair) -> Floats:
    """The interquartile range in each third of x, or in each group."""
    curve, weights = pair.thirds, pair.relation.row_weights
    rows = [curve.bins == k for k in range(len(curve.estimate))]
    quartiles = [quantiles(curve.adjusted[r], np.array([0.25, 0.75]), weights[r]) for r in rows]
    return np.diff(quartiles)[:, 0]


def spread_claim(pair: Pair) -> str:
    curve, spans = pair.thirds, _spans(pair)
    named = _named_bins(pair, spans, 1 / np.sqrt(np.bincount(curve.bins)))
    anchors = _anchors(pair, curve, named, spans, is_span=True)
    return f"the middle half of {pair.y.name} spans {listed(anchors)}"


def _anchors(
    pair: Pair, curve: Curve, bins: list[int], heights: Floats, is_span: bool = False
) -> list[str]:
    """Each as in "75 at age = 20". Only the first names x."""
    chosen = heights[bins]
    values = _shown(_of_spans(pair.y), chosen) if is_span else estimates_as_text(pair, chosen)
    x, places = pair.x, pair.x.values[curve.middle_rows[bins]]
    anchors, texts = [], _places(x, curve, bins)
    for k, (value, place, text) in enumerate(zip(values, places, texts, strict=True)):
        if pair.departure is not None:
            side = f"{text.lstrip('−')}{pair.departure} {'below' if place < 0 else 'above'}"
            anchors.append(
                f"{value} at {side}" if k else f"{value} where {x.name} is {side} expected"
            )
        elif x.categories:
            anchors.append(f"{value} where {'it' if k else x.name} is {text}")
        else:
            anchors.append(f"{value} at {text}" if k else f"{value} at {x.name} = {text}")
    return anchors


def estimates_as_text(pair: Pair, estimates: Floats) -> list[str]:
    return _shown(pair.y, estimates) if pair.holds is None else _percents(estimates)


def _places(x: Variable, curve: Curve, bins: list[int]) -> list[str]:
    """Each bin's median of x. Among few values that would pass for one group, so both ends."""
    if not x.categories and np.count_nonzero(np.bincount(x.smaller())) > FEW_VALUES:
        return _shown(x, x.values[curve.middle_rows[bins]])
    members = [x.values[curve.bins == k] for k in bins]
    texts = _shown(x, np.array([(values.min(), values.max()) for values in members]).ravel())
    texts = list(map(quoted, texts)) if x.categories else texts
    ends = zip(texts[::2], texts[1::2], strict=True)
    return [low if low == high else f"{low}\N{EN DASH}{high}" for low, high in ends]


def _of_spans(variable: Variable) -> Variable:
    """What can show a difference between two of its values."""
    kind = "number" if variable.kind == "number" else "duration"
    return Variable(variable.name, variable.values, kind, unit=variable.unit)  # type: ignore[arg-type]


def _shown(variable: Variable, values: Floats) -> list[str]:
    """To three digits, or as many more as tell them apart."""
    finite = values[np.isfinite(values.astype(float))].astype(float)
    span = float(np.ptp(finite / 2)) * 2 if len(finite) else 0
    if variable.kind == "number":
        ratio = np.abs(finite).max() / span if span else 1
        digits = int(np.clip(math.ceil(math.log10(ratio)) + 2, 3, 15))
        return [number(value, digits) for value in values.tolist()]
    if variable.categories:
        return [variable.show(value) for value in values]
    second = 1e9 if variable.unit == "ns" else 1e6
    if span > 100 * second or not span:
        values = (values / second).round() * second
    texts = [variable.show(value) for value in values]
    is_long = variable.kind == "date" and span * 1e6 / second > _MONTH
    return [text.partition(" ")[0] if is_long else text for text in texts]


def _percents(shares: Floats) -> list[str]:
    """With a decimal near 0 and 100, and where that tells them apart."""
    is_close = len({round(100 * share) for share in shares}) < len(set(shares.tolist()))
    texts = []
    for percent in (100 * shares).tolist():
        is_fine = is_close or 0 < percent < 9.5 or 99 < percent < 100
        digits = 2 if 0 < min(percent, 100 - percent) < 0.05 else int(is_fine)
        texts.append(f"{percent:.{digits}f}".removesuffix(".0") + "%")
    return texts


def _misfit(result: Result) -> str:
    """One variable's tails and middle, against those of a fitted distribution."""
    design = result._design
    variable, fits = design.given.variables[0], design.description.fits
    if len(design.ranks) > 1 or not fits:
        return ""
    tail, names = (0.01, "1st") if result.n >= _FAR_TAILS else (0.05, "5th")
    shares = np.array([tail, 0.5, 1 - tail])
    expected = fits[0].family.scipy.ppf(shares, *fits[0].parameters)
    seen = _shown(variable, np.append(quantiles(variable.values.astype(float), shares), expected))
    return (
        f"The {names}, 50th and {100 * (1 - tail):.0f}th percentiles of {variable.name} are "
        f"{listed(seen[:3])}, where the fitted distribution has {listed(seen[3:])}."
    )


def units_of(result: Result) -> str:
    """What its `n` counts: rows, subjects or periods."""
    return f"{result._design.description.unit}s"


def evidence_line(result: Result) -> str:
    """The verdict in short, to stand under `shape_sentence`."""
    design = result._design
    # The sentence above names two variables. Any other question needs saying.
    is_pair = design.question.group_sizes == (1, 1)
    what = "of dependence" if is_pair else design.question.claim(design.given.names)
    units = counted(result.n, design.description.unit)
    return f"Evidence {what}{result._scope}: {result.format_pvalue()}, {units}."


def allowed_sentence(result: Result) -> str:
    """How large an effect the data still allow, for a result without evidence."""
    design = result._design
    units = counted(result.n, design.description.unit)
    if len(design.ranks) != 2 or len(design.question.groups) != 2:
        strongest = result.interactions.iloc[0]
        label = type(result.interaction).from_label(str(strongest.name))
        most = max(map(abs, interval(result, label, float(strongest["effect"]))))
        return (
            f"With {units}, a pattern's regions could still hold up to "
            f"{number(50 * most, 2)} percentage points more of them than chance gives."
        )
    pair = pair_of(result, (0, 1))
    curve = pair.thirds
    above, below = curve.shape_high - curve.estimate, curve.estimate - curve.shape_low
    gaps = np.subtract.outer(curve.estimate, curve.estimate) + np.hypot.outer(above, below)
    most = float(gaps[~np.eye(len(gaps), dtype=bool)].max(initial=0))
    if not 0 < most < np.inf:
        return f"With {units}, the data cannot bound a difference in the {pair.y_title}."
    if pair.holds is not None:
        amount = f"{number(100 * most, 2)} percentage points"
    else:
        (amount,) = _shown(_of_spans(pair.y), np.array([most]))
    between = "the groups of" if pair.x.unordered else "low, middle and high"
    if not pair.x.unordered and len(gaps) == 2:
        between = "low and high"
    return (
        f"With {units}, the {pair.y_title} could still differ by up to {amount} between "
        f"{between} {pair.x_title}."
    )
