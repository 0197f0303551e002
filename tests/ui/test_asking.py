"""Right by default: what a table makes plain is applied, and a guess is asked if it matters."""

import html
import struct
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pyreadstat
import pytest

import beast_core as bc
from beast_core import steps
from beast_ui import screen_command
from beast_ui.asking import panel
from beast_ui.data.own_file import OwnFile
from beast_ui.dataset import Dataset
from beast_ui.explore.parameters import from_parameters, to_parameters
from beast_ui.findings.making import plan_of
from beast_ui.findings.report import study_report
from beast_ui.workspace import project_file
from tests.ui.apps import (
    add_table,
    change,
    checked,
    control,
    dataset_of,
    metrics,
    open_page,
    set_view,
    table_of,
    verdict,
    view_of,
    words,
    workspace_of,
)

TABLES = Path(__file__).with_name("tables")
PLAIN = {
    "survey-weights": ({"weights": ("survey_weight",)}, ("income", "trust"), False),
    "spatial": ({"place": ("longitude", "latitude")}, ("soil_ph", "crop_yield"), False),
    "panel": ({"cluster": ("country",), "time": ("year",)}, ("x", "y"), False),
    "paired-long": ({"cluster": ("id",)}, ("when", "score"), True),
}


def table(name):
    return Dataset.of_file(OwnFile(f"{name}.csv", (TABLES / f"{name}.csv").read_bytes()))


def of_frame(frame):
    return Dataset.of_file(OwnFile("mine.csv", frame.to_csv(index=False).encode()))


def press(app, label):
    return checked(next(b for b in app.button if label in b.label).click().run())


def call(app):
    return view_of(app).call


def is_asking(app):
    """A question takes the place of the verdict, the figures and the p-value."""
    asks = {"Yes", "No"} <= {button.label for button in app.button}
    assert not asks or (verdict(app).endswith("?") and not metrics(app))
    assert not asks or "evidence" not in words(app)
    return asks


def groups():
    """Groups under a name that tells nothing, each with its own level of x and y."""
    rng, group = np.random.default_rng(3), np.tile(np.arange(24), 10)
    x, y = rng.normal(size=(2, 24))[:, group] + rng.normal(size=(2, 240)) / 3
    return pd.DataFrame({"x": x, "y": y, "v3": [f"k{k}" for k in group]})


def wandering():
    walks = np.random.default_rng(1).normal(size=(300, 2)).cumsum(axis=0)
    return pd.DataFrame(walks, columns=["x", "y"])


def coded(strength=0.0):
    frame = pd.DataFrame(np.random.default_rng(0).normal(size=(200, 3)), columns=list("abc"))
    frame["b"] += strength * frame["a"]
    frame.iloc[::5, :2] = -200
    return frame.round(2)


@pytest.mark.parametrize("name", PLAIN)
def test_a_plain_design_gives_the_right_verdict_with_one_line_and_undo(name):
    (design, variables, dependent), dataset = PLAIN[name], table(name)
    app, reason = open_page("explore", dataset), dataset.diagnosis(variables).plain.reason
    assert (call(app).variables, call(app).rows) == (variables, design)
    assert verdict(app).startswith("There is evidence" if dependent else "There is no evidence")
    assert (words(app).count(reason), len(app.warning)) == (1, 0)
    assert call(press(app, "Undo")).rows == {}
    assert verdict(app).startswith("There is no evidence" if dependent else "There is evidence")
    assert call(press(app, "Let the table decide")).rows == design


@pytest.mark.parametrize("name", PLAIN)
def test_the_screen_and_its_command_follow_the_table_too(name, tmp_path, capsys):
    design, _, dependent = PLAIN[name]
    app = open_page("screen", table(name))
    assert app.session_state["job.screen"].done[0][1].design.rows == design
    heading = verdict(app)
    assert heading.startswith("There is evidence" if dependent else "There is no evidence")
    arguments = [str(TABLES / f"{name}.csv"), "--out", str(tmp_path / "pairs.csv")]
    for extra in ([], [f"--{key}={column}" for key in design for column in design[key]]):
        screen_command.main([*arguments, *extra])
        out, err = capsys.readouterr()
        assert heading in out
        assert ("add --independent" in err) == (not extra)
    screen_command.main([*arguments, "--independent"])
    assert verdict(press(app, "Undo")) in capsys.readouterr().out
    assert verdict(app) != verdict


