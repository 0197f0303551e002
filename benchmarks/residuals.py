"""How often a screen of a right model's residuals finds something, by the kind of errors.

Run `python -m benchmarks.residuals`.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

import beast_core as bc
from beast_core.steps import Residuals

Errors = Callable[[np.random.Generator, int], Any]

RUNS = 500
ERRORS: dict[str, Errors] = {
    "normal": lambda rng, n: rng.normal(size=n),
    "uniform": lambda rng, n: rng.uniform(size=n),
    "t, 5 df": lambda rng, n: rng.standard_t(5, n),
    "exponential": lambda rng, n: rng.exponential(size=n),
    "lognormal": lambda rng, n: rng.lognormal(size=n),
    "0 or 1": lambda rng, n: rng.integers(2, size=n),
}


def rates(errors: Errors, n: int, runs: int = RUNS) -> pd.Series:
    rng, rows = np.random.default_rng(n), []
    for _ in range(runs):
        frame = pd.DataFrame(
            {"a": rng.normal(size=n), "b": rng.uniform(size=n), "c": rng.integers(2, size=n)}
        )
        frame["y"] = frame["a"] + 2 * frame["b"] + frame["c"] + errors(rng, n)
        frame["other"] = rng.normal(size=n)
        frame, note = Residuals("y", ("a", "b", "c"), name="left").apply(frame)
        pairs = bc.screen(frame.drop(columns="y"), target="left", rng=0).pairs.set_index("x")
        small, found = pairs["pvalue"] <= 0.05, pairs["significant"].any()
        rows.append(
            {
                "predictor": small.drop("other").mean(),
                "other column": small["other"],
                "any finding": found,
                "fitted by ranks": "by ranks" in note,
            }
        )
    return pd.DataFrame(rows).mean()


if __name__ == "__main__":
    table = {(name, n): rates(errors, n) for name, errors in ERRORS.items() for n in (40, 300)}
    print(pd.DataFrame(table).T.round(3).to_string())
