"""How often the band of `response_curve` covers the whole true curve, under each design.

python -m benchmarks.curves [--runs 300] [--rows 60 300 3000] [NAME ...]
"""

import argparse
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import numpy.typing as npt
import pandas as pd
from scipy import signal, special

import beast_core as bc

Floats = npt.NDArray[np.float64]
Rng = np.random.Generator
_NODES, _NODE_WEIGHTS = np.polynomial.hermite_e.hermegauss(41)


@dataclass(frozen=True)
class Case:
    x: Any
    y: Any
    truth: Callable[[Any], Any]  # the median or share at x, with what is held at its typical level
    design: dict[str, Any] = field(default_factory=dict)


def _hump(x: Floats) -> Floats:
    return 2 * np.sin(x)


def _plain(f: Callable[[Floats], Floats], noise: float, rng: Rng, n: int) -> Case:
    x = rng.normal(size=n)
    return Case(x, f(x) + noise * rng.normal(size=n), f)


def _skewed(rng: Rng, n: int) -> Case:
    x = rng.lognormal(size=n)
    return Case(x, np.sqrt(x) * rng.lognormal(size=n), np.sqrt)


def _two_heaps(rng: Rng, n: int) -> Case:
    x = rng.uniform(0, 1, n) + 4 * (rng.random(n) < 0.3)
    return Case(x, _hump(x) + rng.standard_t(2, n), _hump)


def _groups(rng: Rng, n: int) -> Case:
    levels = pd.Series([0.0, 1, 0.5, 3], list("abcd"))
    x = rng.choice(levels.index, n, p=[0.4, 0.3, 0.2, 0.1])
    return Case(x, levels[x].to_numpy() + rng.normal(size=n), lambda x: levels[x].to_numpy())


def _rare_yes(rng: Rng, n: int) -> Case:
    def risk(x: Floats) -> Floats:
        return np.asarray(special.expit(2.6 * x - 4))

    x = rng.normal(size=n)
    return Case(x, rng.random(n) < risk(x), risk)


def _confounded(rng: Rng, n: int) -> tuple[Floats, Floats]:
    z = rng.normal(size=n)
    return 0.6 * z + 0.8 * rng.normal(size=n), z


def _covariate(rng: Rng, n: int) -> Case:
    x, z = _confounded(rng, n)
    y = _hump(x) + 2 * z + z**2 + rng.normal(size=n)
    return Case(x, y, lambda x: _hump(x) + 1, {"adjust": z})


def _five_covariates(rng: Rng, n: int) -> Case:
    z = rng.normal(size=(n, 5))
    x = z.mean(axis=1) + rng.normal(size=n)
    return Case(x, x + z.sum(axis=1) + rng.standard_t(3, n), lambda x: x, {"adjust": z})


def _multiplied(rng: Rng, n: int) -> Case:
    x, z = _confounded(rng, n)
    return Case(
        x, np.exp(x / 2 + z + rng.normal(0, 0.4, n)), lambda x: np.exp(x / 2), {"adjust": z}
    )


def _adjusted_yes(rng: Rng, n: int) -> Case:
    def risk(x: Floats) -> Floats:
        risks = special.expit(np.add.outer(np.asarray(x) - 1, _NODES))
        return np.asarray(risks @ _NODE_WEIGHTS / _NODE_WEIGHTS.sum())

    x, z = _confounded(rng, n)
    return Case(x, rng.random(n) < special.expit(x - 1 + z), risk, {"adjust": z})


def _strata(rng: Rng, n: int) -> Case:
    group = rng.integers(3, size=n)
    x = group + rng.normal(size=n)
    return Case(x, x - 3 * group + rng.normal(size=n), lambda x: x - 3, {"strata": group})


def _subjects(size: int, slopes: float, rng: Rng, n: int) -> Case:
    subject = np.arange(n) // min(size, n // 12)
    level, shift, slope = rng.normal(size=(3, subject.max() + 1))[:, subject]
    x = 0.5 * shift + rng.normal(size=n)
    y = _hump(x) + level + slopes * slope * x + 0.7 * rng.normal(size=n)
    return Case(x, y, _hump, {"cluster": subject})


def _arms(rng: Rng, n: int) -> Case:
    subject = np.arange(n) // 3
    x = subject % 2
    y = 2 * x + rng.normal(size=subject.max() + 1)[subject] + rng.normal(size=n)
    return Case(x, y, lambda x: 2 * x, {"cluster": subject})


