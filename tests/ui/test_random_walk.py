"""A seeded walk over every page's controls, on awkward tables.

BEAST_WALK_STEPS sets the steps per table, for a longer walk than the suite's.
"""

import os
import re
from dataclasses import replace
from itertools import chain

import numpy as np
import pandas as pd
import pytest
from streamlit.proto.WidgetStates_pb2 import WidgetState

import beast_core as bc
from beast_core.formatting import number
from beast_core.report import shape_sentence
from beast_ui.explore.designs import KEYWORDS
from beast_ui.explore.distributions import frozen
from beast_ui.explore.view import TABS
from beast_ui.paths import PAGES
from tests.ui.apps import (
    ODD_NAMES,
    checked,
    control,
    dataset_of,
    metrics,
    open_app,
    picture,
    set_view,
    table_of,
    view_of,
    words,
)

STEPS = int(os.environ.get("BEAST_WALK_STEPS", "30"))
ROUTE = ("explore", "data", "explore", "screen", "findings", "learn", "power")
KINDS = (
    *("selectbox", "multiselect", "slider", "select_slider", "number_input", "text_input"),
    *("button", "button_group", "radio", "checkbox", "toggle"),
)


def normal(rng, rows, columns):
    return pd.DataFrame(rng.normal(size=(rows, columns)) + rng.normal(size=(rows, 1))).add_prefix(
        "v"
    )


TABLES = {
    "small": lambda rng: normal(rng, 9, 3).assign(flat=1, pair=list("aabbccdde")),
    "tied": lambda rng: (
        normal(rng, 80, 3)
        .round()
        .assign(
            rare=np.arange(80) == 0,
            smoker=rng.choice(["no", "yes"], 80),
            site=rng.choice(list("abcdef"), 80),
            day=pd.to_datetime(rng.integers(4, size=80), unit="D"),
        )
    ),
    "missing": lambda rng: (
        normal(rng, 70, 4)
        .mask(rng.random((70, 4)) < 0.3)
        .assign(none=np.nan, site=rng.choice(["a", "b", "c", None], 70), far=[np.inf, *range(69)])
    ),
    "wide": lambda rng: normal(rng, 20, 120),
    "odd": lambda rng: (
        normal(rng, 70, 8)
        .set_axis([*ODD_NAMES, "12", "sign", "long " * 40], axis="columns")
        .assign(**{"%{y}": rng.choice(ODD_NAMES, 70)})
    ),
}


def random_state(widget, rng):
    """What the browser would send after someone used this control."""
    state, proto = WidgetState(id=widget.id), widget.proto
    if widget.type == "button":
        state.trigger_value = True
    elif widget.type in ("checkbox", "toggle"):
        state.bool_value = not widget.value
    elif widget.type == "slider":
        steps = int((proto.max - proto.min) / proto.step + 1e-9)
        ends = np.sort(rng.integers(steps + 1, size=len(proto.default)))
        state.double_array_value.data[:] = np.minimum(proto.min + ends * proto.step, proto.max)
    elif widget.type == "number_input":
        value = rng.choice([-1, 0, 0.1, 1, 2, 17, 1e6] if proto.data_type else [0, 1, 2, 17, 10**6])
        low, high = proto.min if proto.has_min else -np.inf, proto.max if proto.has_max else np.inf
        state.double_value = np.clip(value, low, high)
    elif widget.type == "text_input":
        state.string_value = rng.choice(["-1", "0", "0,1", "1", "2", "17", "1e6", "1,250", "x"])
    elif widget.type in ("selectbox", "radio"):
        state.string_value = rng.choice(widget.options)
    else:
        several = widget.type == "multiselect" or getattr(proto, "click_mode", 0)
        most = getattr(proto, "max_selections", 0) or 3
        count = rng.integers(most + 1) if several else 1
        state.string_array_value.data[:] = rng.permutation(widget.options)[:count]
    return state


def use_a_control(app, rng):
    is_long = not re.search(r"takes about [123] second", words(app))
    widgets = [
        widget
        for kind in KINDS
        for widget in getattr(app, kind)
        if not widget.disabled
        and getattr(widget, "options", True)
        and not (widget.label.startswith("Run ") and is_long)
        and (widget.label != "Data" or rng.random() < 0.2)  # mostly stay on the awkward table
    ]
    widget = widgets[rng.integers(len(widgets))]
    states = app._tree.get_widget_states()
    changed = random_state(widget, rng)
    print(widget.label, str(changed).split("\n")[1:])  # shown when the walk fails
    others = [state for state in states.widgets if state.id != widget.id]
    app._run(type(states)(widgets=[*others, changed]))


