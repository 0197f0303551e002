"""The distributions that a column can be compared with."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from beast_core import InputError


@dataclass(frozen=True)
class Distribution:
    title: str
    defaults: dict[str, float]  # by parameter, in SciPy's order


_PLACED = {"loc": 0.0, "scale": 1.0}

# Keyed by SciPy's names.
DISTRIBUTIONS = {
    "uniform": Distribution("Uniform", {"from": 0.0, "to": 1.0}),
    "norm": Distribution("Normal", {"mean": 0.0, "standard deviation": 1.0}),
    "expon": Distribution("Exponential", _PLACED),
    "lognorm": Distribution("Log-normal", {"s": 1.0} | _PLACED),
    "gamma": Distribution("Gamma", {"a": 2.0} | _PLACED),
    "beta": Distribution("Beta", {"a": 2.0, "b": 2.0} | _PLACED),
    "t": Distribution("Student's t", {"df": 5.0} | _PLACED),
    "chi2": Distribution("χ²", {"df": 1.0} | _PLACED),
    "f": Distribution("F", {"dfn": 5.0, "dfd": 10.0} | _PLACED),
    "weibull_min": Distribution("Weibull", {"c": 1.5} | _PLACED),
    "logistic": Distribution("Logistic", _PLACED),
    "laplace": Distribution("Laplace", _PLACED),
    "cauchy": Distribution("Cauchy", _PLACED),
    "gumbel_r": Distribution("Gumbel", _PLACED),
    "pareto": Distribution("Pareto", {"b": 2.0} | _PLACED),
}


def frozen(name: str, parameters: tuple[float, ...]) -> tuple[Any, str]:
    """SciPy's distribution, and the code that makes it."""
    # SciPy takes a uniform's start and width; people think of its two ends.
    given = (parameters[0], parameters[1] - parameters[0]) if name == "uniform" else parameters
    distribution = getattr(scipy.stats, name)(*given)
    if np.isnan(distribution.support()).any():
        rule = "“to” must exceed “from”" if name == "uniform" else "Scale and shapes must exceed 0"
        raise InputError(f"These parameters give no {describe(name, parameters)}. {rule}.")
    return distribution, f"stats.{name}({', '.join(map(repr, given))})"


def describe(name: str, parameters: tuple[float, ...]) -> str:
    distribution = DISTRIBUTIONS[name]
    values = ", ".join(f"{p} {v:g}" for p, v in zip(distribution.defaults, parameters, strict=True))
    return f"{distribution.title} distribution ({values})"
