"""Adjusting, repeated rows, series and fitted distributions on the pages."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import beast_core as bc
from beast_core import report
from beast_ui import load_example
from beast_ui.data.own_file import OwnFile
from beast_ui.dataset import Dataset
from beast_ui.explore.parameters import from_parameters
from beast_ui.explore.view import TABS
from beast_ui.findings.report import study_report
from tests.ui.apps import (
    ODD_NAMES,
    change,
    charts,
    checked,
    control,
    metrics,
    open_page,
    result_of,
    set_view,
    table_of,
    view_of,
    words,
)


def shown(app):
    return app.session_state["job.explore"].done[1]


def as_dataset(frame):
    return Dataset("mine", frame, "")


def subjects(names=("x", "y", "subject")):
    rng, subject = np.random.default_rng(0), np.tile(np.arange(30), 8)
    x, y = rng.normal(size=(2, 30))[:, subject] + rng.normal(size=(2, 240)) / 3
    return pd.DataFrame(dict(zip(names, (x, y, subject), strict=True)))


@pytest.mark.parametrize(
    ("name", "text", "count"),
    [
        ("adjusted", "Most of this goes with flipper length (mm) and sex", 1),
        ("countries", "in a panel of country by year", 3),
        ("economy", "real investment 1 step after real consumption", 3),
        ("fitted", "departs from a normal distribution", 1),
    ],
)
def test_each_design_has_an_example(name, text, count):
    app = open_page("explore", data=name)
    assert text in words(app)
    assert (len(charts(app)), len(app.warning)) == (count, 0)


@pytest.mark.parametrize("names", [("x", "y", "subject"), ODD_NAMES[:3]])
def test_subjects_are_applied_or_asked_about_and_stay_with_the_table(names):
    frame = subjects(names)
    app = open_page("explore", as_dataset(frame))
    if names[2] != "subject":
        assert not metrics(app)
        checked(control(app, "Yes").click().run())
    right = bc.beast(*(frame[name] for name in names[:2]), cluster=frame[names[2]], rng=0)
    assert shown(app).pvalue == right.pvalue > 0.05
    id = table_of(app).id
    assert control(change(app, "Data", "penguins"), "Rows are").value == ""
    assert control(change(app, "Data", id), "Subject").value == names[2]


def test_the_screen_follows_the_design():
    app = change(open_page("screen", as_dataset(subjects(("x", "y", "z")))), "Rows are", "cluster")
    assert "Choose the column that names each row's subject" in words(app)
    assert "with rows repeated within z" in words(change(app, "Subject", "z"))


def panel():
    """Both variables rise over the years in every subject, and have nothing else in common."""
    year = np.repeat(np.arange(2001, 2009), 30)
    frame = subjects().assign(year=year)
    return frame.assign(x=frame["x"] + year - 2000, y=frame["y"] + year - 2000)


def test_a_common_time_makes_a_panel():
    frame = panel()
    app = change(open_page("explore", as_dataset(frame)), "Common time", [])
    assert shown(app).pvalue < 0.05
    change(app, "Common time", ["year"])
    right = bc.beast(frame["x"], frame["y"], cluster=frame["subject"], time=frame["year"], rng=0)
    assert shown(app).pvalue == right.pvalue > 0.05
    assert report.parts_sentence(right) in words(app)
    assert not {"Season", "Lags up to"} & {box.label for box in app.number_input}
    assert "Over time" not in [tab.label for tab in app.tabs]
    assert view_of(change(app, "Common time", [])).call.time is None


def test_the_screen_takes_a_panel():
    frame = panel()
    app = change(
        change(open_page("screen", as_dataset(frame)), "Rows are", "cluster"), "Subject", "subject"
    )
    screened = change(app, "Common time", ["year"]).session_state["job.screen"].done[1]
    right = bc.screen(frame, cluster="subject", time="year", rng=0)
    assert screened.pairs["pvalue"].equals(right.pairs["pvalue"])
    assert "in a panel of subject by year" in words(app)


def test_subjects_can_be_the_points_and_be_coloured():
    frame = subjects().assign(arm=lambda table: np.where(table["subject"] % 2, "a", "b"))
    frame["y"] += 3 * frame.groupby("subject")["x"].transform("mean")
    app = change(
        change(open_page("explore", as_dataset(frame)), "Rows are", "cluster"), "Subject", "subject"
    )
    change(app, "Colour by", "arm")
    assert result_of(app).n == 30
    assert "Each point is one subject" in words(app)


@pytest.mark.parametrize(
    ("parameters", "rows", "lags", "unused"),
    [
        ({"data": "countries"}, {"cluster": ("country",), "time": ("year",)}, 0, []),
        ({"data": "countries", "time": ""}, {"cluster": ("country",)}, 0, []),
        ({"data": "countries", "cluster": ""}, {}, 0, []),
        ({"data": "countries", "cluster": "continent"}, {"cluster": ("continent",)}, 0, []),
        ({"data": "countries", "cluster": "", "time": "year"}, {"time": ("year",)}, 0, []),
        ({"data": "economy", "cluster": ""}, {"time": ("date",)}, 3, []),
        ({"data": "economy", "time": ""}, {}, 0, []),
        ({"data": "economy", "cluster": "real GDP"}, {"cluster": ("real GDP",)}, 0, []),
        (
            {"data": "penguins", "cluster": "island", "time": "year", "season": "4", "lags": "2"},
            {"cluster": ("island",), "time": ("year",)},
            0,
            ["season", "lags"],
        ),
    ],
)
def test_how_a_link_relates_the_rows(parameters, rows, lags, unused):
    _, view, left = from_parameters({name: [text] for name, text in parameters.items()})
    assert (view.call.rows, view.call.season, view.call.lags, left) == (rows, None, lags, unused)


def test_the_countries_correlation_is_far_higher_without_the_year():
    app = open_page("explore", data="countries")
    texts = words(app), words(change(app, "Common time", []))
    pattern = r"Within each country(?: beyond year)?: .*? rank correlation (\S+)\. "
    with_year, without = (float(re.search(pattern, text)[1].replace("−", "-")) for text in texts)
    assert without > with_year + 0.3


def test_a_series_without_evidence_points_to_the_lags():
    x, noise = np.random.default_rng(0).normal(size=(2, 200))
    frame = pd.DataFrame({"x": x, "y": np.roll(x, 3) + noise, "step": np.arange(200)})
    app = change(
        change(open_page("explore", as_dataset(frame)), "Rows are", "time"), "Time", ["step"]
    )
    assert "For a delayed effect" in words(app)
    after = words(change(app, "Lags up to", 4))
    assert "3 steps earlier" in after and "For a delayed effect" not in after


def test_a_design_waits_for_its_column():
    app = change(open_page("explore", as_dataset(subjects())), "Rows are", "time")
    assert "Choose the column that holds each row's time" in words(app)
    assert "Times repeat in “subject”" in words(change(app, "Time", ["subject"]))


@pytest.mark.parametrize("example", [{}, {"data": "penguins"}])
def test_a_link_with_an_unknown_parameter_says_so(example):
    app = open_page("explore", **example, strata="year")
    assert "could not be used: “strata”" in app.warning[0].value.replace("\\", "")


def test_a_link_to_groups_of_a_number():
    app = open_page("explore", data="penguins", adjust="year", retyped="year")
    frame = load_example("penguins")
    old = bc.beast(frame["bill length (mm)"], frame["bill depth (mm)"], strata=frame["year"], rng=0)
    assert (shown(app).statistic, shown(app).strata) == (old.statistic, ("2007", "2008", "2009"))
    assert control(app, "Adjust for").value == ["year"]
    assert app.dataframe[0].value["Group"].tolist() == ["2007", "2008", "2009"]


def test_an_old_link_to_a_fit_states_its_parameters():
    app = open_page("explore", data="normal", question="fit", x="x", distribution="norm")
    assert "the stated distribution" in words(app)


def test_is_it_normal_takes_one_choice():
    app = change(open_page("explore", data="penguins"), "Question", "fit")
    assert "bill length (mm) departs from a normal distribution" in words(app)
    assert "Shapiro-Wilk: p" in words(app)


@pytest.mark.parametrize(
    ("name", "label", "value"),
    [
        ("economy", "Rows are", ""),
        ("economy", "Season", 4),
        ("countries", "Rows are", ""),
        ("countries", "Common time", []),
        ("countries", "Subject", "continent"),
        ("countries", "Adjust for", ["year"]),
        ("adjusted", "Adjust for", []),
        ("adjusted", "Question", "fit"),
        ("fitted", "Question", "pair"),
    ],
)
def test_the_link_holds_the_design(name, label, value):
    app = change(open_page("explore", data=name), label, value)
    again = open_page("explore", **app.query_params)
    assert view_of(again) == view_of(app)
    assert "could not be used" not in words(again)


def test_a_table_returns_with_its_variables_and_covariates():
    frame = pd.DataFrame(np.random.default_rng(0).normal(size=(80, 4)), columns=list("abcd"))
    app = change(
        change(open_page("explore", as_dataset(frame)), "Variable y", "d"), "Adjust for", ["c"]
    )
    before, id = view_of(app), table_of(app).id
    assert view_of(change(app, "Data", "penguins")).call.adjust == ()
    assert view_of(change(app, "Data", id)) == before


def test_a_click_with_an_outdated_address_is_no_link():
    app = open_page("explore", data="circle", depth="2")
    app.session_state["page"] = ["Explore"]
    change(checked(app.run()), "Depth", 4)
    app.query_params.update(data="circle", depth="2")
    call = view_of(change(app, "Test", "max_bet")).call
    assert (call.test, call.depth) == ("max_bet", 4)
    app.query_params.clear()
    app.query_params.update(data="circle", depth="2", _moved="1")  # as after Back
    assert view_of(checked(app.run())).call.depth == 2


@pytest.mark.parametrize("tab", TABS)
def test_did_it_change_is_symmetry_of_the_difference_about_0(tab):
    dataset = Dataset.of_file(
        OwnFile("wide.csv", (Path(__file__).parent / "tables/wide.csv").read_bytes())
    )
    frame, app = dataset.frame, open_page("explore", dataset)
    before, after = frame.columns[-2:]
    change(change(change(app, "Question", "change"), "After", after), "Before", before)
    set_view(app, replace(view_of(app), tab=tab))
    checked(app.run())
    expected = bc.beast(frame[after] - frame[before], centre=0, rng=0)
    assert not app.error and shown(app).statistic == expected.statistic
    assert expected.pvalue <= 0.001
    assert f"In {(frame[after] > frame[before]).sum()} of {len(frame)} rows" in words(app)
    assert "Wilcoxon's signed-rank test: p ≤ 0.001." in words(app)


@pytest.mark.parametrize(
    ("link", "titles"),
    [
        ({"data": "countries"}, ["Within subjects", "Between subjects"]),
        ({"data": "economy", "lags": "6"}, ["Over time", "Evidence by lag"]),
    ],
)
def test_a_finding_keeps_the_plots_of_its_design(link, titles):
    app = open_page("explore", **link)
    checked(control(app, "Keep").click().run())
    (finding,) = app.session_state["tab"].desk.settled().findings
    assert list(finding.result.pictures) == ["Copula", *titles, "Response"]
    page = study_report(app.session_state["tab"].desk.workspace)
    for part in ("",) if "lags" in link else (", within subjects", ", between subjects"):
        assert f"<h3>The curve in numbers{part}</h3>" in page
    assert ("investment 1 step after" in finding.result.shape) == ("lags" in link)


def test_symmetry_takes_its_centre_from_a_link_and_from_its_box():
    link = {"data": "circle", "question": "symmetry", "x": ["x", "y"]}
    app = open_page("explore", **link, centre="0.5")
    assert "together depart from symmetry about 0.5" in words(app) and shown(app).pvalue <= 0.001
    assert shown(change(app, "Centre", "0")).pvalue > 0.05
