"""Each challenge's check. It names one of the step's readings, and gives that its numbers."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeAlias

from beast_core import Interaction
from beast_core.formatting import number
from beast_ui.learn.coursework import Sketch
from beast_ui.learn.maths.comparison import LEVEL
from beast_ui.learn.sandbox.points import other_tests, tested

Judgement: TypeAlias = tuple[str, dict[str, str]]
MET = "met"
NEARLY_ZERO = 0.03  # a hand can set ρ about this closely
CLEAR_FINDING = 0.01
# No ready-made shape has one of these as its strongest.
TARGETS = ("100-110", "010-100", "100-010", "010-110", "110-010", "010-010")


def uncorrelated(sketch: Sketch, target: str) -> Judgement:
    result, rho = tested(sketch), float(other_tests(sketch.points)["statistic"]["spearman"])
    fields = {"rho": number(round(rho, 3)), "p": result.format_pvalue()}
    if abs(rho) > NEARLY_ZERO:
        return "correlated", fields
    return MET if result.pvalue <= LEVEL else "unseen", fields


def hidden(sketch: Sketch, target: str) -> Judgement:
    shallow, deep = (tested(Sketch(sketch.points, depth)) for depth in (2, 3))
    fields = {"shallow": shallow.format_pvalue(), "deep": deep.format_pvalue()}
    if shallow.pvalue <= LEVEL:
        return "seen", fields | {"label": str(shallow.interaction)}
    return MET if deep.pvalue <= LEVEL else "unseen", fields | {"label": str(deep.interaction)}


def strongest(sketch: Sketch, target: str) -> Judgement:
    """Among all interactions of depth 3, so that a finer pattern cannot be hidden."""
    result = tested(Sketch(sketch.points))
    sums = result.interactions["S"]
    rival = str(sums.drop(target).abs().idxmax())
    fields = {
        "S": number(sums[target]),
        "title": Interaction.from_label(target).title(sums[target]),
        "rival": rival,
        "rival_S": number(sums[rival]),
    }
    if abs(sums[target]) <= abs(sums[rival]):
        return "beaten", fields
    return MET if result.interactions["adjusted_pvalue"][target] <= LEVEL else "weak", fields


def lost(sketch: Sketch, target: str) -> Judgement:
    usual, chosen = tested(replace(sketch, threshold=None)), tested(sketch)
    fields = {
        "usual": usual.format_pvalue(),
        "chosen": chosen.format_pvalue(),
        "threshold": number(chosen.threshold),
        "left": str(chosen.interactions["survives"].sum()),
    }
    if usual.pvalue > CLEAR_FINDING:
        return "unseen", fields
    return MET if chosen.pvalue > LEVEL else "kept", fields


CHECKS: dict[str, Callable[[Sketch, str], Judgement]] = {
    "uncorrelated": uncorrelated,
    "hidden": hidden,
    "strongest": strongest,
    "lost": lost,
}
