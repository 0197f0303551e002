"""Lesson 6: four tests as weights on the same symmetry statistics."""

from beast_core import Interaction
from beast_ui.learn.maths import comparison
from beast_ui.learn.maths.comparison import DEPTH, TESTS, weights_of
from beast_ui.learn.maths.order import masks_in_order
from beast_ui.learn.pictures import clouds, counts, grids
from beast_ui.learn.sources import choose_sample, choose_shape
from beast_ui.learn.stage import Stage

_QUANTITIES = {
    "spearman": "n ρ² / 9",
    "chi_square": "χ² (log scale)",
    "distance_correlation": "n dCov²",
    "max_bet": "Largest Z²",
}
_EVEN_SIZES = (32, 64, 128, 256)  # they fill the levels equally, down to one rank each


def squares(stage: Stage) -> None:
    points = choose_sample(stage, "circle", pure_noise=False).points
    parts = [f"{mask:0{DEPTH}b}" for mask in masks_in_order(DEPTH)[1:]]
    help = "A 1 for each bit that is picked. Later ones in the list cut the axis more often."
    x, y = (stage.menu(f"Bits of {name}", {p: p for p in parts}, "110", help) for name in "xy")
    interaction, means = Interaction.from_label(f"{x}-{y}"), points.symmetry(DEPTH) / len(points)
    stage.show(
        clouds.shaded(points, interaction, f"Interaction Λ = {interaction}"),
        grids.signal_map(means, "The map of all 49", framed=[interaction]),
    )
    mean = means[interaction.masks]
    stage.say(x=x, y=y, S=round(mean * len(points)), n=len(points), mean=mean)


def tests(stage: Stage) -> None:
    points = choose_sample(stage, "circle", pure_noise=False).points
    test, means = _test(stage), points.symmetry(DEPTH) / len(points)
    stage.show(
        clouds.unit_square(points.copula, "The copula"),
        grids.signal_map(means, f"{TESTS[test]}: the weights", weights_of(test, means)),
    )
    stage.say(test)


def weights(stage: Stage) -> None:
    shape = choose_shape(stage, "circle", pure_noise=False)
    test = _test(stage)
    signal = comparison.signal(shape, comparison.NOISE)
    powers = comparison.powers(shape, comparison.NOISE)
    stage.show(
        grids.signal_map(signal, "Weights over the signal", weights_of(test, signal)),
        counts.power_bars({TESTS[t]: powers[t] for t in TESTS}, TESTS[test], comparison.LEVEL),
    )
    stage.say(test, power=f"{powers[test]:.0%}")


def depth(stage: Stage) -> None:
    points = choose_sample(stage, "circle", pure_noise=False, sizes=_EVEN_SIZES).points
    pictures = [
        counts.convergence(
            title,
            _QUANTITIES[test],
            *comparison.by_depth(test, points, len(points).bit_length() - 1),
            log=test == "chi_square",
        )
        for test, title in TESTS.items()
    ]
    stage.show(pictures[0], pictures[2])
    stage.show(pictures[1], pictures[3])
    stage.say(n=len(points))


def _test(stage: Stage) -> str:
    return stage.choice("Test", TESTS, "spearman", "Whose weights the rings show.")
