"""Data for the designs beyond plain rows: nulls and alternatives."""

from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from scipy import signal, spatial, stats

from beast_ui import load_example

Rng: TypeAlias = np.random.Generator
Table: TypeAlias = tuple[list[Any], dict[str, Any]]  # the groups, and the design's keywords
Case: TypeAlias = Callable[[Rng, int], Table]

_LETTERS = np.array(list("abcdefgh"))


def confounded(pair: Callable[..., tuple[Any, ...]], covariates: int = 1) -> Case:
    """`pair(rng, z, a, b)` gives the groups, from standard normal z, a and b."""

    def case(rng: Rng, n: int) -> Table:
        z = rng.normal(size=(covariates, n))
        groups = pair(rng, z[0] if covariates == 1 else z, *rng.normal(size=(2, n)))
        return list(groups), {"adjust": z.T}

    return case


def category(values: Any, *cuts: float) -> Any:
    return _LETTERS[np.searchsorted(cuts, values)]


def _age_and_sex(rng: Rng, n: int) -> Table:
    age, sex = rng.integers(18, 80, n), rng.choice(["f", "m"], n)
    effect = np.where(sex == "f", age / 20, 2 - age / 40)
    return list(effect + rng.normal(0, 0.5, (2, n))), {"adjust": {"age": age, "sex": sex}}


def clustered(
    sizes: Callable[[Rng, int], Any],
    share: float,
    pair: Callable[..., tuple[Any, ...]] = lambda a, b, subject, z: (a, b),
    covariate: str | None = None,
) -> Case:
    """a and b have this share of their variance between the subjects."""

    def case(rng: Rng, n: int) -> Table:
        rows_of_each = sizes(rng, n)
        subject = np.repeat(np.arange(len(rows_of_each)), rows_of_each)
        between = rng.normal(size=(3, len(rows_of_each)))[:, subject]
        within = rng.normal(size=(3, len(subject)))
        a, b = np.sqrt(share) * between[:2] + np.sqrt(1 - share) * within[:2]
        z = {
            "subject": between[2],
            "creeping": between[2] + within[2] / 20,
            "row": within[2],
            "own": subject.astype(str),
        }.get(covariate or "")
        return list(pair(a, b, subject, z)), {"cluster": subject, "adjust": z}

    return case