@pytest.mark.parametrize("name", ["survey-weights", "spatial"])
@pytest.mark.parametrize("tab", ["interactions", "combined", "null", "sensitivity", "others"])
def test_every_tab_takes_weights_and_places(name, tab):
    app = open_page("explore", table(name))
    set_view(app, replace(view_of(app), tab=tab))
    assert not checked(app.run()).error


@pytest.mark.parametrize(
    ("name", "title"), [("survey-weights", "weighted by"), ("spatial", "at places given by")]
)
def test_a_finding_keeps_its_design_in_the_project_the_report_and_the_snippet(name, title):
    dataset = table(name)
    app = press(open_page("explore", dataset), "Keep")
    saved = project_file.to_bytes(workspace_of(app))
    project = project_file.from_bytes("study.beast", saved)
    (finding,) = project.findings
    assert (finding.table.view.call, finding.table.view.automatic) == (call(app), False)
    assert project.tables[-1].dataset().diagnosis().plain == dataset.diagnosis().plain
    assert title in study_report(project)
    names = {"frame": dataset.frame}
    exec(finding.table.view.call.code(replace(dataset, code="")), names)
    assert names["result"].pvalue == finding.result.pvalue == plan_of(finding.table).run().pvalue


def test_an_spss_file_s_weights_are_applied_also_in_its_saved_project(tmp_path):
    frame = table("survey-weights").frame.rename(columns={"survey_weight": "g7"})
    pyreadstat.write_sav(frame.assign(g7=3 * frame["g7"]), str(path := tmp_path / "t.sav"))
    data = bytearray(path.read_bytes())
    data[76:80] = struct.pack("=i", 3)  # the header's index of the weight variable
    dataset = Dataset.of_file(OwnFile("t.sav", bytes(data)))
    app = open_page("explore", dataset)
    assert call(app).rows == {"weights": ("g7",)}
    project = workspace_of(app)
    reopened = project_file.from_bytes("study.beast", project_file.to_bytes(project))
    assert call(open_page("explore", reopened.tables[-1].dataset())).rows == {"weights": ("g7",)}


def test_a_finding_on_a_panel_of_two_times_can_be_computed_again():
    frame = table("panel").frame.query("year < 2002")
    app = press(open_page("explore", of_frame(frame)), "Keep")
    (finding,) = workspace_of(app).findings
    assert finding.table.view.call.time == ("year",)
    assert plan_of(finding.table).run().pvalue == finding.result.pvalue


def test_a_screened_pair_keeps_the_answers():
    app = press(open_page("screen", of_frame(groups())), "No")
    app = press(app, "Keep")
    (finding,) = workspace_of(app).findings
    assert finding.table.view.declined == view_of(app).declined != ()


def test_the_design_follows_the_variables():
    app = change(open_page("explore", table("panel")), "Variable x", "year")
    assert call(app).rows == {"cluster": ("country",)}
    assert call(change(app, "Variable x", "x")).time == ("year",)
    assert call(open_page("explore", data="stars")).rows == {}


def test_a_control_on_screen_starts_from_the_screen_s_design():
    app = change(open_page("screen", table("panel")), "Common time", [])
    assert (call(app).rows, view_of(app).automatic) == (
        {"cluster": ("country",)},
        False,
    )


def test_weights_and_places_can_be_chosen_by_hand():
    frame = table("spatial").frame.set_axis(list("abxy"), axis="columns").assign(w=lambda t: t["a"])
    app = change(open_page("explore", of_frame(frame)), "Weights", "w")
    right = bc.beast(frame["x"], frame["y"], weights=frame["w"], rng=0)
    assert verdict(app).startswith(right.verdict())
    change(change(app, "Rows are", "place"), "Coordinates", ["a"])
    assert "Choose the two or three columns" in words(app)
    assert call(change(app, "Coordinates", ["a", "b"])).rows == {"place": ("a", "b")}
    assert control(app, "Weights").disabled


