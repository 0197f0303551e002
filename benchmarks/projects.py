"""Saving and opening a project, against writing and reading its table as Parquet."""

import io
from collections.abc import Iterator

import numpy as np
import pandas as pd

from beast_ui.dataset import Dataset
from beast_ui.explore.view import View
from beast_ui.workspace.project_file import from_bytes, to_bytes
from beast_ui.workspace.table import WorkTable
from beast_ui.workspace.workspace import Workspace
from benchmarks.timing import Figure, side_by_side

ROWS = 1_000_000


def figures() -> Iterator[Figure]:
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(size=(ROWS, 6))).add_prefix("x")
    frame = frame.assign(age=rng.integers(18, 90, ROWS), site=rng.choice(["north", "south"], ROWS))
    project = Workspace((WorkTable.of(Dataset("large.csv", frame, ""), View()),))
    theirs, ours = side_by_side(
        lambda: pd.read_parquet(io.BytesIO(frame.to_parquet())),
        lambda: from_bytes("large.beast", to_bytes(project)),
        rounds=5,
    )
    yield Figure(
        "A project of a million rows and 8 columns: save and open",
        f"{ours:.2f} s, {ours / theirs:.2f} times Parquet ({theirs:.2f} s)",
        "at most 2 times",
        ours <= 2 * theirs,
    )
