"""Data of known shape, and what may truly be said of each."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import numpy.typing as npt

Floats = npt.NDArray[np.float64]


@dataclass(frozen=True)
class Shape:
    """y along x, which is uniform from 0 to 100. `e` is standard normal noise."""

    make: Callable[[Floats, Floats], Any]
    level: str = ""  # its stretches: u rises, d falls, f is flat
    spread: str = ""
    turns: tuple[float, ...] = ()  # where each stretch ends
    overall: str = ""  # the way of its rank correlation, if it turns


def _signs(e: Floats) -> Floats:
    return np.sign(np.roll(e, 1))


SHAPES = {
    "noise": Shape(lambda x, e: e),
    "weak line": Shape(lambda x, e: -x / 80 + e, "d"),
    "strong line": Shape(lambda x, e: x / 10 + e, "u"),
    "exponential curve": Shape(lambda x, e: np.exp(x / 25) + e, "u"),
    "exact curve": Shape(lambda x, e: x**3, "u"),
    "line, heavy tails": Shape(lambda x, e: x / 25 + e / np.abs(np.roll(e, 1)) ** 0.5, "u"),
    "growth, proportional noise": Shape(lambda x, e: np.exp(x / 50 + e / 2), "u", "u"),
    "plateau": Shape(lambda x, e: np.minimum(x, 40) / 10 + e, "uf", turns=(40,)),
    "late rise": Shape(lambda x, e: np.maximum(x, 55) / 10 + e, "fu", turns=(55,)),
    "hump": Shape(lambda x, e: -(((x - 50) / 30) ** 2) + e, "ud", turns=(50,)),
    "lopsided hump": Shape(
        lambda x, e: np.minimum(x / 10, 4 - x / 30) + e, "ud", turns=(30,), overall="d"
    ),
    "U": Shape(lambda x, e: np.abs(x - 60) / 15 + e, "du", turns=(60,), overall="d"),
    "one wave": Shape(
        lambda x, e: 1.5 * np.sin(x * np.pi / 50) + e, "udu", turns=(25, 75), overall="d"
    ),
    "three waves": Shape(lambda x, e: 2 * np.sin(x * np.pi * 0.06) + e, "udududu", overall="d"),
    "funnel": Shape(lambda x, e: (1 + x / 25) * e, "", "u"),
    "falling funnel": Shape(lambda x, e: -x / 8 + (5 - x / 25) * e, "d", "d"),
    "bow tie": Shape(lambda x, e: (1 + np.abs(x - 50) / 10) * e, "", "du"),
    "ring": Shape(lambda x, e: _signs(e) * np.sqrt(x * (100 - x)) + 5 * e, "", "ud"),
    "yes or no": Shape(lambda x, e: e < (x - 60) / 30, "u"),
    "five answers": Shape(
        lambda x, e: np.digitize(e - np.abs(x - 50) / 20, [-2.5, -1.5, -0.8, 0]),
        "ud",
        "ud|",
        (50,),
    ),
}
_NEAR = 15
# What a sentence can say of the level, and of which stretches that is true.
_LEVELS = {
    "repeatedly": ".{4,}",
    r"rises.* until .*, falls until .*, then rises again": "udu",
    r"falls.* until .*, rises until .*, then falls again": "dud",
    r"rises overall.* but for a fall": "udu",
    r"falls overall.* but for a rise": "dud",
    "levels off or falls": "uf|ud",
    "levels off or rises": "df|du",
    r"rises( slowly)? with x until [^,]*, then falls": "ud",
    r"falls( slowly)? with x until [^,]*, then rises": "du",
    r"rises with x until [^,]*, then shows no clear": "uf|ud?",
    r"falls with x until [^,]*, then shows no clear": "df|du?",
    r"no clear change .*, then rises": "fu|d?u",
    r"no clear change .*, then falls": "fd|u?d",
    "rises": "f?uf?",
    "falls": "f?df?",
}
_SPREADS = {"most spread": "ud", "least spread": "du", "spreads out": "u", "less spread": "d"}


def judge(sentence: str, shape: Shape) -> str:
    """ "right" if it gives the whole shape, "part" if only some, "wrong", or "silent"."""
    level = next((true for said, true in _LEVELS.items() if re.search(said, sentence)), None)
    spread = next((true for said, true in _SPREADS.items() if said in sentence), None)
    if level is None and spread is None:
        return "silent"
    if re.search("overall(?!.* but for)", sentence) and shape.overall and not spread:
        return "part" if re.fullmatch(level or "", shape.overall) else "wrong"
    if (level and not re.fullmatch(level, shape.level)) or (
        spread and not re.fullmatch(shape.spread, spread)
    ):
        return "wrong"
    places = [float(place) for place in re.findall(r"until about (-?[\d.]+\d|\d)", sentence)]
    exact = level is None or "|" not in level or re.fullmatch(level.split("|")[0], shape.level)
    near = (min(abs(place - turn) for turn in shape.turns) <= _NEAR for place in places)
    if exact and shape.turns and not all(near):
        return "wrong"
    whole = bool(level) == bool(shape.level) and (spread or re.fullmatch(shape.spread, ""))
    return "right" if whole and exact else "part"
