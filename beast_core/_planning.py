"""A function's plan, from the arguments that the function itself would get."""

import inspect
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

from beast_core._drivers import drivers
from beast_core._errors import InputError
from beast_core._inference import adaptive, beast, max_bet, sensitivity, within_strata
from beast_core._inference.plan import Plan
from beast_core._other_tests import comparison
from beast_core._screening import screen

P = ParamSpec("P")
T = TypeVar("T")

_PLANNERS: dict[Callable[..., Any], Callable[..., Plan[Any]]] = {
    beast.beast: beast.plan_beast,
    beast.BeastResult.with_threshold: beast.plan_threshold,
    adaptive.adaptive_beast: adaptive.plan_adaptive,
    max_bet.max_bet: max_bet.plan_max_bet,
    sensitivity.sensitivity: sensitivity.plan_sensitivity,
    within_strata.within_strata: within_strata.plan_within_strata,
    comparison.other_tests: comparison.plan_other_tests,
    screen.screen: screen.plan_screen,
    drivers.drivers: drivers.plan_drivers,
}


def plan(function: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Plan[T]:
    """Check a call and forecast its time, without yet doing the long part of it.

    `function` is a test, `BeastResult.with_threshold`, `sensitivity`, `within_strata`,
    `other_tests`, `screen` or `drivers`, and the other arguments are its own. A test's plan ranks
    the rows, which `run` does not repeat.

    Examples
    --------
    >>> from beast_core import beast
    >>> planned = plan(beast, range(64), range(64), rng=0)
    >>> planned.seconds < 1, planned.choices["subsampling"], planned.run().pvalue
    (True, 'random', 0.001)
    """
    if function not in _PLANNERS:
        raise InputError(f"function must be one of {', '.join(f.__name__ for f in _PLANNERS)}.")
    call = inspect.signature(function).bind(*args, **kwargs)
    call.apply_defaults()
    return _PLANNERS[function](**call.arguments)
