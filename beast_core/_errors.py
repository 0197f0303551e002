"""The one error that users see, and the checks of options that raise it."""

import math
from collections.abc import Iterable, Sequence
from numbers import Integral, Real
from typing import Any

import numpy as np

from beast_core._types import Seed


class InputError(ValueError):
    """The data or an option cannot be used. The message says why, and what to do.

    Attributes
    ----------
    plain : str
        The same without names from Python, for people who do not write the call themselves.
    """

    def __init__(self, *message: object, plain: str | None = None) -> None:
        super().__init__(*message)
        self.plain = plain or str(self)


def _out_of_range(name: str, wanted: str, value: object) -> InputError:
    rest = f"must be {wanted}, not {value!r}."
    words = name.replace("n_", "number of ", name.startswith("n_")).replace("_", " ")
    return InputError(f"{name} {rest}", plain=f"The {words} {rest}")


def check_whole(name: str, value: object, low: int, high: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        raise _out_of_range(name, f"a whole number from {low:,} to {high:,}", value)
    return int(value)


def check_real(name: str, value: object, low: float, high: float) -> float:
    number = float(value) if isinstance(value, Real) and not isinstance(value, bool) else math.nan
    if not low <= number <= high:
        raise _out_of_range(name, f"a number from {low:g} to {high:g}", value)
    return number


def check_choice(name: str, value: object, choices: Sequence[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}.")
    return value


def one_or_several(name: str, value: object) -> list[Any]:
    if isinstance(value, np.ndarray):
        value = value.tolist()
    values = list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    if not values:
        raise InputError(f"{name} is empty. Give at least one value.")
    return values


def check_rng(rng: Seed) -> np.random.Generator:
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise InputError(
            f"rng must be None, a whole number from 0 up or a NumPy Generator, not {rng!r}."
        ) from None


def check_seed(rng: Seed) -> int:
    """The one number that a test takes from the caller's generator."""
    return int(check_rng(rng).integers(2**63))


def check_level(name: str, value: object) -> float:
    if (level := check_real(name, value, 0, 1)) in (0, 1):
        raise InputError(f"{name} must lie between 0 and 1, such as 0.05, not {value!r}.")
    return level
