"""A sketch's points as text, which `assets/sandbox.js` and links share, and its library test."""

import base64
from functools import lru_cache

import numpy as np
import pandas as pd

import beast_core as bc
from beast_ui.explore.call import Call
from beast_ui.learn.coursework import Sketch
from beast_ui.learn.maths.shapes import Cloud

FEWEST, MOST = 16, 1_000
DEPTHS = (1, 2, 3)
_COORDINATE = np.dtype(">u2")
_TOP = np.iinfo(_COORDINATE).max
_MARGIN = 0.05  # of the square, around a ready-made shape
_OTHER_RESAMPLES = 199  # more would hold the answer up, since distances cost n² each time


def packed(values: Cloud, ranks: Cloud) -> str:
    """Scaled into the square. `ranks` count from 0, and part the values that are equal."""
    columns = []
    for value, rank in ((values.x, ranks.x), (values.y, ranks.y)):
        share = _MARGIN + (1 - 2 * _MARGIN) * (value - value.min()) / np.ptp(value)
        columns.append(np.round(share * _TOP) + rank)
    data = np.column_stack(columns).astype(_COORDINATE).tobytes()
    return base64.urlsafe_b64encode(data).decode().rstrip("=")


def unpacked(text: str) -> pd.DataFrame:
    """The columns x and y, from 0 to 1. Raises ValueError unless the sandbox could have them."""
    data = base64.b64decode(text + "=" * (-len(text) % 4), b"-_", validate=True)
    whole = np.frombuffer(data, _COORDINATE).reshape(-1, 2)
    # Five decimals keep all places apart.
    frame = pd.DataFrame((whole / _TOP).round(5), columns=["x", "y"])
    if len(frame) > MOST or not (frame["x"].is_unique and frame["y"].is_unique):
        raise ValueError("There are too many points, or ties among them.")
    return frame


@lru_cache(maxsize=16)
def tested(sketch: Sketch) -> bc.BeastResult:
    """With Explore's seed, so that both give one p-value."""
    if sketch.threshold is not None:
        return tested(Sketch(sketch.points, sketch.depth)).with_threshold(sketch.threshold)
    frame = unpacked(sketch.points)
    return bc.beast(frame["x"], frame["y"], depth=sketch.depth, rng=Call().seed)


@lru_cache(maxsize=16)
def other_tests(points: str) -> pd.DataFrame:
    tests = ["spearman", "distance_correlation"]
    return bc.other_tests(tested(Sketch(points)), tests=tests, n_resamples=_OTHER_RESAMPLES, rng=0)
