"""Which steps a table is offered, and that an honest table is offered none."""

import numpy as np
import pandas as pd
import pytest

import beast_core as bc
from beast_core.steps import Counts, Merge, suggest
from beast_ui import load_example
from beast_ui.examples import EXAMPLES


def grid(name, *sizes):
    cells = pd.MultiIndex.from_product([list("abcdef")[:size] for size in sizes]).to_frame(False)
    counts = np.random.default_rng(0).integers(90, size=len(cells))
    return cells.add_prefix("factor ").assign(**{name: counts})


@pytest.mark.parametrize(
    ("frame", "step"),
    [
        (grid("whatever", 2, 2), Counts("whatever")),
        (grid("Freq", 4, 2, 2).reset_index(), Counts("Freq", drop="index")),
        (
            grid("No. of cases", 3, 4).assign(pct=np.arange(12) / 3),
            Counts("No. of cases", drop="pct"),
        ),
        (pd.DataFrame({"n": [9, 1, 2, 8], "a": [1, 1, 0, 0], "b": [1, 0, 1, 0]}), Counts("n")),
        (bc.read_table("who,yes,no\nsmoker,90,1\nother,20,4\n").frame, Counts(["yes", "no"])),
        (bc.read_table(",x,y,z\na,9,1,4\nb,2,8,4\nc,5,5,0\n").frame, Counts(["x", "y", "z"])),
        (
            pd.DataFrame({"who": ["a", "b"], "x": [9, 2], "y": [1, 8], "Total": 10}),
            Counts(["x", "y"], drop="Total"),
        ),
    ],
)
def test_counts_are_suggested(frame, step):
    assert suggest(frame) == [step]
    cases = step.apply(frame).frame
    assert len(cases) == frame[list(step.columns)].sum(axis=None)
    assert not set(cases) & {*step.columns, *step.drop}


@pytest.mark.parametrize(
    "frame",
    [
        grid("yield", 4, 5),
        grid("score", 2, 2, 2),
        pd.concat([grid("count", 3, 2)] * 4),
        grid("count", 3, 4).assign(mass=np.arange(12) * 1.7),
        grid("n", 2, 2).assign(n=[0.5, 20, 30, 4]),
        pd.DataFrame(
            {"name": list("abcde"), "age": [31, 45, 22, 60, 38], "cm": [170, 180] * 2 + [9]}
        ),
        pd.DataFrame({"day": pd.date_range("2024", periods=30), "count": np.arange(30) % 7}),
        pd.DataFrame({"group": ["a", "b"], "mean age": [41, 38], "n": [20, 25]}),
        pd.DataFrame({"row name": ["a", "b", "Total"], "x": [9, 2, 11], "y": [1, 8, 9]}),
        *(load_example(name) for name in EXAMPLES),
    ],
)
def test_honest_tables_get_no_suggestion(frame):
    assert suggest(frame) == []


def test_spellings_are_suggested_but_not_values_that_differ_in_meaning():
    sides = ["north", "North", "North", "NORTH.", "South-East", "south  east", "South-East", "West"]
    frame = pd.DataFrame(
        {
            "side": sides,
            "blood": ["A+", "A-", "A", "B+"] * 2,
            "gene": ["AA", "Aa", "aa", "AA"] * 2,
            "dose": ["1.5", "15", "<5", ">5"] * 2,
            "name": ["Ann", "ann", *"bcdefg"],
        }
    )
    groups = [["North", "NORTH.", "north"], ["South-East", "south  east"]]
    assert suggest(frame) == [Merge("side", groups)]
    assert suggest(Merge("side", groups).apply(frame).frame) == []
