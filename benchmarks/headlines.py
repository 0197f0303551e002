"""Every number in a headline against the rows, and every rise or fall against the true curve.

python -m benchmarks.headlines [--runs 100]
"""

import argparse
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

import numpy as np
import numpy.typing as npt
import pandas as pd
from scipy import special

import beast_core as bc
from beast_core import report

Floats = npt.NDArray[np.float64]
_NUMBER = r"-?[\d,]*\.?\d+(?:e-?\d+)?"
_ANCHOR = re.compile(
    rf"(?:(rises?|falls?|is|spans) )?(?:(from|to) )?({_NUMBER})(%?) at (?:x = )?({_NUMBER})"
)


@dataclass(frozen=True)
class Shape:
    """y along x, which is uniform from 0 to 100."""

    median: Callable[[Floats], Floats]
    spread: Callable[[Floats], Floats] = np.ones_like
    is_share: bool = False  # then `median` is the chance of a yes

    def draw(self, rng: np.random.Generator, n: int) -> pd.DataFrame:
        x = rng.uniform(0, 100, n)
        if self.is_share:
            return pd.DataFrame({"x": x, "y": rng.random(n) < self.median(x)})
        return pd.DataFrame({"x": x, "y": self.median(x) + self.spread(x) * rng.normal(size=n)})


SHAPES = {
    "weak line": Shape(lambda x: -x / 80),
    "strong line": Shape(lambda x: x / 10),
    "doubling, with growing noise": Shape(lambda x: 2 ** (x / 100), lambda x: 0.3 * 2 ** (x / 100)),
    "exact curve": Shape(lambda x: x**3, np.zeros_like),
    "jump": Shape(lambda x: np.where(x > 80, 529.0, 130.0), lambda x: 0 * x + 40),
    "plateau": Shape(lambda x: np.minimum(x, 40) / 10),
    "hump": Shape(lambda x: -(((x - 50) / 30) ** 2)),
    "U": Shape(lambda x: np.abs(x - 60) / 15),
    "fall with a narrow bump": Shape(lambda x: 10 - x / 10 + 5 * np.exp(-(((x - 50) / 3) ** 2))),
    "one wave": Shape(lambda x: 1.5 * np.sin(x * np.pi / 50)),
    "three waves": Shape(lambda x: 2 * np.sin(x * np.pi * 0.06)),
    "funnel": Shape(np.zeros_like, lambda x: 1 + x / 25),
    "bow tie": Shape(np.zeros_like, lambda x: 1 + np.abs(x - 50) / 10),
    "steep risk": Shape(lambda x: special.expit((x - 88) / 5), is_share=True),
}


def _is_rounded(text: str, value: float) -> bool:
    """Whether the text is the value to its last digit."""
    digits, _, power = text.replace(",", "").partition("e")
    unit = 10.0 ** (int(power or 0) - len(digits.partition(".")[2]))
    return abs(float(text.replace(",", "")) - value) <= 0.5001 * unit


def _are_spans(texts: list[str], table: pd.DataFrame) -> bool:
    """Of the thirds of x. The row at a border may go to either side."""
    y, n = table.sort_values("x")["y"].to_numpy(), len(table)
    for borders in product(*({n * k // 3, -(-n * k // 3)} for k in (1, 2))):
        quartiles = [np.quantile(v, [0.25, 0.75], method="hazen") for v in np.split(y, borders)]
        if all(map(_is_rounded, texts, np.ptp(quartiles, axis=1))):
            return True
    return False


def faults(sentence: str, result: bc.Result, table: pd.DataFrame, shape: Shape) -> list[str]:
    """Each as "number" or "direction". Only the bins' ends are taken from the library."""
    anchors = _ANCHOR.findall(sentence.replace("−", "-").replace(", the largest", ""))
    if not anchors:
        return ["number"]
    if "middle half" in sentence:
        return [] if _are_spans([anchor[2] for anchor in anchors], table) else ["number"]
    ends = bc.response_curve(result)[["x_min", "x_max"]].to_numpy()
    bins = [table[table["x"].between(*pair)] for pair in ends]
    found, way, before = [], "", 0.0
    for verb, word, value, percent, place in anchors:
        rows = min(bins, key=lambda rows: abs(rows["x"].median() - float(place)))
        height = 100 * rows["y"].mean() if percent else rows["y"].median()
        middle = rows["x"].quantile(0.5, interpolation="lower")
        if not (_is_rounded(value, height) and _is_rounded(place, middle)):
            found.append("number")
        truth, way = float(np.median(shape.median(rows["x"].to_numpy()))), verb or way
        if word == "to" and not (truth > before if way.startswith("rise") else truth < before):
            found.append("direction")
        before = truth
    return found


def tally(name: str, n: int, runs: int) -> Counter[str]:
    counts: Counter[str] = Counter()
    for run in range(runs):
        table = SHAPES[name].draw(np.random.default_rng([run, n]), n)
        result = bc.beast(table["x"], table["y"], subsampling="smoothed", n_resamples=199, rng=run)
        if sentence := report.shape_sentence(result):
            counts["headlines"] += 1
            counts["with a verb"] += bool(re.search("rises|falls|turns", sentence))
            counts.update(
                {f"wrong {fault}" for fault in faults(sentence, result, table, SHAPES[name])}
            )
    return counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=100)
    runs = parser.parse_args().runs
    columns = ["headlines", "with a verb", "wrong number", "wrong direction"]
    for n in (100, 400, 3_000):
        found = [
            [tally_[column] for column in columns]
            for tally_ in (tally(name, n, runs) for name in SHAPES)
        ]
        table = pd.DataFrame(found, list(SHAPES), columns)
        print(
            f"{n:,} rows", table.to_string(), f"All: {table.sum().to_dict()}", sep="\n", flush=True
        )


if __name__ == "__main__":
    main()