@pytest.mark.parametrize(
    ("link", "rows", "automatic", "unused"),
    [
        ("data=countries", {"cluster": ("country",), "time": ("year",)}, True, []),
        ("data=countries&x=year", {"cluster": ("country",)}, True, []),
        ("data=countries&cluster=", {}, False, []),
        ("data=economy", {"time": ("date",)}, True, []),
        ("data=economy&lags=1", {"time": ("date",)}, False, []),
        ("data=economy&weights=real GDP", {"time": ("date",)}, True, ["weights"]),
        ("data=penguins&weights=", {}, False, []),
        ("data=penguins&weights=year", {"weights": ("year",)}, False, []),
        (
            "data=penguins&place=year&place=body mass (g)",
            {"place": ("year", "body mass (g)")},
            False,
            [],
        ),
    ],
)
def test_a_link_keeps_the_design_that_it_names(link, rows, automatic, unused):
    parameters = {}
    for name, _, text in (part.partition("=") for part in link.split("&")):
        parameters.setdefault(name, []).append(text)
    dataset, view, left = from_parameters(parameters)
    assert (view.call.rows, view.automatic, left) == (rows, automatic, unused)
    assert from_parameters(to_parameters(dataset, view))[1:] == (view, [])


def test_a_fit_says_why_it_does_not_apply_and_offers_a_way_on():
    app = change(open_page("explore", table("panel")), "Question", "fit")
    assert "valid for independent rows only" in words(app)
    assert "normal distribution" in verdict(press(app, "Take the rows as independent"))


def test_a_guess_that_matters_is_asked_and_the_answer_is_kept():
    app = open_page("explore", of_frame(groups()))
    assert is_asking(app)
    assert verdict(press(app, "No")).startswith("There is evidence")
    id = table_of(app).id
    assert not is_asking(change(change(app, "Data", "penguins"), "Data", id))
    assert is_asking(press(app, "Ask again"))
    assert verdict(press(app, "Yes")).startswith("There is no evidence")
    assert call(app).rows == {"cluster": ("v3",)}
    assert is_asking(press(app, "Let the table decide"))


def test_a_guess_that_does_not_matter_is_not_mentioned():
    frame = groups().assign(y=lambda t: t["y"] / 5 + t["x"])
    dataset = of_frame(frame)
    assert dataset.diagnosis(("x", "y")).guesses
    app = open_page("explore", dataset)
    assert verdict(app).startswith("There is evidence")
    assert "v3" not in words(app)


@pytest.mark.parametrize(("slope", "is_asked"), [(1, True), (0, False)])
def test_likely_weights_are_asked_about_before_a_finding_gives_numbers(slope, is_asked):
    rng = np.random.default_rng(0)
    x, noise = rng.normal(size=(2, 300))
    frame = pd.DataFrame({"x": x, "y": slope * x + noise, "weight": rng.lognormal(8, 0.6, 300)})
    app = open_page("explore", of_frame(frame))
    assert is_asking(app) == is_asked
    if is_asked:
        assert call(press(app, "Yes")).rows == {"weights": ("weight",)}


def test_an_answer_does_not_pass_to_another_file_of_the_same_name():
    app = press(open_page("explore", of_frame(groups())), "No")
    add_table(app, of_frame(groups().head(230)))
    assert is_asking(checked(app.run()))


@pytest.mark.parametrize("page", ["explore", "screen"])
def test_the_order_of_the_rows_can_be_the_time(page):
    app = open_page(page, of_frame(wandering()))
    assert is_asking(app)
    assert verdict(press(app, "Yes")).startswith("There is no evidence")
    assert call(app).rows == {"time": ("row order",)}
    checked(press(open_page("data", dataset_of(app)), "Change"))


def test_a_long_check_waits_for_run_and_shows_no_verdict(monkeypatch):
    monkeypatch.setattr(panel, "_AT_ONCE_SECONDS", 0)
    app = open_page("explore", of_frame(groups()))
    assert not app.subheader
    assert is_asking(press(app, "Run the check"))


