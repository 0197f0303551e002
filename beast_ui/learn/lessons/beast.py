"""Lesson 7: the BEAST, stage by stage, and then on the stars."""

import numpy as np

import beast_core as bc
from beast_core import figures
from beast_core.formatting import number
from beast_ui import state
from beast_ui.dataset import Dataset, ExampleChoice
from beast_ui.explore.links import open_in_explore
from beast_ui.explore.view import default_view
from beast_ui.jobs import kept
from beast_ui.learn.maths import comparison, walkthrough
from beast_ui.learn.maths.comparison import DEPTH, PAPER_ROWS, TESTS
from beast_ui.learn.maths.walkthrough import N_SUBSAMPLES, Walkthrough
from beast_ui.learn.pictures import clouds, counts, grids
from beast_ui.learn.sources import ChosenSample, choose_sample, choose_shape
from beast_ui.learn.stage import Stage
from beast_ui.text import literal
from beast_ui.workspace import current

_REPEATS = (20, 200, 2_000)
_RESAMPLES = (19, 99, 999)
_SHOWN_PATTERNS = 4
_SIZES = range(32, PAPER_ROWS + 1, 8)


def oracle(stage: Stage) -> None:
    shape, noise = choose_shape(stage, "parabolic"), stage.noise(0.5)
    powers = comparison.powers(shape, noise)
    titles = {"oracle": "Oracle"} | TESTS
    stage.show(
        grids.signal_map(comparison.signal(shape, noise), "The oracle's weights"),
        counts.power_bars({titles[t]: powers[t] for t in titles}, "Oracle", comparison.LEVEL),
    )
    best = max(powers[test] for test in TESTS)
    reading = "nothing" if shape == "noise" else "usual"
    stage.say(reading, oracle=f"{powers['oracle']:.0%}", best=f"{best:.0%}")


def subsample(stage: Stage) -> None:
    walk, k = _walk(stage), _subsample(stage)
    rows, interaction = walk.subsamples[k], walk.points.strongest(DEPTH)
    copy = walk.with_old_ranks(k)
    stage.show(
        clouds.picked(walk.points, rows, interaction, f"Subsample {k + 1}, under {interaction}"),
        counts.spectrum("A noisy copy", walk.whole, copy, "This subsample", (-1, 1)),
    )
    part, whole = copy[interaction.masks], walk.whole[interaction.masks]
    stage.say(label=interaction, part=part, whole=whole, n=len(walk.points), size=len(rows))


def rank_afresh(stage: Stage) -> None:
    walk, k = _walk(stage), _subsample(stage)
    rows, interaction = walk.subsamples[k], walk.points.strongest(DEPTH)
    old, new = walk.points.copula.take(rows), walk.points.take(rows).copula
    before, after = walk.points.signs(interaction)[rows], new.signs(interaction)
    changed = np.flatnonzero(before != after)
    stage.show(
        clouds.subsample(old, before, changed, interaction, "Old ranks"),
        clouds.subsample(new, after, changed, interaction, "Fresh ranks"),
    )
    stage.say("usual" if changed.size else "none", changed=changed.size, size=len(rows))


def average(stage: Stage) -> None:
    walk = _walk(stage)
    help = "How many subsamples are averaged. The paper uses 128."
    count = stage.slider("Subsamples m", 1, N_SUBSAMPLES, N_SUBSAMPLES, 1, help)
    mean, interaction = walk.average(count), walk.points.strongest(DEPTH)
    title, limits = "Two estimates of each mean sign", walk.limits(fewest=1)
    stage.show(counts.spectrum(title, walk.whole, mean, "Subsamples", limits))
    stage.say(label=interaction, whole=walk.whole[interaction.masks], mean=mean[interaction.masks])


