"""The sandbox's three steps."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from beast_ui import address
from beast_ui.data.own_file import OwnFile
from beast_ui.dataset import Dataset
from beast_ui.explore.call import Call
from beast_ui.explore.links import open_in_explore
from beast_ui.explore.view import View
from beast_ui.learn.course import LessonStep
from beast_ui.learn.coursework import Coursework, Sketch, Solution
from beast_ui.learn.exercises.page import offer_handing_in
from beast_ui.learn.navigation import Place
from beast_ui.learn.sandbox import canvas, challenges, points
from beast_ui.learn.sandbox.game import show_game
from beast_ui.workspace import current
from beast_ui.workspace.table import WorkTable

_TABLE_TITLE = "Sandbox points, for play"


def show_sandbox(place: Place) -> None:
    shown = canvas.follow_hand_and_link()
    if place.step_key == "game":
        return show_game(place.step)
    address.show_unused()
    if place.step_key == "challenges":
        _show_challenge(place.step, shown)
    else:
        st.markdown(place.step.text)
        canvas.show_canvas(shown)
    return _show_ways_out(shown.sketch)


def _show_challenge(step: LessonStep, shown: canvas.ShownSketch) -> None:
    kept: dict[str, Any] = {"label_visibility": "collapsed", "persist_state": "session"}
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        names = {key: step.readings[f"{key}.name"] for key in challenges.CHECKS}
        challenge = st.selectbox(
            "Challenge",
            names,
            format_func=names.__getitem__,
            key="sandbox.challenge",
            width=190,
            **kept,
        )
        target = ""
        if challenge == "strongest":
            target = st.selectbox("Λ", challenges.TARGETS, key="sandbox.target", width=120, **kept)
        task = st.empty()
    canvas.show_canvas(shown, partial(_judge, step, challenge, target), target)
    met = current.workspace().coursework.met
    tally = f"{len(met)} of {len(names)} met{', with this one' if challenge in met else ''}"
    task.markdown(f"**{_task(step, challenge, target)}** :gray[{tally}]", width="stretch")


def _task(step: LessonStep, challenge: str, target: str) -> str:
    return _reading(step, f"{challenge}.task", target=target)


def _judge(step: LessonStep, challenge: str, target: str, sketch: Sketch) -> str:
    if len(points.unpacked(sketch.points)) < points.FEWEST:
        return _reading(step, "few")
    if challenge != "lost" and sketch.points in [start["points"] for start in canvas.starts()]:
        return _reading(step, "unchanged")
    outcome, fields = challenges.CHECKS[challenge](sketch, target)
    reason = _reading(step, f"{challenge}.{outcome}", target=target, **fields)
    if outcome != challenges.MET:
        return f"Not yet. {reason}"
    solution = Solution(sketch.points, f"{_task(step, challenge, target)} {reason}")
    current.change_coursework(Coursework.with_met, challenge, solution)
    return f"✓ Met. {reason}"


def _reading(step: LessonStep, key: str, **fields: str) -> str:
    return step.readings[key].format(
        fewest=points.FEWEST,
        nearly_zero=challenges.NEARLY_ZERO,
        clear_finding=challenges.CLEAR_FINDING,
        **fields,
    )


def _show_ways_out(sketch: Sketch) -> None:
    frame = points.unpacked(sketch.points)
    with st.container(horizontal=True, gap="xsmall"):
        with st.popover("Link", icon=":material/link:"):
            st.caption("The link holds every point. Whoever has it can see them.")
            address.show_link(canvas.parameters_of(sketch))
        is_short = len(frame) < points.FEWEST
        if st.button("Open in Explore", icon=":material/scatter_plot:", disabled=is_short):
            # In the order of painting, the rows would look like a series.
            rows = frame.sample(frac=1, random_state=np.random.default_rng(0))
            dataset = Dataset.of_file(OwnFile(_TABLE_TITLE, rows.to_csv(index=False)))
            call = Call("pair", ("x",), ("y",))
            view = View(replace(call, depth=sketch.depth, threshold=sketch.threshold))
            current.open_table(WorkTable.of(dataset, view))
            current.tell("These points come from the sandbox, so their p-values are for play.")
            open_in_explore(view)
        if current.workspace().coursework.met:
            offer_handing_in()
