"""The Drivers page, and its result as a finding."""

import contextlib
import io

import numpy as np
import pandas as pd

import beast_core as bc
from beast_ui import load_example
from beast_ui.data.own_file import OwnFile
from beast_ui.dataset import Dataset
from beast_ui.findings import again
from beast_ui.findings.making import plan_check
from beast_ui.findings.report import study_report
from beast_ui.findings.script import study_script
from beast_ui.paths import PAGES
from beast_ui.workspace import project_file
from beast_ui.workspace.table import WorkTable
from tests.ui.apps import (
    ODD_NAMES,
    add_table,
    change,
    charts,
    checked,
    control,
    open_app,
    open_page,
    view_of,
    words,
    workspace_of,
)

MASS = "body mass (g)"


def wide(seed=0):
    rng = np.random.default_rng(seed)
    frame = pd.DataFrame(rng.normal(size=(400, 12)), columns=[*ODD_NAMES, *"abcdefg"]).round(3)
    first, second, third = (frame[name] for name in ODD_NAMES[:3])
    frame["price"] = first + second * third + rng.normal(size=400).round(3)
    return Dataset.of_file(OwnFile("wide.csv", frame.to_csv(index=False).encode()))


def printed(code):
    with contextlib.redirect_stdout(io.StringIO()) as output:
        exec(code, {})
    return output.getvalue()


def test_a_link_gives_the_result_of_the_library_and_of_its_snippet():
    app = open_page("drivers", data="penguins", outcome=MASS, cluster="")
    verdict = bc.drivers(load_example("penguins"), MASS, rng=0).verdict()
    assert verdict in words(app) and verdict in printed(app.code[0].value)
    assert words(app).count("association") == 1
    assert "outcome=body+mass" in app.code[1].value
    assert "“colour”" in words(open_page("drivers", data="penguins", outcome="sex", colour="sex"))


def test_a_wide_upload_asks_for_its_outcome(tmp_path):
    app = open_app(tmp_path)
    add_table(app, wide())
    assert "Which is your outcome?" in words(checked(app.run())) and not charts(app)
    checked(app.main.selectbox[0].set_value("price").run())
    assert "together explain" in words(app) and "Pairs that act together" in words(app)
    checked(app.switch_page(str(PAGES / "explore.py")).run())
    checked(next(b for b in app.button if b.label.startswith("Test ")).click().run())
    assert "evidence" in words(app)


def test_a_driver_opens_adjusted_for_the_others(tmp_path):
    app = open_app(tmp_path, "drivers")
    change(app, "Data", "penguins")
    change(app, "Outcome", MASS)
    found = bc.drivers(load_example("penguins"), MASS, rng=0)
    checked(control(app, "sex").click().run())
    call = view_of(app).call
    assert (call.x, call.y) == (("sex",), (MASS,)) and {*call.adjust, "sex"} == set(found.selected)
    assert "Evidence of dependence" in words(app)


def test_a_kept_result_is_stored_checked_reported_and_run_again(tmp_path, monkeypatch):
    app = open_page("drivers", wide())
    assert "Which is your outcome?" in words(app)
    change(app, "Your outcome", "price")
    checked(control(app, "Keep").click().run())
    assert control(app, "Kept").disabled
    workspace = project_file.from_bytes("a.beast", project_file.to_bytes(workspace_of(app)))
    (finding,) = workspace.findings
    assert finding.drivers.design.y == ("price",)
    assert plan_check(finding).run(lambda done, total: None) == ""
    assert not workspace.search(finding.table).tests

    page = study_report(workspace).partition("<h2>Script")[0]
    assert "% explained" in page and "<b>x</b>" not in page and "Holm" not in page
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.beast").write_bytes(project_file.to_bytes(workspace))
    assert finding.result.verdict in printed(study_script(workspace))

    newer = again.run_again(finding, WorkTable.of(wide(seed=1)), lambda done, total: None)
    assert newer.result.statistic != finding.result.statistic
    assert newer.earlier[0].verdict == finding.result.verdict


def test_a_report_names_the_columns_that_were_left_out():
    app = change(open_page("drivers", dataset := wide()), "Your outcome", "price")
    change(app, "Columns", [name for name in dataset.testable if name not in ("b", "f")])
    checked(control(app, "Keep").click().run())
    assert "Left out by choice: b and f." in study_report(workspace_of(app))
    checked(control(change(app, "Columns", ["b", "f"]), "Keep").click().run())
    assert "Left out by choice: all but b and f." in study_report(workspace_of(app))


def test_a_pattern_of_three_is_not_passed_off_as_an_interaction():
    assert "only add up" in words(open_page("explore", data="double_helix", n="1024"))
    assert "only add up" not in words(open_page("explore", data="stars"))


def test_explore_gives_the_reason_where_it_does_not_confirm_a_driver(tmp_path):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(size=(300, 2)), columns=["x", "y"])
    frame["y"] += 4 * (frame["x"] > 2)  # in too few rows for patterns of eighths
    frame["y"] += 0.1 * frame["x"]
    app = open_app(tmp_path, "drivers")
    add_table(app, Dataset("mine.csv", frame, ""))
    change(checked(app.run()), "Outcome", "y")
    checked(control(app, "x").click().run())
    assert "no evidence" in words(app) and "Drivers selected x" in words(app)
