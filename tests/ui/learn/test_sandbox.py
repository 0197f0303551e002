"""The sandbox's links, challenges and game. tests/browser has what follows the hand."""

import numpy as np
import pytest
from scipy import stats

import beast_core as bc
from beast_core import theory
from beast_ui.learn.coursework import Sketch
from beast_ui.learn.maths.shapes import Cloud
from beast_ui.learn.sandbox import challenges
from beast_ui.learn.sandbox.canvas import parameters_of, ready_made
from beast_ui.learn.sandbox.game import STRENGTHS, Game
from beast_ui.learn.sandbox.points import packed, unpacked
from tests.ui.apps import checked, open_page, words, workspace_of


def sketch_of(x, y, **settings):
    points = Cloud(x, y)
    return Sketch(packed(points, points.ranks), **settings)


def in_cells(label, n=128):
    """Equally many points in each cell that is unshaded under this label."""
    rng, interaction = np.random.default_rng(0), bc.Interaction.from_label(label)
    table = np.zeros((2**interaction.depth,) * 2)
    table[0, 0] = table[interaction.masks] = 1
    cells = np.argwhere(theory.symmetry_to_cells(table) > 1e-9)
    return (np.resize(cells, (n, 2)) + rng.random((n, 2))).T


def open_sketch(sketch, step="draw"):
    return open_page("learn", **parameters_of(sketch), step=step)


def shown(page):
    return page.session_state["sandbox.shown"].sketch


def test_packed_points_keep_their_ranks_even_beside_an_outlier():
    x, y = np.random.default_rng(0).normal(size=(2, 500))
    x[0] = 1e12
    frame = unpacked(sketch_of(x, y).points)
    assert (stats.rankdata(frame, axis=0) == stats.rankdata([x, y], axis=1).T).all()


def test_a_link_holds_the_whole_sketch():
    sketch = sketch_of(*in_cells("11-01"), depth=2, threshold=0.25)
    page = open_sketch(sketch)
    assert shown(page) == sketch and not page.warning


@pytest.mark.parametrize(
    "points", ["AAAB", "AAEAAQ", "not base 64!", "AAEAAQABAAI", "AAAA" * 2_000]
)
def test_a_cut_or_mistyped_link_gets_a_note_and_the_usual_points(points):
    page = open_page("learn", lesson="sandbox", n="2", points=points, depth="9")
    assert shown(page) == Sketch(ready_made()["Line"])
    assert "“points”" in page.warning[0].value and "“depth”" in page.warning[0].value


@pytest.mark.parametrize(
    ("challenge", "label", "settings", "outcome"),
    [
        ("uncorrelated", "10-10", {}, "correlated"),
        ("uncorrelated", "11-11", {}, "met"),
        ("uncorrelated", "11-11", {"threshold": 1.0}, "unseen"),
        ("hidden", "11-11", {}, "seen"),
        ("hidden", "001-100", {"depth": 1}, "met"),
        ("hidden", "0001-0001", {}, "unseen"),
        ("strongest", "10-11", {}, "met"),
        ("strongest", "11-10", {}, "beaten"),
        ("lost", "10-10", {"threshold": 0.5}, "kept"),
        ("lost", "10-10", {"threshold": 1.0}, "met"),
        ("lost", "0001-0001", {"threshold": 1.0}, "unseen"),
    ],
)
def test_each_challenge_is_checked_explained_and_remembered(challenge, label, settings, outcome):
    sketch = sketch_of(*in_cells(label), **settings)
    assert challenges.CHECKS[challenge](sketch, "100-110")[0] == outcome
    page = open_sketch(sketch, "challenges")
    checked(page.selectbox("sandbox.challenge").set_value(challenge).run())
    assert (challenge in workspace_of(page).coursework.met) == (outcome == "met")


def test_a_ready_made_shape_meets_no_challenge_and_has_no_target_as_its_strongest():
    page = open_sketch(Sketch(ready_made()["Circle"]), "challenges")
    assert not workspace_of(page).coursework.met
    for points in ready_made().values():
        for target in challenges.TARGETS:
            assert challenges.strongest(Sketch(points), target)[0] != "met"


def test_a_game_is_marked_by_the_library_s_strongest_interaction():
    page = open_page("learn", lesson="sandbox", step="game")
    page.session_state["sandbox.game"], answers = Game(seed=0), set()
    for round in range(len(STRENGTHS)):
        cloud = Game(seed=0).cloud(round)
        table = bc.symmetry_statistics(cloud.x, cloud.y, depth=2).loc[lambda t: t["S"] != 0]
        answer, *_, wrong = table["S"].drop("00-00", errors="ignore").abs().nlargest(3).index
        answers.add(answer)
        checked(page.run().button(f"game-{wrong if round == 2 else answer}").click().run())
        assert (f"It is {answer}" if round == 2 else f"Right: {answer}") in words(page)
        if round < 7:
            checked(page.button("game-next").click().run())
    assert "You named **7 of 8**" in words(page) and len(answers) == 8
