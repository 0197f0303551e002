"""Data in which the hypothesis is true: every question under every null, with and without ties."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from benchmarks.design_cases import NULLS

_Rng: TypeAlias = np.random.Generator
_Column: TypeAlias = Callable[[_Rng, int], Any]
_Case: TypeAlias = Callable[[_Rng, int], tuple[list[Any], dict[str, Any]]]


def _normal(rng: _Rng, n: int) -> Any:
    return rng.normal(size=n)


def _rounded(rng: _Rng, n: int) -> Any:
    return rng.normal(size=n).round()


def _binary(rng: _Rng, n: int) -> Any:
    return rng.permutation(np.arange(n) < 0.15 * n)


def _five_events(rng: _Rng, n: int) -> Any:
    return rng.permutation(np.arange(n) < 5)


def _zeros(rng: _Rng, n: int) -> Any:
    return rng.exponential(size=n) * _binary(rng, n)


def _groups(*shares: float) -> _Column:
    def column(rng: _Rng, n: int) -> Any:
        ends = np.cumsum(shares)[:-1] * n
        return rng.permutation(np.array(list("abcdefghijkl"))[np.searchsorted(ends, range(n))])

    return column


_TWO, _UNEQUAL = _groups(0.75, 0.25), _groups(0.5, 0.3, 0.2)
_RARE = _groups(0.6, 0.24, 0.04, 0.04, 0.04, 0.02, 0.01, 0.01)


def _pair(rng: _Rng, n: int) -> Any:
    return rng.normal(size=(n, 1)) + 0.3 * rng.normal(size=(n, 2))


def _plain(*columns: _Column, **options: Any) -> _Case:
    return lambda rng, n: ([column(rng, n) for column in columns], options)


def _in_strata(size: int | None, *columns: _Column, **options: Any) -> _Case:
    """Strata of one size, or three unequal ones. They differ in location and in spread."""

    def case(rng: _Rng, n: int) -> tuple[list[Any], dict[str, Any]]:
        strata = np.arange(n) // size if size else rng.choice(3, n, p=[0.5, 0.3, 0.2])
        spread = np.where(strata % 3 == 2, 4, 1)
        groups = [column(rng, n) for column in columns]
        for k, group in enumerate(groups):
            if group.dtype.kind == "U":  # a value is more frequent in some strata
                groups[k] = np.where((strata % 3 == 2) & (rng.random(n) < 0.4), "b", group)
            else:
                groups[k] = (group.T * spread + strata % 3).T
        return groups, options | {"strata": strata}

    return case


CASES: dict[str, _Case] = {
    "Continuous": _plain(_normal, _normal),
    "Rounded": _plain(_rounded, _rounded),
    "Zero-inflated": _plain(_zeros, _zeros),
    "Binary": _plain(_binary, _binary),
    "Five events each": _plain(_five_events, _five_events),
    "Two predictors": _plain(_pair, _rounded, depth=2),
    "Two sets": _plain(_pair, _pair, depth=2),
    "Three groups, depth 1": _plain(_normal, _normal, _normal, depth=1),
    "Three groups, tied": _plain(_normal, _rounded, _binary, depth=2),
    "Two unequal groups": _plain(_TWO, _normal),
    "Three unequal groups": _plain(_UNEQUAL, _normal),
    "Rare groups, tied response": _plain(_RARE, _rounded),
    "Rare groups, five events": _plain(_RARE, _five_events),
    "Two categories": _plain(_UNEQUAL, _RARE),
    "Two categories, both full": _plain(_UNEQUAL, _groups(0.4, 0.3, 0.3)),
    "A category among predictors": _plain(
        lambda rng, n: {"g": _UNEQUAL(rng, n), "x": _normal(rng, n)}, _rounded, depth=2
    ),
    "Three groups, two categories": _plain(_UNEQUAL, _RARE, _normal, depth=2),
    "Strata: continuous": _in_strata(None, _normal, _normal),
    "Strata: tied": _in_strata(None, _rounded, _zeros),
    "Strata: two predictors": _in_strata(None, _pair, _normal, depth=2),
    "Strata: two sets": _in_strata(None, _pair, _pair, depth=2),
    "Strata: three groups": _in_strata(None, _normal, _normal, _normal, depth=2),
    "Strata: a category": _in_strata(None, _UNEQUAL, _rounded),
    "Strata: two categories": _in_strata(None, _RARE, _RARE),
    "Strata of 2, depth 1": _in_strata(2, _normal, _normal, depth=1),
    "Strata of 4, tied": _in_strata(4, _rounded, _rounded, depth=2),
    "Strata of 8": _in_strata(8, _normal, _normal),
    "Strata of 8, a category": _in_strata(8, _UNEQUAL, _normal),
    "Fit: one variable": _plain(lambda rng, n: rng.random(n), cdf="uniform"),
    "Fit: two variables": _plain(lambda rng, n: rng.random((n, 2)), cdf="uniform"),
}
# For the options that `benchmarks.designs` leaves out: stages, corrected p-values and other tests.
CASES |= {
    f"Design: {name}": NULLS[name]
    for name in (
        "Adjust: linear",
        "Clusters: pairs",
        "Panel: 10 years",
        "Series: AR 0.5",
        "Series: lags 3, walks",
        "Fit: normal",
        "Fit: rounded normal",
    )
}