@pytest.mark.parametrize("page", ["explore", "screen"])
def test_a_code_that_makes_the_finding_is_asked_about(page):
    app = open_page(page, of_frame(coded()))
    assert is_asking(app)
    assert verdict(app) == "Does -200 stand for a missing value in “a” and “b”?"
    assert verdict(press(app, "Yes")).startswith("There is no evidence")
    assert dataset_of(app).frame["a"].count() == 160


def test_a_code_is_asked_about_where_it_turns_the_pattern_and_else_not():
    assert is_asking(open_page("explore", of_frame(coded(-0.6))))
    app = open_page("explore", of_frame(coded(3)))
    assert verdict(app).startswith("There is evidence")
    assert "-200" not in words(app)


def test_the_command_prints_a_question_with_the_option_that_answers_it(tmp_path, capsys):
    for frame, option in ((coded(), "--missing=-200"), (groups(), "--cluster 'v3'")):
        frame.to_csv(path := tmp_path / "table.csv", index=False)
        arguments = [str(path), "--out", str(tmp_path / "pairs.csv")]
        screen_command.main(arguments)
        assert f"If so, add {option}." in capsys.readouterr().err
        screen_command.main([*arguments, *option.replace("'", "").split()])
        out, err = capsys.readouterr()
        assert "There is no evidence" in out
        assert "If so" not in err


def test_the_command_takes_plain_counts(tmp_path, capsys):
    (path := tmp_path / "table.csv").write_text("a,b,n\nu,x,90\nu,y,10\nv,x,20\nv,y,80\n")
    arguments = [str(path), "--out", str(tmp_path / "pairs.csv")]
    screen_command.main(arguments)
    out, err = capsys.readouterr()
    assert "in 1 of 1 pair" in out
    assert "4 rows became 200" in err
    with pytest.raises(bc.InputError):
        screen_command.main([*arguments, "--no-counts"])


def test_a_change_score_is_built_in_and_the_finding_says_so():
    dataset = table("change-score").prepared(steps.Difference("after", "before", name="change"))
    app = open_page("explore", dataset)
    assert verdict(app).startswith("There is no evidence")
    sentence = "“change” was made from “before”"
    assert sentence in words(change(app, "Variable y", "change"))
    assert not metrics(app)
    assert verdict(press(app, "Show the test anyway")).startswith("There is evidence")
    assert words(app).count(sentence) == 1
    project = workspace_of(press(app, "Keep"))
    assert html.unescape(study_report(project)).count(sentence) == 1


def test_a_common_source_is_built_in_unless_it_is_adjusted_for():
    frame = pd.DataFrame(np.random.default_rng(0).lognormal(size=(90, 3)), columns=list("abc"))
    made = (
        steps.Ratio("a", "c", name="x"),
        steps.Ratio("b", "c"),
        steps.Logarithm("b / c", name="y"),
    )
    app = open_page("explore", of_frame(frame).prepared(*made))
    assert "“x” and “y” were both made from “c”" in words(app)
    assert "made from" not in words(change(app, "Adjust for", ["c"]))


def test_shares_are_built_in():
    app = open_page("explore", table("shares"))
    assert (verdict(app), metrics(app)) == ("A dependence is built in here.", {})
    screened = words(open_page("screen", table("shares")))
    assert screened.count("built into 15 of 15") == 1
    assert "common cause" not in screened


def test_a_censored_time_gets_the_question_and_then_the_reason():
    app = open_page("explore", table("censored"))
    assert is_asking(app)
    assert "log-rank" in words(press(app, "Yes"))
    assert not metrics(app)
    assert metrics(press(press(app, "Ask again"), "No"))


def test_a_censored_time_gives_no_findings_on_screen(tmp_path, capsys):
    app = open_page("screen", table("censored"))
    assert is_asking(app)
    assert "Left out “survival_months”" in words(press(app, "Yes"))
    assert app.session_state["job.screen"].done[1].n_pairs == 1
    assert "does not apply" in verdict(change(app, "Response", "survival_months"))
    screen_command.main([str(TABLES / "censored.csv"), "--out", str(tmp_path / "pairs.csv")])
    assert "log-rank" in capsys.readouterr().err
