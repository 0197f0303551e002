"""Known margins: each value's place under the distribution that the caller states."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from beast_core._errors import InputError
from beast_core._sample.variable import Variable
from beast_core._types import Floats

OneCdf: TypeAlias = str | Callable[[Any], Any]
Cdf: TypeAlias = OneCdf | Sequence[OneCdf]

_GRID_POINTS = 1025


@dataclass(frozen=True, eq=False)
class Margin:
    """F at each row, and on a grid, which places a cut that has no row near it."""

    uniform: Floats
    grid: Floats
    grid_uniform: Floats


def make_margins(variables: Sequence[Variable], cdf: Cdf) -> tuple[Margin, ...]:
    each = list(cdf) if isinstance(cdf, list | tuple) else [cdf] * len(variables)
    if len(each) != len(variables):
        raise InputError(
            f"cdf has {len(each)} entries for {len(variables)} columns. "
            "Give one for all columns, or one for each."
        )
    return tuple(map(_margin, variables, each))


def _margin(variable: Variable, cdf: object) -> Margin:
    if variable.kind != "number":
        raise InputError(
            f"Column “{variable.name}” does not hold numbers, so it cannot be compared with a "
            "continuous distribution. Choose a numeric column."
        )
    values = variable.values.astype(float)
    if isinstance(cdf, str) and cdf == "uniform":
        check_range(variable.name, values, 0, 1)
        ends = np.array([0.0, 1.0])
        return Margin(values, ends, ends)
    if not callable(cdf):
        raise InputError(
            f"cdf must be 'uniform' or a function such as scipy.stats.norm(0, 1).cdf, not {cdf!r}."
        )
    finite = values[np.isfinite(values)]
    grid = np.linspace(finite.min(), finite.max(), _GRID_POINTS) if finite.size else finite
    points = np.concatenate([values, grid])
    uniform = _evaluate(cdf, points, variable.name)
    return Margin(uniform[: len(values)], grid, uniform[len(values) :])


def check_range(name: str, values: Floats, low: float, high: float) -> None:
    outside = values[(values < low) | (values > high)]
    if outside.size:
        raise InputError(
            f"Column “{name}” has values outside [{low:g}, {high:g}], such as {outside[0]:g} "
            f"({outside.size:,} in all), where the stated distribution has none. "
            "Rescale the column, or state another range or distribution."
        )


def _evaluate(cdf: Callable[[Any], Any], points: Floats, name: str) -> Floats:
    try:
        uniform = np.asarray(cdf(points.copy()), dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"The cdf of column “{name}” failed ({error}). It must take an array of numbers."
        ) from error
    if uniform.shape != points.shape or not ((uniform >= 0) & (uniform <= 1)).all():
        raise InputError(
            f"The cdf of column “{name}” must return one probability from 0 to 1 for each value. "
            "Check the function and its parameters."
        )
    if (np.diff(uniform[np.argsort(points)]) < -1e-9).any():
        raise InputError(
            f"The cdf of column “{name}” decreases in places. "
            "Pass the distribution function, not the density."
        )
    return uniform
