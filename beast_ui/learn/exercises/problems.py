"""Each exercise's numbers, picture and answers: a function per lesson's slug.

Saved answers are marked against these, so what a code draws must never change.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

import numpy as np
import plotly.graph_objects as go

from beast_core import Interaction, theory
from beast_core.formatting import listed, number
from beast_ui.dataset import digest
from beast_ui.learn.maths.order import simplest_first
from beast_ui.learn.maths.shapes import Cloud
from beast_ui.learn.pictures import bits as rulers
from beast_ui.learn.pictures import clouds, counts, grids, waves
from beast_ui.learn.pictures.frame import signed


@dataclass(frozen=True)
class Answer:
    value: float
    slips: dict[str, float] = field(default_factory=dict)  # what each common mistake gives


@dataclass(frozen=True)
class Exercise:
    fields: dict[str, object]  # of the exercise's texts
    picture: go.Figure
    answers: dict[str, Answer]  # by the key of their task


def problem_for(code: str, slug: str) -> Exercise:
    seed = int(digest(f"{code.casefold()}/{slug}"), 16)
    return _PROBLEMS[slug](np.random.default_rng(seed))


def _ranks(rng: np.random.Generator) -> Exercise:
    x = rng.choice(np.arange(1, 20), 8, replace=False) * rng.permutation([-1] * 3 + [1] * 5)
    y = rng.choice(np.arange(3, 30), 8, replace=False) ** 2 // 4
    ranks, squared, of_y = (values.argsort().argsort() + 1 for values in (x, x**2, y))
    asked = rng.choice(np.flatnonzero(ranks != squared))
    by_values = (x < (x.min() + x.max()) / 2) & (y < (y.min() + y.max()) / 2)
    return Exercise(
        {"point": "ABCDEFGH"[asked], "x": _written(x), "y": _written(y)},
        clouds.lettered(Cloud(x.astype(float), y.astype(float)), "ABCDEFGH"),
        {
            "rank": Answer(ranks[asked], {"from_top": 9 - ranks[asked], "of_y": of_y[asked]}),
            "squared": Answer(squared[asked], {"unchanged": ranks[asked]}),
            "quarter": Answer(np.sum((ranks <= 4) & (of_y <= 4)), {"by_values": by_values.sum()}),
        },
    )


def _bits(rng: np.random.Generator) -> Exercise:
    level, other = rng.choice(np.arange(1, 15), 2, replace=False)
    value = round((level + rng.uniform(0.2, 0.8)) / 16, 3)
    digits, others = f"{level:04b}", f"{other:04b}"
    return Exercise(
        {"value": value, "bits": listed([signed(2 * int(digit) - 1) for digit in others])},
        rulers.ruler(value),
        {
            "digits": Answer(
                int(digits), {"swapped": 1111 - int(digits), "reversed": int(digits[::-1])}
            ),
            "start": Answer(other / 16, {"end": (other + 1) / 16, "level": other}),
        },
    )


def _interactions(rng: np.random.Generator) -> Exercise:
    n = 4 * int(rng.integers(4, 8))
    points = _linked(rng, n)
    sums, trend = points.symmetry(2), Interaction.from_label("10-10")
    others = [each for each in simplest_first(2) if each != trend and sums[each.masks]]
    if not others:
        return _interactions(rng)
    shown = others[rng.integers(len(others))]
    total = sums[shown.masks]
    return Exercise(
        {"label": shown, "n": n},
        clouds.shaded(points, shown, f"{n} points under Λ = {shown}"),
        {
            "S": Answer(total, {"sign": -total, "count": (n + total) / 2}),
            "Z": Answer(total / n**0.5, {"mean": total / n}),
            "trend": Answer(sums[trend.masks], {"sign": -sums[trend.masks], "shown": total}),
        },
    )


def _cells(rng: np.random.Generator) -> Exercise:
    cells, shown = _linked(rng, 48).cells(2), simplest_first(2)[rng.integers(1, 9)]
    total = theory.cells_to_symmetry(cells)[shown.masks]
    n, given = 20 * rng.integers(3, 11), 4 * rng.integers(2, 12) * rng.choice([-1, 1])
    return Exercise(
        {"label": shown, "n": n, "S": number(given)},
        grids.cell_counts(cells, shown),
        {
            "S": Answer(total, {"sign": -total, "count": (48 + total) / 2}),
            "corner": Answer((n + given) / 4, {"both": (n + given) / 2, "sign": (n - given) / 4}),
        },
    )


def _beauty(rng: np.random.Generator) -> Exercise:
    degrees, percent = 5 * rng.integers(4, 17), 5 * rng.choice([*range(1, 8), *range(13, 20)])
    chance, angle = percent / 100, np.radians(degrees)
    mean, across, up = 2 * chance - 1, np.cos(angle), np.sin(angle)
    return Exercise(
        {"degrees": degrees, "percent": percent},
        waves.unit_circle(float(degrees), complex(across, mean * up)),
        {
            "mean": Answer(mean, {"chance": chance, "sign": -mean}),
            "across": Answer(across, {"mean": mean * across, "radians": np.cos(degrees)}),
            "up": Answer(mean * up, {"tip": up, "chance": chance * up}),
        },
    )


def _family(rng: np.random.Generator) -> Exercise:
    symmetry = _linked(rng, 64).symmetry(2)
    sums = symmetry[1:, 1:]
    squares, largest = float(np.sum(sums**2)), np.abs(sums).max()
    return Exercise(
        {},
        grids.symmetry_table(symmetry, 48, []),
        {
            "chi_square": Answer(squares / 64, {"sum": squares, "total": squares / 64 + 64}),
            "max_bet": Answer(largest / 8, {"S": largest, "positive": sums.max() / 8}),
        },
    )


def _beast(rng: np.random.Generator) -> Exercise:
    threshold, signs = rng.integers(8, 16) / 100, rng.permutation([1, -1, 1])
    whole = signs * np.array([rng.integers(30, 50), rng.integers(2, 7), rng.integers(20, 30)]) / 100
    averaged = whole - signs * rng.integers(1, 5, 3) / 100
    weights, estimates = (theory.soft_threshold(means, threshold) for means in (whole, averaged))
    total, reached = float(weights @ estimates), rng.integers(1, 12)
    labels = ["10-10", "11-10", "11-11"]
    return Exercise(
        {
            "whole": _written(whole),
            "averaged": _written(averaged),
            "threshold": threshold,
            "reached": reached,
        },
        counts.named_bars("The mean signs S̄", dict(zip(labels, whole, strict=True))),
        {
            "shrunk": Answer(weights[0], {"kept": whole[0], "away": 2 * whole[0] - weights[0]}),
            "B": Answer(
                total / float(np.linalg.norm(weights)),
                {"undivided": total, "unshrunk": whole @ averaged / np.linalg.norm(whole)},
            ),
            "p": Answer((reached + 1) / 100, {"without": reached / 99}),
        },
    )


def _misleads(rng: np.random.Generator) -> Exercise:
    people, visits, tries = 4 * rng.integers(4, 9), rng.integers(3, 10), rng.integers(4, 21)
    persons = Cloud(np.arange(people, dtype=float), rng.permutation(people).astype(float))
    n, total = people * visits, visits * persons.symmetry(1)[1, 1]
    if not total:
        return _misleads(rng)
    naive, right = total / n**0.5, total / (n * visits) ** 0.5
    title = f"Each dot is {visits} rows of one person"
    return Exercise(
        {"people": people, "visits": visits, "n": n, "S": number(total), "tries": tries},
        clouds.shaded(persons, Interaction.from_label("1-1"), title),
        {
            "naive": Answer(naive, {"right": right}),
            "right": Answer(right, {"naive": naive, "people": total / people**0.5}),
            "tries": Answer(1 - 0.95**tries, {"sum": 0.05 * tries, "none": 0.95**tries}),
        },
    )


def _linked(rng: np.random.Generator, n: int) -> Cloud:
    """A noisy arch or line, which may be upside down."""
    x = rng.uniform(-1, 1, n)
    return Cloud(x, rng.choice([-1, 1]) * x ** rng.integers(1, 3) + rng.normal(0, 0.4, n))


def _written(values: Iterable[float]) -> str:
    return listed([number(float(value)) for value in values])


_PROBLEMS: dict[str, Callable[[np.random.Generator], Exercise]] = {
    "ranks": _ranks,
    "bits": _bits,
    "interactions": _interactions,
    "cells": _cells,
    "beauty": _beauty,
    "family": _family,
    "beast": _beast,
    "misleads": _misleads,
}