def _panel(rng: Rng, n: int) -> Case:
    subject, time = np.divmod(np.arange(n), 5)
    x = 0.3 * time + rng.normal(size=n)
    y = x + (time - 2) + rng.normal(size=subject.max() + 1)[subject] + rng.normal(size=n)
    return Case(x, y, lambda x: x, {"cluster": subject, "time": time})


def _series(memory: float, rng: Rng, n: int) -> Case:
    """The typical level is that of this period."""
    x = signal.lfilter([1], [1, -0.6], rng.normal(size=n))
    news = rng.normal(size=n)
    held = signal.lfilter([0, memory], [1, -memory], news) + np.linspace(-2, 2, n)
    return Case(x, 1.5 * x + held + news, lambda x: 1.5 * x + held.mean(), {"time": np.arange(n)})


def _places(rng: Rng, n: int) -> Case:
    """The typical level is that of this area, of which the sites say nothing beyond it."""
    sites = rng.random((n, 2))

    def make_field() -> Floats:
        waves = sites @ rng.normal(0, 12, (2, 100)) + rng.uniform(0, 2 * np.pi, 100)
        return np.asarray(np.cos(waves).sum(axis=1) / np.sqrt(50))

    x, held = make_field() + rng.normal(size=n), make_field()
    return Case(x, x + held + rng.normal(size=n), lambda x: x + held.mean(), {"place": sites})


def _weights(in_clusters: bool, rng: Rng, n: int) -> Case:
    """Rows with a high y are drawn three times as often."""
    cluster = np.arange(4 * n) // 12
    x, noise = rng.normal(size=(2, 4 * n))
    y = _hump(x) + noise + in_clusters * rng.normal(size=cluster.max() + 1)[cluster]
    chance = np.where(y > _hump(x), 0.375, 0.125)
    kept = rng.random(4 * n) < chance
    design = {"weights": 1 / chance[kept]} | ({"cluster": cluster[kept]} if in_clusters else {})
    return Case(x[kept], y[kept], _hump, design)


CASES: dict[str, Callable[[Rng, int], Case]] = {
    "noise": partial(_plain, np.zeros_like, 1),
    "weak line": partial(_plain, lambda x: x / 4, 1),
    "hump": partial(_plain, _hump, 1),
    "clear parabola": partial(_plain, np.square, 0.3),
    "skewed": _skewed,
    "two heaps, heavy tails": _two_heaps,
    "groups": _groups,
    "a rare yes": _rare_yes,
    "strata": _strata,
    "a covariate": _covariate,
    "five covariates": _five_covariates,
    "a covariate that multiplies": _multiplied,
    "yes or no with a covariate": _adjusted_yes,
    "pairs": partial(_subjects, 2, 0),
    "subjects with their own slopes": partial(_subjects, 10, 0.5),
    "between subjects": _arms,
    "a panel": _panel,
    "a series": partial(_series, 0.6),
    "a walk": partial(_series, 1),
    "places": _places,
    "weights": partial(_weights, False),
    "weights in clusters": partial(_weights, True),
}


def covers(name: str, n: int, run: int) -> bool | None:
    """None where the curve is of something else, or where the test is refused."""
    case = CASES[name](np.random.default_rng([run, n]), n)
    try:
        result = bc.max_bet(case.x, case.y, depth=2, rng=run, **case.design)
    except bc.InputError:
        return None
    part = "between" if name == "between subjects" else "within"
    result = result.parts.get(part, result)
    curve = bc.response_curve(result)
    if curve.attrs["x"] != "x" or result.n < len(case.x) / 3:  # departures, or means of periods
        return None
    truth = case.truth(curve["x"].to_numpy())
    return bool(((curve["low"] <= truth) & (truth <= curve["high"])).all())


def coverage(name: str, n: int, runs: int) -> str:
    found = [each for each in (covers(name, n, run) for run in range(runs)) if each is not None]
    share = f"{np.mean(found):.3f}" if found else "none"
    return share if len(found) == runs else f"{share} of {len(found)}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=list(CASES))
    parser.add_argument("--runs", type=int, default=300)
    parser.add_argument("--rows", type=int, nargs="+", default=[60, 300, 3_000])
    options = parser.parse_args()
    with ProcessPoolExecutor() as pool:
        jobs = [
            [pool.submit(coverage, name, n, options.runs) for n in options.rows]
            for name in options.names
        ]
        for name, row in zip(options.names, jobs, strict=True):
            print(f"{name:32}", *(f"{job.result():14}" for job in row), flush=True)


if __name__ == "__main__":
    main()
