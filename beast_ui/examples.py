"""The bundled tables, and what each opens on."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from beast_core import InputError, simulation
from beast_ui.paths import ASSETS

DEFAULT_ROWS = 256
DEFAULT_NOISE = 0.1


@dataclass(frozen=True)
class Example:
    title: str
    about: str
    x: tuple[str, ...] = ()
    y: tuple[str, ...] = ()
    generated: bool = False  # by the scenario of the same name
    design: dict[str, Any] = field(default_factory=dict)  # what else Explore opens with
    file: str | None = None  # if it shares another example's


_GENERATED = "Generated as in the paper's simulation study."
_PAPER = [
    "normal",
    "parabolic",
    "circle",
    "checkerboard",
    "linear",
    "sphere",
    "sine",
    "double_helix",
]

EXAMPLES = {
    "stars": Example(
        "Brightest stars",
        "The paper's example: where the 256 brightest stars lie in the galaxy, and how luminous "
        "they are. Data: ESA's Hipparcos catalogue; compilation and names by Jason Harris.",
        ("galactic longitude", "galactic latitude"),
        ("absolute magnitude",),
    ),
    "seattle": Example(
        "Seattle weather",
        "Each day of 2015. The seasons rise and fall, so correlation sees almost nothing. "
        "Data: NOAA.",
        ("day of year",),
        ("highest temperature (°C)",),
    ),
    "penguins": Example(
        "Palmer penguins",
        "Longer bills look shallower, until you adjust for the species. "
        "Data: Horst, Hill and Gorman (CC0).",
        ("bill length (mm)",),
        ("bill depth (mm)",),
    ),
    "adjusted": Example(
        "Penguins, adjusted",
        "Heavier penguins have shallower bills. Is that just their size and sex? "
        "Data: Horst, Hill and Gorman (CC0).",
        ("body mass (g)",),
        ("bill depth (mm)",),
        design={"adjust": ("flipper length (mm)", "sex")},
        file="penguins",
    ),
    "countries": Example(
        "Countries, repeated",
        "142 countries, each every five years, so there are 142 independent units and not 1,704. "
        "Both have risen over the years: remove the year under “Rows are”, and the correlation "
        "within countries is far higher. Data: Gapminder (CC BY 4.0).",
        ("GDP per person",),
        ("life expectancy",),
        design={"cluster": ("country",), "time": ("year",)},
    ),
    "economy": Example(
        "US economy, a series",
        "Each quarter from 1959 to 2009. Investment follows consumption. Data: Federal Reserve "
        "Bank of St. Louis and Bureau of Labor Statistics (public domain).",
        ("real consumption",),
        ("real investment",),
        design={"time": ("date",), "lags": 3},
    ),
    "fitted": Example(
        "Penguins, is it normal?",
        "Three species make two humps, which a normal distribution cannot follow. "
        "Data: Horst, Hill and Gorman (CC0).",
        ("flipper length (mm)",),
        design={"question": "fit", "distribution": "norm", "fitted": True},
        file="penguins",
    ),
    "election": Example(
        "US election survey",
        "Voters in 1996. Party is a category: do its groups differ in income, or in their vote? "
        "Data: American National Election Studies (public domain).",
        ("party",),
        ("income bracket (1–24)",),
    ),
    "breast_cancer": Example(
        "Breast cancer cells",
        "Thirty measurements of cell nuclei, whose 435 pairs suit the Screen page. "
        "Data: Wolberg, Mangasarian and Street (CC BY 4.0).",
        ("mean radius",),
        ("mean fractal dimension",),
    ),
    **{name: Example(simulation.SCENARIOS[name], _GENERATED, generated=True) for name in _PAPER},
    "noise": Example(simulation.SCENARIOS["noise"], "Two independent variables.", generated=True),
}


def load_example(name: str, *, n: int = DEFAULT_ROWS, noise: float = DEFAULT_NOISE) -> pd.DataFrame:
    """One of the app's example tables. `n` and `noise` apply to the generated ones.

    >>> load_example("stars").shape
    (256, 6)
    """
    if name not in list(EXAMPLES):
        raise InputError(f"name must be one of {', '.join(map(repr, EXAMPLES))}, not {name!r}.")
    if EXAMPLES[name].generated:
        return simulation.sample(name, n=n, noise=noise, rng=1)
    frame = pd.read_csv(ASSETS / "examples" / f"{EXAMPLES[name].file or name}.csv")
    return frame.assign(date=pd.to_datetime(frame["date"])) if "date" in frame else frame