def spread(stage: Stage) -> None:
    points = _source(stage).points
    cells, n = points.cells(2), len(points)
    help = f"Points in each subsample, of {n}."
    size = stage.slider("Subsample size r", 8, n - 8, 24, 8, help, key=f"learn.size.{n}")
    help = "How often the averaging is repeated. More repeats come closer to the formula."
    repeats = stage.choice("Repeats", {r: f"{r:,}" for r in _REPEATS}, _REPEATS[1], help)
    formula, simulated = walkthrough.covariances(cells, size, repeats)
    names, reach = list(formula.index), float(formula.to_numpy().max())
    stage.show(
        grids.covariance_map(formula.to_numpy(), names, "Covariance by formula", reach),
        grids.covariance_map(simulated.to_numpy(), names, "Covariance by simulation", reach),
    )
    exact, found = (np.sqrt(np.diag(matrix).mean()) for matrix in (formula, simulated))
    stage.say(formula=exact, simulated=found)


def threshold(stage: Stage) -> None:
    walk = _walk(stage)
    default = round(walk.result.threshold, 3)
    help = f"Every mean sign moves this far towards 0, and stops there. The paper's is {default}."
    key = f"learn.threshold.{default}"
    cut = stage.slider("Threshold λ", 0.0, 0.4, default, 0.001, help, format="%.3f", key=key)
    cut = walk.result.threshold if cut == default else cut  # so that the next step has the same B
    whole, mean = walk.shrunk(cut)
    limits = walk.limits()
    stage.show(
        counts.spectrum("Before", walk.whole, walk.average(), "Subsamples", limits, cut),
        counts.spectrum("After", whole, mean, "Subsamples", limits),
    )
    bars, both = (np.count_nonzero(table[1:, 1:]) for table in (whole, whole * mean))
    statistic = walk.result.with_threshold(cut).statistic
    total, length = (number(part, 5) for part in walk.fraction(cut))  # enough to check B by hand
    reading = "usual" if bars else "nothing"
    stage.say(reading, bars=bars, both=both, total=total, length=length, B=statistic)


def permute(stage: Stage) -> None:
    source = _source(stage)
    help = "More shuffles allow a smaller p-value."
    count = stage.choice("Shuffles", {r: str(r) for r in _RESAMPLES}, _RESAMPLES[-1], help)
    result = _walkthrough(source, count).result
    stage.show(counts.null_histogram(result.null_distribution, result.statistic))
    stage.say(
        "usual" if result.pvalue <= comparison.LEVEL else "nothing",
        B=result.statistic,
        reached=round(result.pvalue * (count + 1)) - 1,
        count=count,
        p=result.format_pvalue(),
    )
    if source.from_table:
        stage.say("mine", n=result.n)


def stars(stage: Stage) -> None:
    dataset = Dataset.of_example(ExampleChoice())
    view = default_view(dataset)
    groups = (dataset.frame[list(names)] for names in (view.call.x, view.call.y))
    result = state.stored("learn.stars", lambda: bc.beast(*groups, rng=view.call.seed))
    pairs = [
        k for k in result.interactions.index if len(bc.Interaction.from_label(k).variables) < 3
    ]
    help = "The strongest patterns in two variables. The parts: longitude, latitude, magnitude."
    titles = {label: label for label in pairs[:_SHOWN_PATTERNS]}
    label = stage.menu("Interaction Λ", titles, str(result.interaction), help)
    if stage.buttons().button(
        "Open the stars in Explore",
        help="Explore switches from the table in use to the stars.",
        type="primary",
        icon=":material/scatter_plot:",
    ):
        current.open_example(ExampleChoice())
        open_in_explore(view)
    plots = (figures.copula, figures.original_units)
    stage.show(*(clouds.enlarged(plot(result, label, labels=dataset.labels)) for plot in plots))
    explanation = bc.explain(result, label)
    stage.say(
        "usual" if explanation.interaction == result.interaction else "another",
        p=result.format_pvalue(),
        significance=literal(explanation.significance(view.level)),
        explanation=literal(explanation.text),
    )


def _source(stage: Stage) -> ChosenSample:
    return choose_sample(stage, "parabolic", sizes=_SIZES)


def _walkthrough(source: ChosenSample, count: int) -> Walkthrough:
    return kept("learn.walk", (source.key, count), lambda: Walkthrough(source.points, count))


def _walk(stage: Stage) -> Walkthrough:
    return _walkthrough(_source(stage), _RESAMPLES[-1])


def _subsample(stage: Stage) -> int:
    return stage.slider("Subsample", 1, N_SUBSAMPLES, 1, 1, "Each is a new random draw.") - 1
