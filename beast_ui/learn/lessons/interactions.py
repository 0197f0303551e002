"""Lesson 3: interactions and their symmetry statistics."""

from collections.abc import Hashable
from functools import partial

from beast_core import Interaction
from beast_ui.learn.maths.shapes import Cloud
from beast_ui.learn.pictures import clouds, counts
from beast_ui.learn.pictures.frame import signed
from beast_ui.learn.sources import choose_sample
from beast_ui.learn.stage import Stage
from beast_ui.state import stored

_DEPTH = 3
_MAX_SHUFFLES = 1_000


def pattern(stage: Stage) -> None:
    points = choose_sample(stage, "parabolic").points
    help = "Click to switch a bit on or off. Bit 1 halves the axis, and bit 2 quarters it."
    picks = [
        stage.several(f"Bits of {name}", range(1, _DEPTH + 1), default, help)
        for name, default in (("x", [1, 2]), ("y", [1]))
    ]
    interaction = Interaction(tuple(sum(2 ** (_DEPTH - d) for d in pick) for pick in picks), _DEPTH)
    positive = int((points.signs(interaction) > 0).sum())
    negative = len(points) - positive
    stage.show(
        clouds.shaded(points, interaction, f"Interaction Λ = {interaction}"),
        counts.two_colours(positive, negative),
    )
    reading = ("empty", "alone", "usual")[len(interaction.variables)]
    stage.say(reading, positive=positive, negative=negative, half=len(points) // 2)


def nine(stage: Stage) -> None:
    points = choose_sample(stage, "parabolic").points
    symmetry, strongest = points.symmetry(2), points.strongest(2)
    stage.show(clouds.nine_patterns(points), counts.nine_bars(symmetry), widths=[3, 2])
    total = symmetry[strongest.masks]
    stage.say(label=strongest, name=strongest.title(total), S=total)
    stage.say("chance", root=round(len(points) ** 0.5))


def shuffle(stage: Stage) -> None:
    source = choose_sample(stage, "parabolic")
    tally: dict[Hashable, int] = stored("learn.shuffles", dict)
    done = tally.get(source.key, 1)
    buttons = stage.buttons()
    for label, total, help in (
        ("Shuffle once", done + 1, "Deal the y values out again at random."),
        ("Shuffle 100 times", done + 100, f"Up to {_MAX_SHUFFLES:,} shuffles are kept."),
        ("Start again", 0, "Forget the shuffles, and show the real data."),
    ):
        total = min(total, _MAX_SHUFFLES)
        store = partial(tally.update, {source.key: total})
        buttons.button(label, help=help, on_click=store, disabled=total == done)

    points = source.points
    interaction, shuffles = points.strongest(2), points.shuffles(done)
    observed, sums = (each.signs(interaction).sum(axis=-1).tolist() for each in (points, shuffles))
    latest, total = (Cloud(points.x, shuffles.y[-1]), sums[-1]) if done else (points, observed)
    title = f"Shuffle {done:,}" if done else "Real data"
    stage.show(
        clouds.shaded(latest, interaction, f"{title}: S = {signed(total)}"),
        counts.shuffled_sums(sums, observed, len(points)),
    )
    stage.say(
        "usual" if done else "start",
        label=interaction,
        S=observed,
        Z=observed / len(points) ** 0.5,
        reached=sum(abs(value) >= abs(observed) for value in sums),
        done=done,
        n=len(points),
        root=len(points) ** 0.5,
    )
    if source.shape == "noise" or source.from_table:
        stage.say("mine" if source.from_table else "picked")
