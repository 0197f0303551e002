"""The snippet reproduces what the page shows."""

import numpy as np
import pandas as pd
import pytest

from beast_core.steps import Filter
from beast_ui.explore.call import Call
from beast_ui.explore.view import View
from tests.ui.apps import (
    ODD_NAMES,
    add_table,
    checked,
    control,
    dataset_of,
    metrics,
    open_page,
    result_of,
    set_view,
)


def assert_reproduced(app):
    names = {}
    exec(app.code[-1].value, names)
    shown = app.session_state["job.explore"].done[1]
    result = names["result"]
    assert (result.statistic, result.pvalue, result.n) == (shown.statistic, shown.pvalue, shown.n)
    assert result.interactions.equals(shown.interactions)
    if "Λ" in metrics(app):
        assert str(names.get("explanation", result).interaction) == metrics(app)["Λ"]


@pytest.mark.parametrize(
    "parameters",
    [
        {},
        {"data": "penguins", "adjust": "species", "threshold": "0.1", "seed": "3", "depth": "2"},
        {"data": "adjusted"},
        {"data": "circle", "question": "change", "test": "adaptive_beast"},
        {"data": "circle", "question": "symmetry", "x": ["x", "y"], "centre": "0.1"},
        {"data": "countries"},
        {"data": "countries", "time": "", "adjust": ["year", "continent"], "retyped": "year"},
        {"data": "economy", "season": "4", "test": "adaptive_beast"},
        {"data": "fitted", "distribution": "lognorm", "test": "max_bet"},
        {"data": "sphere", "noise": "0.7", "n": "64", "test": "adaptive_beast"},
        {"data": "seattle", "x": "date", "test": "max_bet"},
        {"data": "sine", "question": "fit", "x": ["x1", "x2"], "parameters": ["-0.1", "1.1"]},
    ],
)
def test_examples(parameters):
    app = open_page("explore", tab="export", **parameters)
    # A fit's forecast is timed, so on a busy machine the page may wait for Run.
    if any(button.label == "Run the test" for button in app.button):
        checked(control(app, "Run the test").click().run())
    assert_reproduced(app)


def test_a_filtered_upload_with_odd_names(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    frame = pd.DataFrame(np.random.default_rng(0).normal(size=(50, 5)), columns=ODD_NAMES)
    file = tmp_path / "it's mine.csv"
    frame.to_csv(file, sep=";", decimal=",", index=False)
    app = open_page("explore")
    checked(app.file_uploader[0].set_value((file.name, file.read_bytes(), "text/csv")).run())
    row_filter = Filter(ODD_NAMES[4], low=-1.0)
    add_table(app, dataset_of(app).prepared(row_filter))
    call = Call("sets", tuple(ODD_NAMES[:3]), tuple(ODD_NAMES[3:]), depth=1)
    set_view(app, View(call, tab="export"))
    assert_reproduced(checked(app.run()))
    assert result_of(app).n == (frame[ODD_NAMES[4]] >= -1).sum() != 50


def test_a_picked_interaction_is_printed_under_its_own_label(capsys):
    exec(open_page("explore", tab="export", interaction="100-000-100").code[-1].value, {})
    printed = capsys.readouterr().out
    assert "100-000-100: " in printed
    assert "000-110-100" not in printed
