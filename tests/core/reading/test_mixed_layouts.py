"""A generated table in any mix of layouts and spellings is read whole, or the loss is named."""

import os
import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pytest

import beast_core as bc

SEEDS = range(int(os.environ.get("EXAMPLES", 200)))
PEOPLE = ["Ana", "Ben", "Eva", "Ivo", "Lea", "Ole", "Pia", "Ute", "Kim", "Sam", "Min", "Max"]
SCALE = ["Very dissatisfied", "Somewhat dissatisfied", "Somewhat satisfied", "Very satisfied"]
FAILURES = ["error", "broken", "skipped", "lost", "defekt"]
ABOVE = {
    "nothing": lambda width: [],
    "title": lambda width: [["Lab export 2024-03-01"], []],
    "title in cells": lambda width: [
        ["Export", "Plant South", "Line B", "Shift 2", "Day 3"][:width]
    ],
    "settings": lambda width: [["Device", "X1"], ["Rate", "50"], ["Gain", "2"], []],
    "metadata": lambda width: [
        [f"!key_{k}", *[["some words", "9606"][k % 9 == 1]] * (width - 1)] for k in range(70)
    ],
    "pairs": lambda width: [[f"Setting {k}", ["on", "12"][k % 2]] for k in range(65)] + [[]],
}
BELOW = {
    "nothing": lambda names: [],
    "footnotes": lambda names: [[], ["Source: a survey"], ["* estimated"]],
    "same header": lambda names: [[], ["Yearly figures"], names, *[["7"] * len(names)] * 2],
    "other table": lambda names: [[], ["Sites"], ["site", "low"], ["A", "1"], ["B", "3"]],
}


@dataclass
class Export:
    """A file, and what its writer meant."""

    text: str = ""
    data: dict[int, list] = field(default_factory=dict)  # the values in each line of data
    names: list[str] = field(default_factory=list)
    ordinary: bool = True  # nothing in it can be meant in two ways


def column(rng, kind, height, comma):
    """Cells, and the values that they stand for."""
    values = rng.integers(100, 9_000, height) / 100
    cells = [f"{value:.2f}".replace(".", ".,"[comma]) for value in values]
    odd = rng.choice(np.arange(1, height), 2, replace=False)
    if kind == "scale":
        cells = list(rng.choice(SCALE, height))
        return cells, cells
    if kind == "month":
        months = pd.date_range("2023-01", periods=height, freq="MS")
        return list(months.strftime("%m.%Y")), list(months)
    for k in odd:
        if kind == "flag":
            cells[k] += rng.choice([" p", "#", "*", " e"])
        elif kind == "price":
            cells[k], values[k] = f"{int(values[k])}{'.,'[comma]}-", int(values[k])
        elif kind == "limit":
            cells[k], values[k] = f"<0{'.,'[comma]}5", 0.25
        elif kind == "gaps":
            cells[k], values[k] = rng.choice(["", "NA", "-"]), np.nan
    return cells, list(values)


def export(seed):
    rng = np.random.default_rng(seed)

    def pick(choices):
        return list(choices)[rng.integers(len(choices))]

    height, separator = int(rng.integers(12, 60)), pick(",;\t")
    comma = separator != "," and bool(rng.integers(2))
    others = ["plain", "flag", "price", "limit", "gaps", "scale", "month"]
    kinds = ["plain", *(pick(others) for _ in range(rng.integers(1, 4)))]
    labels = pick(["coded", "people", "numbers"])
    first = {
        "coded": [f"P{k}" for k in range(height)],
        "people": [a + b for b in ("", "e", "o", "a", "i") for a in PEOPLE][:height][::-1],
        "numbers": list(range(101, 101 + height)),
    }[labels]
    columns = [(list(map(str, first)), first), *(column(rng, k, height, comma) for k in kinds)]
    made = Export(names=["Probe", "Temp", "Mass", "Level", "Yield"][: len(columns)])
    lines = [*ABOVE[pick(ABOVE)](len(columns)), made.names]
    breaks = {int(k): pick(["gap", "section", "subtotal"]) for k in rng.integers(1, height, 2)}
    failed = {pick([0, height - 1, *breaks])} if rng.integers(2) else set()
    for k in range(height):
        if breaks.get(k) == "subtotal":
            lines.append(["Subtotal", "999"] + [""] * (len(columns) - 2))
        lines += [[]] * (k in breaks) + [["Group B"]] * (breaks.get(k) == "section")
        cells, values = ([part[side][k] for part in columns] for side in (0, 1))
        if k in failed:
            for j, kind in enumerate(kinds, 1):
                cells[j], values[j] = ("", None) if kind == "scale" else (FAILURES[j], None)
            # Under a title, a name and words may well be the header of another table.
            made.ordinary = labels != "people" or breaks.get(k) != "section"
        lines.append(cells)
        made.data[len(lines)] = values
    lines += BELOW[pick(BELOW)](made.names)
    width = len(columns) * int(rng.integers(2))  # as a spreadsheet pads them, or not
    made.text = "".join(separator.join(row + [""] * (width - len(row))) + "\n" for row in lines)
    return made


def named_lines(notes):
    """Those that a note says were skipped or left out."""
    found = set()
    for note in notes:
        place = re.match(r"(?:Skipped|Left out).*?lines? (\d+(?:(?:, | and | to )\d+)*)", note)
        numbers = list(map(int, re.findall(r"\d+", place[1]))) if place else []
        is_range = place and " to " in place[1]
        found |= set(range(numbers[0], numbers[1] + 1) if is_range else numbers)
    return found


def rows_by_line(table):
    lines = table.lines.index[table.lines["role"].isin(["data", "doubtful"])]
    rows = ([None if pd.isna(v) else v for v in row] for row in table.frame.to_numpy(object))
    return dict(zip(lines, rows, strict=True))


def meant(made):
    return {line: [None if pd.isna(v) else v for v in row] for line, row in made.data.items()}


@pytest.mark.parametrize("seed", SEEDS)
def test_every_row_is_read_or_named_and_the_options_bring_it_back(seed):
    made = export(seed)
    table = bc.read_table(made.text)
    read = rows_by_line(table)
    assert made.data.keys() - read.keys() <= named_lines(table.notes)
    assert read.keys() - made.data.keys() <= set(table.doubtful_rows)
    if made.ordinary:
        assert list(table.frame) == made.names
        assert {line: read.get(line) for line in made.data} == meant(made)

    first, last = min(made.data), max(made.data)
    others = set(range(first, last)) - made.data.keys()
    told = bc.read_table(made.text, first_row=first, last_row=last, skip_rows=others)
    assert list(told.frame) == made.names
    assert rows_by_line(told) == meant(made)
