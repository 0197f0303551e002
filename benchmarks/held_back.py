"""Nulls that were written once the methods were fixed.

Most take their covariates, their subjects or one of their series from a real table.
"""

from typing import Any

import numpy as np
import pandas as pd

from benchmarks.design_cases import Case, Rng, Table, ar, example


def _rows_of(name: str, rng: Rng, n: int) -> pd.DataFrame:
    table = example(name)
    return table.iloc[rng.choice(len(table), n, replace=n > len(table))].reset_index(drop=True)


def _scores(values: Any) -> Any:
    return np.asarray((values - values.mean(axis=0)) / values.std(axis=0))


def _penguins(rng: Rng, n: int) -> Table:
    birds = _rows_of("penguins", rng, n)
    size = _scores(birds["flipper length (mm)"]) * np.where(birds["sex"] == birds["sex"][0], 1, 0.4)
    mean = np.exp(size + (birds["species"] == "Gentoo").to_numpy())
    covariates = birds[["flipper length (mm)", "bill length (mm)", "species", "sex"]]
    return list(rng.gamma(4, mean / 4, (2, n))), {"adjust": covariates}


def _tumours(rng: Rng, n: int) -> Table:
    measures = _rows_of("breast_cancer", rng, n).select_dtypes("number").iloc[:, :8]
    logits = _scores(measures) @ np.linspace(1, -0.3, 8)
    return list(logits + rng.logistic(size=(2, n)) > 0), {"adjust": measures}


def _wealth(rng: Rng, n: int) -> Table:
    world = _rows_of("countries", rng, n)[["GDP per person", "population", "continent"]]
    total = _scores(np.log(world["GDP per person"] * world["population"]))
    return [rng.poisson(np.exp(total)), total**2 + rng.standard_t(4, n)], {"adjust": world}


def _weather(rng: Rng, n: int) -> Table:
    days = _rows_of("seattle", rng, n)[["precipitation (mm)", "highest temperature (°C)"]]
    rain, heat = days.to_numpy().T
    comfort = 2.0 * (rain == 0) * (heat > 18) - np.sqrt(rain) / 3
    return list(np.digitize(comfort + rng.normal(size=(2, n)), [-1, 0, 1, 2])), {"adjust": days}


def _staggered(rng: Rng, n: int) -> Table:
    """Each country's people meet the wealth of a random other one, for five surveys in a row."""
    world = example("countries").sort_values(["country", "year"])
    wealth = rng.permutation(world["GDP per person"].to_numpy().reshape(-1, 12)).ravel()
    firsts = 12 * rng.choice(142, n // 5, replace=False) + rng.integers(8, size=n // 5)
    world = world.assign(other=wealth).iloc[np.add.outer(firsts, np.arange(5)).ravel()]
    groups = [world[name].to_numpy() for name in ("population", "other")]
    return groups, {"cluster": world["country"].to_numpy(), "time": world["year"].to_numpy()}


def _real_economy(rng: Rng, n: int) -> Table:
    """A real series against a made-up one that grows, and that slumps where it does at the end."""
    economy = example("economy").tail(n)
    slump = np.clip(np.arange(n) - (n - 7), 0, None)
    made_up = np.exp(np.cumsum(0.008 + 0.005 * ar(rng, n, 0.4)) - 0.01 * slump)
    real = economy.iloc[:, int(rng.integers(1, economy.shape[1]))].to_numpy()
    return [real, made_up], {"time": economy["date"].to_numpy(), "lags": 2}


def _real_days(rng: Rng, n: int) -> Table:
    """Real weather against made-up sales that follow the year and the week."""
    days = example("seattle").head(n)
    summer, weekend = -np.cos(2 * np.pi * np.arange(n) / 365), days["date"].dt.dayofweek > 4
    sales = rng.poisson(np.exp(3 + 0.5 * summer + 0.4 * weekend + 0.1 * ar(rng, n, 0.6)))
    return [days.iloc[:, int(rng.integers(2, 6))].to_numpy(), sales], {
        "time": days["date"].to_numpy()
    }


def _trading_days(rng: Rng, n: int) -> Table:
    """Prices on working days with holidays, which are both more volatile in one crisis."""
    days = pd.bdate_range("2015-01-01", periods=n + n // 25)
    days = days[np.sort(rng.choice(len(days), n, replace=False))]
    volatility = 0.01 * (1 + 3 * (np.abs(np.arange(n) / n - 0.6) < 0.08))
    prices = np.exp((volatility * rng.standard_t(4, (2, n))).cumsum(axis=1))
    return list(prices), {"time": days.to_numpy()}


def _dropouts(rng: Rng, n: int) -> Table:
    """Patients who leave after one to eight visits, with a yes or no and a count that both rise."""
    visits = rng.integers(1, 9, n // 4)
    patient = np.repeat(np.arange(len(visits)), visits)[:n]
    visit = pd.Series(patient).groupby(patient).cumcount().to_numpy()
    first, second = rng.normal(size=(2, len(visits)))[:, patient] + visit / 3
    groups = [first + rng.logistic(size=len(visit)) > 1, rng.poisson(np.exp(second / 2))]
    return groups, {"cluster": patient, "time": visit}


def _fahrenheit(rng: Rng, n: int) -> Table:
    """Body temperatures in fifths of a degree, converted; one in fifty was taken in Celsius."""
    exact = rng.normal(98.2, 0.7, n)
    read = np.where(rng.random(n) < 0.02, exact, (5 * exact).round() / 5)
    return [((read - 32) / 1.8).round(2)], {"family": "norm"}


_USUAL = (60, 200, 3_000)
# Each with the numbers of rows that its table allows.
HELD_BACK: dict[str, tuple[Case, tuple[int, ...]]] = {
    "Adjust: amounts, given real penguins": (_penguins, _USUAL),
    "Adjust: yes or no, given 8 real tumour measures": (_tumours, _USUAL),
    "Adjust: a count and a square, given real wealth": (_wealth, _USUAL),
    "Adjust: ratings, given real weather": (_weather, _USUAL),
    "Panel: real countries, entering at random": (_staggered, (60, 200, 700)),
    "Panel: patients who drop out": (_dropouts, _USUAL),
    "Series: the real economy, lags 2": (_real_economy, (60, 200)),
    "Series: real weather and sales": (_real_days, (60, 200, 365)),
    "Series: trading days with a crisis": (_trading_days, _USUAL),
    "Fit: Fahrenheit in Celsius, 2% not rounded": (_fahrenheit, _USUAL),
}
