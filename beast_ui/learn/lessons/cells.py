"""Lesson 4: the BID equation."""

import numpy as np

from beast_core import Interaction, theory
from beast_core.formatting import number
from beast_ui.learn.maths.shapes import ROWS, population
from beast_ui.learn.pictures import counts, grids
from beast_ui.learn.sources import choose_sample, choose_shape
from beast_ui.learn.stage import Stage

_NAMED = [Interaction.from_label(label) for label in ("10-10", "11-10", "11-11")]
_ALL = [Interaction((x, y), 2) for x in (0, 2, 3, 1) for y in (0, 2, 3, 1)]
_RULES = {f"({letter})": letter for letter in "abcd"}
_MAX_SUM = 80  # three of these leave every cell at least one point


def forward(stage: Stage) -> None:
    cells = choose_sample(stage, "parabolic", pure_noise=False).points.cells(2)
    help = "Its negative cells are shaded, and its S has a frame."
    label = stage.menu("Interaction Λ", {str(i): str(i) for i in _ALL}, "11-10", help)
    interaction = Interaction.from_label(label)
    cells[0, -1] += stage.slider("Extra points", 0, 20, 0, 1, "They go into the top left cell.")
    symmetry = theory.cells_to_symmetry(cells)
    stage.show(
        grids.cell_counts(cells, interaction),
        grids.symmetry_table(symmetry, cells.sum() * 2 / 3, [interaction]),
    )
    n, total = symmetry[0, 0], symmetry[interaction.masks]
    stage.say(positive=(n + total) / 2, negative=(n - total) / 2, S=total, label=interaction)


def backward(stage: Stage) -> None:
    symmetry = np.zeros((4, 4))
    symmetry[0, 0] = ROWS
    for interaction, default in zip(_NAMED, (0, 0, -_MAX_SUM), strict=True):
        label = f"S of {interaction}"
        help = f"Above 0 this is “{interaction.title(1)}”, and below “{interaction.title(-1)}”."
        symmetry[interaction.masks] = stage.slider(label, -_MAX_SUM, _MAX_SUM, default, 16, help)
    cells = theory.symmetry_to_cells(symmetry)
    stage.show(
        grids.symmetry_table(symmetry, _MAX_SUM, _NAMED),
        grids.cell_colours(cells, "Points in each cell", 15, written=True),
    )
    stage.say("usual" if np.ptp(cells) else "level", fewest=cells.min(), most=cells.max())


def rebuild(stage: Stage) -> None:
    source = choose_sample(stage, "parabolic", pure_noise=False)
    n = len(source.points)
    shares = source.points.cells(3) / n if source.from_table else population(source.shape, 3)
    help = "The k interactions with the largest |S| are kept, and every other S is set to 0."
    k = stage.slider("Interactions kept, k", 0, 49, 5, 1, help)
    rebuilt, reach = (
        theory.rebuild(shares, k),
        max(float(np.abs(shares - shares.mean()).max()), 1e-9),
    )
    stage.show(
        grids.cell_colours(shares, "The copula in 64 cells", reach),
        grids.cell_colours(rebuilt, f"Rebuilt from {k} of 49", reach),
    )
    share = float(rebuilt.var() / shares.var()) if np.ptp(shares) else 1.0
    stage.say(k=k, share=f"{number(round(100 * share, 1))}%")
    stage.say("mine" if source.from_table else "large", n=n)


def moments(stage: Stage) -> None:
    shape = choose_shape(stage, "parabolic", pure_noise=False)
    help = "100% is the shape itself. Less mixes it with independent points."
    strength = stage.slider("Strength", 5, 100, 100, 5, help, format="%d%%") / 100
    rule = stage.choice("Rule", {name: name for name in _RULES}, "(a)", "One identity at a time.")
    shares = strength * population(shape, 2) + (1 - strength) / len(_ALL)
    sides, labels = theory.moment_identities(shares), [str(each) for each in _ALL]
    means = sides.means.to_numpy()
    quantities = {
        "(a)": {"Plain sum": 1 + float(means @ means), "Without overlap": sides.unit_form},
        "(b)": {"From the cells": sides.harmonic[0], "From μ and Σ": sides.harmonic[2]},
        "(c)": dict(zip(("Lower bound", "Mean square", "Upper bound"), sides.bounds, strict=True)),
    }.get(rule, {})
    overlaps = theory.second_moments(shares).loc[labels, labels].to_numpy()
    stage.show(
        grids.covariance_map(overlaps, labels, "Σ: how much two overlap", 1),
        counts.named_bars(f"Rule {rule}", quantities)
        if quantities
        else grids.corrected_against_plain(means, sides.weights.to_numpy()),
    )
    values = dict(zip(("first", "second", "third"), quantities.values(), strict=False))
    q = float(means @ np.linalg.solve(theory.second_moments(shares).iloc[1:, 1:], means))
    stage.say(_RULES[rule], q=q, gap=f"{number(100 * sides.gap)}%", **values)
