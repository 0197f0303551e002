"""Lesson 5: the binary Euler equation and BEAUTY."""

import numpy as np

from beast_core.formatting import counted
from beast_ui.learn.maths.distributions import Beta, bit_characteristic
from beast_ui.learn.maths.order import masks_in_order
from beast_ui.learn.pictures import waves
from beast_ui.learn.stage import Stage

_DISTRIBUTIONS = {"Uniform": Beta(1, 1), "Skewed": Beta(5, 2), "U-shaped": Beta(0.5, 0.5)}
_DEEPEST = 8
_SPEEDS = np.linspace(0, 20, 201)
_SLOW_SPEEDS = np.linspace(0, 10, 101)  # as far as three bits can follow
_WAVE_DEPTH = 3
_DEGREES = np.arange(181.0)


def one_bit(stage: Stage) -> None:
    help = "How far the hand turns: anticlockwise for +1, clockwise for −1."
    degrees = stage.slider("Angle", 0, 180, 50, 5, help, format="%d°")
    help = "How often the bit is +1. A fair bit has 50%."
    chance = stage.slider("Chance of +1", 0, 100, 80, 5, help, format="%d%%")
    curve = bit_characteristic(np.radians(_DEGREES), chance / 100)
    average = complex(curve[degrees])
    stage.show(
        waves.unit_circle(degrees, average),
        waves.average_by_angle(_DEGREES, curve, degrees, average),
    )
    stage.say(across=round(average.real, 9), up=round(average.imag, 9), mean=(chance - 50) / 50)


def many_bits(stage: Stage) -> None:
    variable, masks = _DISTRIBUTIONS[_distribution(stage)], masks_in_order(_WAVE_DEPTH)
    help = "Three bits have eight interactions, and each has a wave."
    count = stage.slider("Waves added", 1, len(masks), 2, 1, help)
    shapes, means = variable.waves(_SLOW_SPEEDS, _WAVE_DEPTH)
    added, last = masks[:count], masks[count - 1]
    label, mean = f"{last:0{_WAVE_DEPTH}b}", round(float(means[last]), 9)
    exact, total = variable.characteristic(_SLOW_SPEEDS), means[added] @ shapes[added]
    stage.show(
        waves.one_wave(_SLOW_SPEEDS, shapes[last], mean, label),
        waves.characteristic(_SLOW_SPEEDS, exact, total, f"Sum of {counted(count, 'wave')}"),
    )
    gap = float(np.abs(total - exact).max())
    stage.say("usual" if mean else "nothing", label=label, mean=mean, gap=gap)


def deeper(stage: Stage) -> None:
    name = _distribution(stage)
    variable, depth = _DISTRIBUTIONS[name], stage.depth(2, _DEEPEST)
    exact, errors = variable.characteristic(_SPEEDS), variable.errors(_SPEEDS, _DEEPEST)
    total = variable.approximation(_SPEEDS, depth)
    stage.show(
        waves.characteristic(_SPEEDS, exact, total, f"Sum at depth {depth}"),
        waves.error_by_depth(errors, depth),
    )
    reading = "uniform" if name == "Uniform" else "usual"
    stage.say(reading, depth=depth, terms=2**depth, gap=errors[depth - 1])


def _distribution(stage: Stage) -> str:
    help = "Each lies from −1 to 1. The U-shaped one piles up at both ends."
    return stage.choice("Distribution", {name: name for name in _DISTRIBUTIONS}, "Skewed", help)