def equal(count: int) -> Callable[[Rng, int], Any]:
    return lambda rng, n: np.full(count, n // count)


def of_size(size: int) -> Callable[[Rng, int], Any]:
    return lambda rng, n: np.full(n // size, size)


def unequal(rng: Rng, n: int) -> Any:
    weights = rng.lognormal(size=30)
    return 1 + rng.multinomial(n - 30, weights / weights.sum())


def ar(rng: Rng, n: int, phi: float) -> Any:
    return signal.lfilter([1], [1, -phi], rng.normal(size=n + 200))[200:]


def in_time(one: Callable[[Rng, Any], Any], other: Any = None, **options: Any) -> Case:
    """Two independent series, each `one(rng, t)`."""

    def case(rng: Rng, n: int) -> Table:
        t = np.arange(n)
        return [one(rng, t), (other or one)(rng, t)], {"time": t, **options}

    return case


def _series_with(driver: float, **options: Any) -> Case:
    def case(rng: Rng, n: int) -> Table:
        z = ar(rng, n, driver)
        groups = [z + ar(rng, n, driver) for _ in range(2)]
        return groups, {"time": np.arange(n), "adjust": z, **options}

    return case


def _autoregressive(phi: float) -> Callable[[Rng, Any], Any]:
    return lambda rng, t: ar(rng, len(t), phi)


def _seasonal(rng: Rng, t: Any) -> Any:
    return 2 * np.sin(np.pi * t / 6) + rng.normal(size=len(t))


def fitted(family: str, draw: Callable[[Rng, int], Any]) -> Case:
    return lambda rng, n: ([draw(rng, n)], {"family": family})


NULLS: dict[str, Case] = {
    "Adjust: linear": confounded(lambda g, z, a, b: (z + a, z + b)),
    "Adjust: strong": confounded(lambda g, z, a, b: (z + a / 10, z + b / 10)),
    "Adjust: waves": confounded(
        lambda g, z, a, b: (np.sin(3 * z) + 0.3 * a, np.cos(2 * z) + z**2 / 2 + 0.3 * b)
    ),
    "Adjust: shared scale": confounded(
        lambda g, z, a, b: (a * np.exp(z / 1.5), b * np.exp(z / 1.5))
    ),
    "Adjust: exp and tanh": confounded(lambda g, z, a, b: (np.exp(z + a / 2), np.tanh(z + b / 2))),
    "Adjust: counts": confounded(lambda g, z, a, b: g.poisson(np.exp(0.7 * z), (2, len(z)))),
    "Adjust: binary": confounded(lambda g, z, a, b: (z + a > 0, z + b > 0)),
    "Adjust: three covariates": confounded(
        lambda g, z, a, b: (z[0] + z[1] ** 2 + z[0] * z[2] + a, z[1] ** 2 - z[0] * z[2] + b), 3
    ),
    "Adjust: rare events": confounded(lambda g, z, a, b: (z + a > 2, z + b > 2)),
    "Adjust: large counts": confounded(
        lambda g, z, a, b: g.poisson(15 * np.exp(0.5 * z), (2, len(z)))
    ),
    "Adjust: a jump": confounded(lambda g, z, a, b: (2 * (z > 0.3) + a, 2 * (z > 0.3) + b)),
    "Adjust: zero-inflated": confounded(
        lambda g, z, a, b: (np.maximum(z + a / 3, 0), np.maximum(z + b / 3, 0))
    ),
    "Adjust: age and sex": _age_and_sex,
    "Adjust: a category": confounded(lambda g, z, a, b: (category(z + a, -1, 0, 1.8), z + b)),
    "Adjust: two categories": confounded(
        lambda g, z, a, b: (category(z + a, -1, 0, 1.8), category(z + b, 0, 1.5))
    ),
    "Adjust: two predictors": confounded(
        lambda g, z, a, b: (np.c_[z + a, a + z**2 + g.normal(size=len(z))], z + b)
    ),
    "Adjust: three groups": confounded(
        lambda g, z, a, b: (z + a, z + b, z**2 + g.normal(size=len(z)))
    ),
    "Clusters: 10, share 0.5": clustered(equal(10), 0.5),
    "Clusters: 30, share 0.9": clustered(equal(30), 0.9),
    "Clusters: 30, very unequal": clustered(unequal, 0.5),
    "Clusters: 18, an arm each": clustered(equal(18), 0.5, lambda a, b, s, z: (s % 2 == 0, b)),
    "Clusters: 8": clustered(equal(8), 0.7),
    "Clusters: pairs": clustered(of_size(2), 0.7),
    "Clusters: rare events": clustered(of_size(4), 0.9, lambda a, b, s, z: (a > 1.2, b > 1.2)),
    "Clusters: a category each": clustered(equal(20), 0.6, lambda a, b, s, z: (_LETTERS[s % 4], b)),
    "Clusters: a subject's covariate": clustered(
        equal(30), 0.7, lambda a, b, s, z: (z + a, z + b), "subject"
    ),
    "Clusters: age at each visit": clustered(
        equal(30), 0.7, lambda a, b, s, z: (z + a, z + b), "creeping"
    ),
    "Clusters: a row's covariate": clustered(
        equal(20), 0.5, lambda a, b, s, z: (z**2 + a, z**2 + b), "row"
    ),
    "Clusters: within subjects": clustered(equal(15), 0.5, covariate="own"),
    "Series: AR 0.5": in_time(_autoregressive(0.5)),
    "Series: AR 0.8": in_time(_autoregressive(0.8)),
    "Series: AR 0.9": in_time(_autoregressive(0.9)),
    "Series: AR −0.9": in_time(_autoregressive(-0.9)),
    "Series: random walks": in_time(_autoregressive(1)),
    "Series: trend and noise": in_time(lambda g, t: 3 * t / len(t) + g.normal(size=len(t))),
    "Series: a declared season": in_time(_seasonal, season=12),
    "Series: exponential growth": in_time(
        lambda g, t: np.exp(4 * t / len(t)) * (1 + 0.1 * g.normal(size=len(t)))
    ),
    "Series: a walk and noise": in_time(_autoregressive(1), _autoregressive(0)),
    "Series: counts": in_time(lambda g, t: g.poisson(np.exp(t / len(t) + ar(g, len(t), 0.7) / 3))),
    "Series: a category": in_time(
        lambda g, t: category(ar(g, len(t), 0.8), -1, 1), _autoregressive(0.8)
    ),
    "Series: two predictors": in_time(
        lambda g, t: np.c_[ar(g, len(t), 0.7), ar(g, len(t), 1)], _autoregressive(0.7)
    ),
    "Series: a covariate": _series_with(0.6),
    "Series: a drifting covariate": _series_with(1),
    "Series: lags 1, AR 0.7": in_time(_autoregressive(0.7), lags=1),
    "Series: lags 3, walks": in_time(_autoregressive(1), lags=3),
    "Series: lags 3, season": in_time(_seasonal, season=12, lags=3),
    "Series: lags 3, a covariate": _series_with(0.6, lags=3),
    "Fit: normal": fitted("norm", lambda g, n: g.normal(5, 2, n)),
    "Fit: rounded normal": fitted("norm", lambda g, n: g.normal(170, 4, n).round()),
    "Fit: two normal columns": fitted("norm", lambda g, n: g.normal(size=(n, 2)).cumsum(axis=1)),
    "Fit: exponential": fitted("expon", lambda g, n: g.exponential(3, n)),
    "Fit: gamma": fitted("gamma", lambda g, n: g.gamma(3, 2, n)),
}


def _skewed_covariate(rng: Rng, n: int) -> Table:
    income = rng.lognormal(0, 1.2, n)
    return list(np.sqrt(income) + rng.standard_t(3, (2, n)) / 2), {"adjust": income[:, None]}


def _growth_curves(rng: Rng, n: int) -> Table:
    subject, visit = np.divmod(np.arange(n), max(n // 40, 3))
    start, slope = rng.normal(size=(2, 2, subject.max() + 1))[..., subject]
    curves = start + (1 + slope / 2) * visit / visit.max() + rng.normal(0, 0.3, (2, n))
    return list(curves), {"cluster": subject, "adjust": visit}


def _volatile(rng: Rng, t: Any) -> Any:
    return rng.normal(size=len(t)) * np.exp(ar(rng, len(t), 0.9) / 4)


def _gapped(rng: Rng, n: int) -> Table:
    t = np.sort(rng.choice(2 * n, n, replace=False))
    return [ar(rng, 2 * n, 0.8)[t] + t / n for _ in range(2)], {"time": t}


def _ordinal(covariates: int, slope: float, *cuts: float) -> Case:
    """Two answers that are logistic in the covariates' sum."""

    def pair(rng: Rng, z: Any, a: Any, b: Any) -> Any:
        latent = slope * z.sum(axis=0) / np.sqrt(covariates) + rng.logistic(size=(2, len(a)))
        return np.digitize(latent, cuts)

    return confounded(pair, covariates)


def _shared(effect: Callable[[Any], Any], covariates: int = 1) -> Case:
    return confounded(lambda g, z, a, b: (effect(z) + a, effect(z) + b), covariates)


def _walks_at_irregular_times(rng: Rng, n: int) -> Table:
    gaps = rng.exponential(size=n)
    return list((np.sqrt(gaps) * rng.normal(size=(2, n))).cumsum(axis=1)), {"time": gaps.cumsum()}


def _garch(rng: Rng, t: Any) -> Any:
    values, variance = rng.normal(size=len(t)), 1.0
    for k in range(len(t)):
        values[k] *= np.sqrt(variance)
        variance = 0.05 + 0.15 * values[k] ** 2 + 0.8 * variance
    return values


def _with_noise(curve: Callable[[Any], Any]) -> Case:
    return in_time(lambda g, t: curve(t) + g.normal(size=len(t)))


def _before_and_after(change: float) -> Case:
    def case(rng: Rng, n: int) -> Table:
        subject, after = np.divmod(np.arange(n), 2)
        score = 10 * rng.normal(size=n // 2)[subject] + change * after + rng.normal(0, 0.5, n)
        return [after, score], {"cluster": subject}

    return case


def _one_large_cluster(slope: float) -> Case:
    """Of 890 rows, it has 600, and 29 others have 10 each."""

    def case(rng: Rng, n: int) -> Table:
        small = max(n // 89, 2)
        count = min(29, n // (3 * small))
        subject = np.repeat(np.arange(count + 1), [n - count * small] + [small] * count)
        x, noise = rng.normal(size=(2, n))
        return [x, slope * x + rng.normal(0, 0.5, count + 1)[subject] + noise], {"cluster": subject}

    return case


def _panel(years: Callable[[int], int], walks: bool = False) -> Case:
    def case(rng: Rng, n: int) -> Table:
        length = min(years(n), n // 10)
        count = n // length
        subject, year = np.divmod(np.arange(count * length), length)
        noise = rng.normal(size=(2, count, length))
        if walks:
            values = noise.cumsum(axis=2) + 0.3 * np.arange(length)
        else:
            values = noise + rng.normal(size=(2, count, 1)) + rng.normal(size=(2, 1, length))
        return list(values.reshape(2, -1)), {"cluster": subject, "time": year}

    return case


def _heights(convert: Callable[[Any], Any], off_grid: int = 0) -> Case:
    def draw(rng: Rng, n: int) -> Any:
        inches = rng.normal(67, 3, n)
        inches[off_grid:] = inches[off_grid:].round()
        return convert(inches)

    return fitted("norm", draw)


def _pounds_in_kilograms(rng: Rng, n: int) -> Table:
    pounds = rng.lognormal(np.log(7.5), 0.15, n)
    pounds = np.where(rng.random(n) < 0.03, pounds, (2 * pounds).round() / 2)
    return [(0.45359 * pounds).round(2)], {"family": "lognorm"}


@cache
def example(name: str) -> pd.DataFrame:
    return load_example(name).dropna()


def _real_panel(rng: Rng, n: int) -> Table:
    """Each country's wealth meets the life expectancy of a random other one. Some rows are lost."""
    world = example("countries").sort_values(["country", "year"])
    lives = rng.permutation(world["life expectancy"].to_numpy().reshape(-1, 12)).ravel()
    world = world.assign(other=lives).iloc[rng.choice(len(world), min(n, 1_500), replace=False)]
    groups = [world[name].to_numpy() for name in ("GDP per person", "other")]
    return groups, {"cluster": world["country"].to_numpy(), "time": world["year"].to_numpy()}


NULLS |= {
    "Panel: real countries, paired at random": _real_panel,
    "Fit: half pounds in kilograms, 3% not rounded": _pounds_in_kilograms,
    "Adjust: yes or no, logistic in 5": _ordinal(5, 3, 0),
    "Adjust: the same with slope 2": _ordinal(5, 2, 0),
    "Adjust: yes or no, logistic in 12": _ordinal(12, 3, 0),
    "Adjust: five-point answers, logistic in 5": _ordinal(5, 3, -3, -1, 1, 3),
    "Adjust: amounts with zeros, in 5": confounded(
        lambda g, z, a, b: tuple(np.maximum(2 * z.sum(axis=0) / np.sqrt(5) + [a, b], 0)), 5
    ),
    "Adjust: a product among 15": _shared(lambda z: z[0] * z[1], 15),
    "Adjust: a square and a product": _shared(lambda z: z[0] ** 2 + z[1] * z[2], 3),
    "Adjust: a jump of 10": _shared(lambda z: 10 * (z > 0.3)),
    "Clusters: before and after": _before_and_after(0),
    "Clusters: one large": _one_large_cluster(0),
    "Clusters: of 6 rows": clustered(of_size(6), 0.5),
    "Panel: 10 years": _panel(lambda n: 10),
    "Panel: 30 years": _panel(lambda n: 30),
    "Panel: walks": _panel(lambda n: 15, walks=True),
    "Series: walks under noise": in_time(lambda g, t: ar(g, len(t), 1) + g.normal(0, 2, len(t))),
    "Series: a step in the middle": _with_noise(lambda t: 2 * (t > len(t) / 2)),
    "Series: a shared hump": _with_noise(
        lambda t: 3 * np.exp(-(((t / len(t) - 0.5) / 0.075) ** 2))
    ),
    "Series: log-normal growth": in_time(
        lambda g, t: np.exp(4 * t / len(t) + g.normal(0, 0.2, len(t)))
    ),
    "Series: walks at irregular times": _walks_at_irregular_times,
    "Series: GARCH": in_time(_garch),
    "Series: small counts": in_time(lambda g, t: g.poisson(np.exp(0.3 * ar(g, len(t), 0.8)))),
    "Series: a sharp AR(2) cycle": in_time(
        lambda g, t: signal.lfilter([1], [1, -1.5, 0.8], g.normal(size=len(t) + 200))[200:]
    ),
    "Series: weekends on a walk": in_time(lambda g, t: 3 * (t % 7 > 4) + ar(g, len(t), 1)),
    "Series: a peak each December": _with_noise(lambda t: 2.5 * (t % 12 == 11)),
    "Series: three groups": lambda g, n: ([ar(g, n, 0.8) for _ in "xyz"], {"time": np.arange(n)}),
    "Fit: whole inches in cm": _heights(lambda inches: (2.54 * inches).round(1)),
    "Fit: whole inches in whole cm": _heights(lambda inches: (2.54 * inches).round()),
    "Fit: one value off the grid": _heights(lambda inches: inches, off_grid=1),
    "Fit: stated, whole inches": lambda rng, n: (
        [rng.normal(67, 3, n).round()],
        {"cdf": stats.norm(67, 3)},
    ),
    "Fit: stated, two columns in tenths": lambda rng, n: (
        [rng.random((n, 2)).round(1)],
        {"cdf": "uniform"},
    ),
    "Fit: stated, whole inches in whole cm": lambda rng, n: (
        [(2.54 * rng.normal(67, 3, n).round()).round()],
        {"cdf": stats.norm(2.54 * 67, 2.54 * 3)},
    ),
    "Adjust: a skewed covariate, heavy tails": _skewed_covariate,
    "Adjust: a ring of two covariates": confounded(
        lambda g, z, a, b: (np.hypot(*z) + a / 2, np.hypot(*z) + b / 2), 2
    ),
    "Adjust: six covariates": confounded(
        lambda g, z, a, b: (np.tanh(z).sum(axis=0) + a, np.abs(z).sum(axis=0) + b), 6
    ),
    "Adjust: answer scales": confounded(
        lambda g, z, a, b: (np.clip(1.5 * z + a, -2, 2).round(), np.clip(z + b / 2, -2, 2).round())
    ),
    "Adjust: a shared skew": confounded(
        lambda g, z, a, b: (np.tanh(z) * (a**2 - 1) + a / 3, np.tanh(z) * (b**2 - 1) + b / 3)
    ),
    "Clusters: growth curves": _growth_curves,
    "Clusters: 12, both constant within": clustered(equal(12), 1),
    "Clusters: 24, a yes or no by arm": clustered(
        equal(24), 0.5, lambda a, b, s, z: (s % 4 == 0, b > 0.5)
    ),
    "Series: changing volatility": in_time(_volatile),
    "Series: a walk on a log scale": in_time(lambda g, t: np.exp(ar(g, len(t), 1) / 10 + t / 200)),
    "Series: half the times missing": _gapped,
    "Series: an AR(2) cycle": in_time(
        lambda g, t: signal.lfilter([1], [1, -1.2, 0.6], g.normal(size=len(t) + 50))[50:]
    ),
    "Series: a shared step": in_time(lambda g, t: 2 * (t > 0.4 * len(t)) + g.normal(size=len(t))),
    "Series: an undeclared season": in_time(_seasonal),
    "Fit: log-normal, rounded": fitted("lognorm", lambda g, n: g.lognormal(3, 0.5, n).round()),
}


def _linked(link: Callable[[Rng, Any, Any], Any]) -> Case:
    return confounded(lambda g, z, a, b: (z + a, z + link(g, a, b)))


def _following(lag: int, link: Callable[[Any], Any], **options: Any) -> Case:
    def case(rng: Rng, n: int) -> Table:
        x = ar(rng, n + lag, 0.5)
        return [x[lag:], link(x[:n]) + ar(rng, n, 0.5)], {"time": np.arange(n), **options}

    return case


def _humps(*centres: float) -> Case:
    return fitted("norm", lambda g, n: g.choice(centres, n) + g.normal(size=n))


def surveyed(tilt: float, slope: float = 0, design: str = "") -> Case:
    """The chance of being sampled grows with x·y, by a factor of up to exp(2·tilt)."""

    def case(rng: Rng, n: int) -> Table:
        x, noise, z = rng.normal(size=(3, 40 * n))
        y, village = slope * x + noise, np.arange(40 * n) % (n // 8 + 4)
        if design == "cluster":
            x, y = np.array([x, y]) + rng.normal(0, 0.7, (2, n // 8 + 4))[:, village]
        chances = np.exp(tilt * np.tanh(x * y))
        rows = rng.choice(len(x), n, p=chances / chances.sum(), replace=False)
        groups, options = [x[rows], y[rows]], {"weights": 1 / chances[rows]}
        if design == "adjust":
            groups, options = [g + z[rows] ** 2 for g in groups], options | {"adjust": z[rows]}
        if design == "answers":
            groups = [groups[0] > 0.5, category(groups[1], -1, 0, 1)]
        return groups, options | ({"cluster": village[rows]} if design == "cluster" else {})

    return case


@lru_cache(maxsize=1)
def _field(n: int, reach: float, power: int, noise: float) -> tuple[Any, Any]:
    """Sites in the unit square, and a root of the covariance. The root is too slow to redo."""
    sites = np.random.default_rng(n).random((n, 2))
    covariance = np.exp(-((spatial.distance.cdist(sites, sites) / reach) ** power))
    return sites, np.linalg.cholesky(covariance + noise**2 * np.eye(n))


def fields(reach: float, power: int, noise: float, slope: float = 0, design: str = "") -> Case:
    def case(rng: Rng, n: int) -> Table:
        sites, root = _field(n, reach, power, noise)
        x, y, z = (root @ rng.normal(size=(n, 3))).T
        if design == "adjust":
            return [x + z + z**2, y + z + z**2], {"place": sites, "adjust": z}
        if design == "answers":
            return [x > np.median(x), rng.poisson(np.exp(y))], {"place": sites}
        return [x, y + slope * x], {"place": sites}

    return case


NULLS |= {
    "Weights: spanning a factor of 7": surveyed(1),
    "Weights: spanning a factor of 55": surveyed(2),
    "Weights: and a covariate": surveyed(1, design="adjust"),
    "Weights: and clusters": surveyed(1, design="cluster"),
    "Weights: a yes or no, and a category": surveyed(1, design="answers"),
    **{
        f"Places: {kind}, range {reach}, noise {noise}": fields(reach, power, noise)
        for reach, noise in ((0.1, 0.3), (0.3, 0.3), (0.3, 0.05))
        for power, kind in ((1, "rough"), (2, "smooth"))
    },
    "Places: and a covariate": fields(0.3, 1, 0.3, design="adjust"),
    "Places: a yes or no, and a count": fields(0.3, 2, 0.3, design="answers"),
}


def _eight_covariates(rng: Rng, z: Any, a: Any, b: Any) -> Any:
    return z.sum(axis=0) / 3 + a, z.sum(axis=0) / 3 + 0.2 * a + b


def _unit_series(phi: float, link: Callable[[Any], Any], lag: int = 0, **options: Any) -> Case:
    """Both series have variance 1 before the link is added."""

    def case(rng: Rng, n: int) -> Table:
        x, noise = (ar(rng, n + lag, phi) * np.sqrt(1 - phi**2) for _ in range(2))
        return [x[lag:], link(x[:n]) + noise[:n]], {"time": np.arange(n), **options}

    return case


def _near_copy(rng: Rng, n: int) -> Table:
    x = ar(rng, n + 2, 0.5)
    return [x[2:], x[:n] + rng.normal(0, 0.1, n)], {"time": np.arange(n), "lags": 3}


def _slow_link(rng: Rng, n: int) -> Table:
    """Each is one smooth walk, seen through noise that is larger than its monthly changes."""
    slow = ar(rng, n, 0.8).cumsum() / 4
    return list(slow + rng.normal(0, 1.2, (2, n))), {"time": np.arange(n)}


def _mostly_zeros(rng: Rng, n: int) -> Table:
    y = rng.normal(size=n)
    return [np.exp(y) * (rng.random(n) < 0.08), y], {}


# Each with its rows.
ALTERNATIVES: dict[str, tuple[Case, int]] = {
    "Adjust: b = 0.25a + noise": (_linked(lambda g, a, b: 0.25 * a + b), 200),
    "Adjust: b = 0.25(a² − 1) + noise": (_linked(lambda g, a, b: 0.25 * (a**2 - 1) + b), 200),
    "Adjust: b's spread grows with a's size": (_linked(lambda g, a, b: b * (0.5 + np.abs(a))), 200),
    "Adjust: a line beyond 8 covariates": (confounded(_eight_covariates, 8), 300),
    "Clusters: 30 × 6, b = 0.3a + noise": (
        clustered(equal(30), 0, lambda a, b, s, z: (a, 0.3 * a + b)),
        180,
    ),
    "Clusters: the same, subjects differ": (
        clustered(equal(30), 0.5, lambda a, b, s, z: (a, 0.3 * a + b)),
        180,
    ),
    "Clusters: an effect of the arm": (
        clustered(equal(30), 0.5, lambda a, b, s, z: (s % 2 == 0, b + 0.9 * (s % 2))),
        180,
    ),
    "Clusters: a change from before to after": (_before_and_after(1), 60),
    "Clusters: a line beside one large cluster": (_one_large_cluster(1), 890),
    "Series: a line": (_following(0, lambda x: 0.3 * x), 200),
    "Series: a parabola": (_following(0, lambda x: 0.3 * x**2), 200),
    "Series: a steeper parabola": (_unit_series(0.5, lambda x: 0.35 * x**2), 200),
    "Series: a parabola, AR 0.8": (_unit_series(0.8, lambda x: 0.5 * x**2), 200),
    "Series: a parabola at lag 2": (_following(2, lambda x: 0.3 * x**2, lags=3), 200),
    "Series: a line at lag 2, short": (_unit_series(0.5, lambda x: 0.6 * x, 2, lags=3), 60),
    "Series: a line at lag 2": (_unit_series(0.5, lambda x: 0.6 * x, 2, lags=3), 200),
    "Series: a near copy at lag 2": (_near_copy, 120),
    "Series: a slow link under noise": (_slow_link, 240),
    "Weights: a line, equal weights": (surveyed(0, 0.15), 500),
    "Weights: a line, a factor of 7": (surveyed(1, 0.15), 500),
    **{
        f"Places: a line, {kind}, range {reach}, noise {noise}": (
            fields(reach, power, noise, 0.3),
            200,
        )
        for reach, noise in ((0.1, 0.3), (0.3, 0.3), (0.3, 0.05))
        for power, kind in ((1, "rough"), (2, "smooth"))
    },
    "Fit: t with 5 degrees": (fitted("norm", lambda g, n: g.standard_t(5, n)), 100),
    "Fit: gamma(8)": (fitted("norm", lambda g, n: g.gamma(8, size=n)), 100),
    "Fit: two humps": (_humps(-1.28, 1.28), 100),
    "Fit: three humps": (_humps(-2.3, 0, 2.3), 100),
    "Plain: 92% zeros, else a function of y": (_mostly_zeros, 500),
}
