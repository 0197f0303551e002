"""`read_table` against `pandas.read_csv` on clean files. Run `python -m benchmarks.reading`."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from beast_core._reading.reader import read_table
from benchmarks.timing import HEADER, Figure, side_by_side

_BYTES = 100_000_000
_MOST_RATIO = 2


def _mixed(rng: np.random.Generator, rows: int = 10_000) -> pd.DataFrame:
    numbers = {f"x{k}": rng.normal(size=rows).round(6) for k in range(12)}
    counts = {f"n{k}": rng.poisson(10**k, rows) for k in range(5)}
    gaps = np.where(rng.random(rows) < 0.05, np.nan, rng.random(rows))
    days = np.datetime64("2020-01-01") + rng.integers(0, 2000, rows)
    sites = rng.choice(["North", "South", "East, upper"], rows)
    return pd.DataFrame({"site": sites, "day": days, "gaps": gaps} | numbers | counts)


def _wide(rng: np.random.Generator) -> pd.DataFrame:
    return pd.DataFrame(rng.normal(size=(20, 20_000)).round(3)).add_prefix("gene ")


def _write(path: Path, frame: pd.DataFrame) -> None:
    """The frame's rows again and again, since writing them afresh takes far longer than reading."""
    header, _, body = frame.to_csv(index=False, lineterminator="\n").encode().partition(b"\n")
    path.write_bytes(header + b"\n" + body * round(_BYTES / len(body)))


def figures() -> Iterator[Figure]:
    rng = np.random.default_rng(0)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table.csv"
        for shape, frame in (("20 mixed columns", _mixed(rng)), ("20,000 columns", _wide(rng))):
            _write(path, frame)
            calls = partial(read_table, path), partial(pd.read_csv, path)
            ours, theirs = side_by_side(*calls, rounds=3)
            yield Figure(
                f"Read a clean 100 MB CSV of {shape}",
                f"{ours:.2f} s, {ours / theirs:.2f} × pandas.read_csv",
                f"≤ {_MOST_RATIO} ×",
                ours <= _MOST_RATIO * theirs,
            )


if __name__ == "__main__":
    print(HEADER)
    for figure in figures():
        print(figure, flush=True)