def assert_explore_matches_its_controls(app):
    """Call the library with what the sidebar says, and compare with what the page says."""
    shown = {w.label: w.value for kind in KINDS[:5] for w in getattr(app.sidebar, kind)}
    frame = dataset_of(app).frame
    boxes = {box.key: box for box in app.sidebar.checkbox}
    fitted = boxes.pop("explore.fitted", None)
    for box in boxes.values():
        name = box.key.removeprefix("explore.category.")
        if box.value != (bc.column_kind(frame[name]) == "category"):
            frame = frame.astype({name: "category" if box.value else "float"})
    sides = ("Variable x", "Variable y", "Predictors", "Response", "First set", "Second set")
    groups = [frame[shown[side]] for side in (*sides, "Variables") if side in shown]
    names = {
        "Depth": "depth",
        "Seed": "rng",
        "Resamples": "n_resamples",
        "Form": "subsampling",
        "Null distribution": "null",
        "Subsamples m": "n_subsamples",
        "Subsample size r": "subsample_size",
    }
    options = {names[label]: value for label, value in shown.items() if label in names}
    if shown["Question"] == "mutual":
        groups = [frame[name] for name in shown["Variables"]]
    if fitted is not None and fitted.value:
        options["family"] = shown["Distribution"]
    elif shown["Question"] == "fit":
        stated = [float(w.value) for w in app.sidebar.text_input if ".parameter." in w.key]
        options["cdf"] = frozen(shown["Distribution"], tuple(stated)).cdf
    elif shown["Adjust for"]:
        options["adjust"] = frame[shown["Adjust for"]]
    if kind := shown["Rows are"]:
        options[kind] = frame[shown[KEYWORDS[kind].label]]
        if shown.get("Common time"):
            options["time"] = frame[shown["Common time"]]
        options |= {"season": shown.get("Season"), "lags": shown.get("Lags up to")}
    if shown["Weights"]:
        options["weights"] = frame[shown["Weights"]]
    if "Threshold λ" in shown and view_of(app).call.threshold is not None:
        options["threshold"] = shown["Threshold λ"]
    result = getattr(bc, shown["Test"])(*groups, **options)
    if "Threshold λ" in shown:
        assert shown["Threshold λ"] == pytest.approx(min(result.threshold, 1), rel=0.05)
    level = shown["Significance level"]
    assert " ".join((shape_sentence(result, level) or result.verdict(level)).split()) in words(app)
    assert result.format_pvalue() in words(app)
    assert number(result.statistic) == metrics(app)["Statistic"]
    if label := metrics(app).get("Λ"):
        assert number(bc.explain(result, label).S) == metrics(app)["S"]


def assert_screen_matches_its_controls(app):
    options = {"target": control(app, "Response").value, "depth": control(app, "Depth").value}
    dataset, call = dataset_of(app), view_of(app).call
    for_screen = replace(call, x=(), y=tuple(filter(None, [options["target"]])))
    frame = dataset.frame.astype(for_screen.types(dataset))
    options |= {"adjust": control(app, "Adjust for").value, "season": call.season}
    shown = {w.label: w.value for kind in KINDS[:2] for w in getattr(app.sidebar, kind)}
    labels = {keyword.label: name for name, keyword in KEYWORDS.items()} | {"Common time": "time"}
    rows = {name: np.atleast_1d(shown[k]).tolist() for k, name in labels.items() if shown.get(k)}
    options |= rows
    chosen = control(app, "Columns").value
    described = [*filter(None, [options["target"]]), *chain(*rows.values()), *options["adjust"]]
    frame = frame[list(dict.fromkeys([*chosen, *described]))] if chosen else frame
    keep = [*chosen, *table_of(app).choices.keep, *dataset.roles]
    wanted = bc.screen(
        frame, keep=[k for k in keep if k in frame], rng=control(app, "Seed").value, **options
    )
    assert app.session_state["job.screen"].done[1].pairs["pvalue"].equals(wanted.pairs["pvalue"])


@pytest.mark.parametrize("table", TABLES)
def test_no_walk_ends_in_an_exception_or_a_stale_result(table, tmp_path):
    rng = np.random.default_rng([STEPS, list(TABLES).index(table)])
    app = open_app(tmp_path)
    content = TABLES[table](rng).to_csv(index=False).encode()
    checked(app.file_uploader[0].set_value((f"{table}.csv", content, "text/csv")).run())
    assert dataset_of(app).title == f"{table}.csv"

    for step in range(STEPS):
        if step % 5 == 0:
            page = ROUTE[step // 5 % len(ROUTE)]
            checked(app.switch_page(str(PAGES / f"{page}.py")).run())
        tab = str(rng.choice(list(TABS)))
        set_view(app, replace(view_of(app), tab=tab))
        use_a_control(app, rng)
        checked(app)
        if picture(app):
            assert_explore_matches_its_controls(app)
        elif app.subheader and any(box.label == "Columns" for box in app.sidebar.multiselect):
            assert_screen_matches_its_controls(app)
