"""A family of distributions: how it is fitted to columns, and how it makes new ones."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy
from scipy import special

from beast_core._errors import InputError
from beast_core._sample.variable import Variable
from beast_core._types import Floats
from beast_core.formatting import number, quoted

_CLEAR_GAIN = 0.5  # in log-likelihood, which is a parameter that is off by its standard error
# The first fit's range must hold the extreme values strictly, or their likelihood is 0.
_HAIR = 1e-7
_IMPOSSIBLE = 1e300  # stands for an infinite misfit, which an optimiser cannot subtract

_TITLES = {
    "norm": "a normal",
    "expon": "an exponential",
    "lognorm": "a log-normal",
    "t": "a t",
    "chi2": "a χ²",
    "f": "an F",
    "weibull_min": "a Weibull",
    "laplace": "a Laplace",
    "cauchy": "a Cauchy",
    "gumbel_r": "a Gumbel",
    "pareto": "a Pareto",
}


@dataclass(frozen=True)
class Family:
    """Fitted by maximum likelihood. It holds a name, so that a result can be pickled."""

    name: str

    @classmethod
    def of(cls, family: Any) -> "Family":
        name = family if isinstance(family, str) else getattr(family, "name", "")
        if not isinstance(getattr(scipy.stats, str(name), None), scipy.stats.rv_continuous):
            raise InputError(
                f"family must name a continuous distribution of SciPy, such as 'norm', not "
                f"{family!r}. For a distribution with stated parameters, use cdf."
            )
        return cls(name)

    @property
    def scipy(self) -> Any:
        return getattr(scipy.stats, self.name)

    @property
    def title(self) -> str:
        return f"{_TITLES.get(self.name, f'a {self.name}')} distribution"

    @property
    def fixed(self) -> dict[str, float]:
        """An end that is fitted together with a shape has no regular estimate, so it stays."""
        has_end = np.isfinite([self.scipy.a, self.scipy.b])
        if not self.scipy.shapes or not has_end.any():
            return {}
        return {"floc": 0, "fscale": 1} if has_end.all() else {"floc": 0}

    def check(self, variable: Variable) -> None:
        values, name = variable.values, quoted(variable.name)
        if variable.kind != "number" or not np.abs(values.astype(float)).max() < 1e150:
            what = "holds infinite or huge" if variable.kind == "number" else "does not hold"
            raise InputError(
                f"Column {name} {what} numbers, so no distribution can be fitted to it. "
                "Choose another column."
            )
        if np.ptp(floats := values.astype(float)) < max(1e-12 * np.abs(floats).max(), 1e-100):
            raise InputError(
                f"Column {name} varies too little for a distribution to be fitted. Rescale it, "
                "or subtract a typical value."
            )
        if (outside := values[~self.holds(floats)]).size:
            raise InputError(
                f"Column {name} has values that {self.title} cannot take, such as "
                f"{number(outside[0])} ({outside.size:,} in all). Choose another distribution."
            )

    def holds(self, values: Floats) -> Any:
        """Whether each value is within the ends that no parameter moves."""
        ends = np.array([self.scipy.a, self.scipy.b] if self.fixed else [-np.inf, np.inf])
        if "fscale" not in self.fixed:
            ends = np.where(np.isfinite(ends) & (ends * [1, -1] >= 0), 0, [-np.inf, np.inf])
        return (values > ends[0]) & (values < ends[1])

    def fit(self, values: Floats) -> tuple[float, ...]:
        """Shapes, location and scale; NaN if the fit fails."""
        with np.errstate(all="ignore"):
            try:
                # The optimiser starts from, and stops at, values of about 1.
                centre = 0 if self.fixed else np.median(values)
                size = 1 if "fscale" in self.fixed else _usual_size(values - centre)
                *shapes, loc, scale = self.scipy.fit((values - centre) / size, **self.fixed)
            except (RuntimeError, ValueError):
                return (np.nan,) * int(self.scipy.numargs + 2)
        return tuple(map(float, (*shapes, centre + size * loc, size * scale)))

    def is_maximum(self, values: Floats, parameters: tuple[float, ...]) -> bool:
        """Whether a second optimiser, started there, finds no clearly higher likelihood.

        SciPy returns wherever its search stopped, and any test would reject such a fit.
        """
        *shapes, location, scale = parameters
        with np.errstate(all="ignore"):
            free = [True] * len(shapes) + [name not in self.fixed for name in ("floc", "fscale")]
            # A fitted end lies on a value, and rounding must not put that value outside.
            start = np.array([*shapes, -_HAIR * free[-2], 1 + 2 * _HAIR * free[-1]])
            scaled = (values - location) / scale

            def misfit(moved: Floats) -> float:
                tried = start.copy()
                tried[free] = moved
                return float(min(self.scipy.nnlf(tried, scaled), _IMPOSSIBLE))

            if not (found := misfit(start[free])) < _IMPOSSIBLE:
                return False
            best = scipy.optimize.minimize(misfit, start[free], method="Nelder-Mead")
        return bool(found - best.fun < _CLEAR_GAIN)

    def describe(self, parameters: tuple[float, ...]) -> str:
        shapes = (self.scipy.shapes or "").replace(",", " ").split()
        names = [*(f"shape {name} =" for name in shapes), "location", "scale"]
        if self.name == "norm":
            names = ["mean", "standard deviation"]
        *others, location, scale = parameters
        location *= abs(location) > 1e-12 * scale  # the mean of residuals is 0, but for rounding
        pairs = zip(names, (*others, location + 0.0, scale), strict=True)
        return ", ".join(f"{name} {number(value, 4)}" for name, value in pairs)

    def probabilities(self, tables: Floats) -> Floats:
        """Fit each of (tables, n, columns), and place its rows from 0 to 1."""
        if self.name == "norm":
            return np.asarray(special.ndtr(whitened(tables)))
        fits = np.array([[self.fit(column) for column in table.T] for table in tables])
        with np.errstate(all="ignore"):
            # A failed fit puts all rows in one cell, which counts against the data's evidence.
            places: Floats = self.scipy.cdf(tables, *np.moveaxis(fits, -1, 0)[:, :, None])
        return np.nan_to_num(places)


def _usual_size(deviations: Floats) -> float:
    """A mean would follow the largest value of a heavy tail, and shrink all others to nothing."""
    sizes = np.abs(deviations)
    return float(np.median(sizes[sizes > 0]))


def whitened(tables: Floats) -> Floats:
    """Each column less its regression on the earlier ones, with spread 1."""
    columns: Floats = tables - tables.mean(axis=-2, keepdims=True)
    for j in range(columns.shape[-1]):
        earlier = columns[..., j : j + 1]
        earlier /= np.maximum(earlier.std(axis=-2, keepdims=True), 1e-300)
        columns[..., j + 1 :] -= earlier * (earlier * columns[..., j + 1 :]).mean(
            axis=-2, keepdims=True
        )
    return columns
