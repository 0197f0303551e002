"""The keywords that choose a design. Every test takes them, and `beast` describes them."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypedDict, TypeVar

from beast_core._design.known_margins import Cdf
from beast_core._types import Data

P = ParamSpec("P")
T = TypeVar("T")


class DesignKeywords(TypedDict, total=False):
    cdf: Cdf | None
    family: str | None
    centre: Data
    strata: Data
    adjust: Data
    cluster: Data
    time: Data
    season: int | None
    lags: int | None
    place: Data
    weights: Data


def takes_design_keywords(function: Callable[P, T]) -> Callable[P, T]:
    """Spells `**design` out in the signature, so that `help` lists it and a typo is refused."""
    signature = inspect.signature(function)
    groups, *options, _ = signature.parameters.values()
    design = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None)
        for name in DesignKeywords.__annotations__
    ]
    signature = signature.replace(parameters=[groups, *design, *options])

    @wraps(function)
    def checked(*args: P.args, **kwargs: P.kwargs) -> T:
        signature.bind(*args, **kwargs)
        return function(*args, **kwargs)

    checked.__dict__["__signature__"] = signature
    return checked
