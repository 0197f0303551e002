"""See a cloud, and pick its Λ."""

import secrets
from dataclasses import dataclass, field, replace

import numpy as np
import streamlit as st

from beast_core import Interaction, figures, theory
from beast_core.formatting import number
from beast_ui import state
from beast_ui.charts import show_chart
from beast_ui.learn.course import LessonStep
from beast_ui.learn.maths.order import masks_in_order, simplest_first
from beast_ui.learn.maths.shapes import ROWS, Cloud
from beast_ui.learn.pictures import clouds

STRENGTHS = (1.0, 0.85, 0.7, 0.6, 0.5, 0.42, 0.35, 0.28)  # the true mean sign, in each round
_KEY, _DEPTH = "sandbox.game", 2


@dataclass(frozen=True)
class Game:
    seed: int = field(default_factory=lambda: secrets.randbits(32))
    round: int = 0
    picks: tuple[Interaction, ...] = ()

    def cloud(self, round: int) -> Cloud:
        """No pattern comes twice in a game."""
        order = np.random.default_rng(self.seed).permutation(len(simplest_first(_DEPTH)))
        rng, table = np.random.default_rng([self.seed, round]), np.zeros((4, 4))
        table[0, 0] = 1
        table[simplest_first(_DEPTH)[order[round]].masks] = rng.choice([-1, 1]) * STRENGTHS[round]
        cells = rng.choice(table.size, ROWS, p=theory.symmetry_to_cells(table).ravel())
        return Cloud(*(level + rng.random(ROWS) for level in np.divmod(cells, 4)))

    def is_right(self, round: int) -> bool:
        """By the cloud that was shown, and not by the population that it came from."""
        sizes = np.abs(self.cloud(round).symmetry(_DEPTH))
        return bool(sizes[self.picks[round].masks] == sizes[1:, 1:].max())


def show_game(step: LessonStep) -> None:
    game = state.stored(_KEY, Game)
    points, has_picked = game.cloud(game.round), len(game.picks) > game.round
    title = f"Cloud {game.round + 1} of {len(STRENGTHS)}"
    st.markdown(step.text)
    picture, choices = st.columns([3, 2], gap="medium")
    with picture:
        answer = points.strongest(_DEPTH)
        if has_picked and game.is_right(game.round):
            answer = game.picks[-1]  # which may tie with another
        figure = clouds.shaded(points, answer, title) if has_picked else None
        show_chart(figure or clouds.unit_square(points.copula, title), "game", toolbar=False)
    with choices.container(gap="xsmall", key="learn-game"):
        _show_patterns(game, has_picked)
        if has_picked:
            _show_outcome(step, game, points, answer)


def _show_patterns(game: Game, has_picked: bool) -> None:
    masks = masks_in_order(_DEPTH)[1:]
    for of_y in masks:
        with st.container(horizontal=True, gap="xsmall", wrap=False):
            for pattern in (Interaction((of_x, of_y), _DEPTH) for of_x in masks):
                st.button(
                    f"![]({figures.glyph(pattern)}) {pattern}",
                    f"game-{pattern}",
                    on_click=_play,
                    args=(game, replace(game, picks=(*game.picks, pattern))),
                    disabled=has_picked,
                    width="stretch",
                )


def _show_outcome(step: LessonStep, game: Game, points: Cloud, answer: Interaction) -> None:
    sums, pick = points.symmetry(_DEPTH), game.picks[-1]
    text = step.readings["right" if game.is_right(game.round) else "wrong"].format(
        answer=answer,
        S=number(sums[answer.masks]),
        title=answer.title(sums[answer.masks]),
        pick=pick,
        picked_S=number(sums[pick.masks]),
    )
    st.markdown(text)
    label, then = "Next cloud", replace(game, round=game.round + 1)
    if len(game.picks) == len(STRENGTHS):
        score = sum(map(game.is_right, range(len(STRENGTHS))))
        st.markdown(step.readings["end"].format(score=score, rounds=len(STRENGTHS)))
        label, then = "Play again", Game(game.seed + 1)
    st.button(label, "game-next", on_click=_play, args=(game, then), type="primary")


def _play(before: Game, after: Game) -> None:
    """The second of two quick clicks was made on a game that has moved on."""
    if state.peek(_KEY) == before:
        st.session_state[_KEY] = after
