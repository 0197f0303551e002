"""The Power page. AppTest has no timer, so these tests do the timer's work themselves."""

import json
import math
from dataclasses import replace

import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest

from beast_core import simulation
from beast_ui.paths import PAGES
from beast_ui.power.job import KEPT_STUDIES
from beast_ui.power.links import from_parameters, to_parameters
from beast_ui.power.paper import FIGURES, STORED
from beast_ui.power.planner import rows_answers, rows_sentence
from beast_ui.power.settings import Settings
from tests.ui.apps import charts, tab_of, words

CHEAP = Settings(chosen=frozenset({"spearman", "f_test", "max_bet"}), runs=50)


def open_page(settings=None, **parameters):
    page = AppTest.from_file(str(PAGES / "power.py"), default_timeout=120)
    page.query_params.update(parameters)
    if settings:
        page.session_state["power.settings"] = settings
    return checked(page.run())


def checked(page):
    assert not page.exception
    return page


def simulate(page, runs=math.inf, target=None):
    settings = page.session_state["power.settings"]
    *_, study = tab_of(page).desk.studies.values()
    list(study.steps(settings.tests, min(runs, settings.runs), target=target))
    return checked(page.run())


def status(page):
    return page.get("progress")[0].proto.text


def enabled(page):
    return [button.label for button in page.button if not button.disabled]


def says(page, text):
    return any(text in element.value for element in [*page.markdown, *page.caption, *page.info])


def test_opens_running_with_its_pictures():
    page = open_page()
    assert page.subheader[0].value == "Circle: power against noise, with 128 rows"
    assert len(charts(page)) == 4
    assert enabled(page) == ["Cancel"]
    assert all(widget.help for widget in [*page.selectbox, *page.slider, *page.number_input])


def test_cancel_keeps_the_runs_and_continue_ends_on_the_librarys_numbers():
    page = simulate(open_page(CHEAP), 7)
    assert status(page) == "Simulating: 7 of 50 runs per point…"
    page.button("power.cancel").click().run()
    assert status(page) == "Cancelled after 7 of 50 runs per point. The runs so far are kept."
    page.slider("power.noise").set_value(0.5).run()
    assert enabled(page) == ["Continue"]
    page.button("power.continue").click().run()
    assert enabled(page) == ["Cancel"]

    simulate(page)
    assert (status(page), enabled(page)) == ("Finished: 50 runs per point.", [])
    table = simulation.power("circle", tests=["max_bet", "spearman"], runs=50, rng=0)
    means = table.groupby("test")["power"].mean()
    assert page.dataframe[0].value["power"].tolist() == means.tolist()
    assert says(page, "Max BET has the highest mean power")
    page.selectbox("power.runs").set_value(100).run()
    assert status(page) == "Simulating: 50 of 100 runs per point…"


def test_other_settings_show_no_old_result_and_lose_no_runs():
    page = simulate(open_page(replace(CHEAP, runs=100)), 50)
    page.button("power.cancel").click().run()
    assert page.dataframe
    page.selectbox("power.scenario").set_value("sphere").run()
    assert not page.dataframe
    assert enabled(page) == ["Cancel"]
    assert set(simulate(page, 50).dataframe[0].value["test"]) == {"F-test", "Max BET"}
    page.selectbox("power.scenario").set_value("circle").run()
    assert "after 50 of 100" in status(page)
    for n in range(20, 20 + KEPT_STUDIES):
        page.number_input("power.n").set_value(n).run()
    assert len(tab_of(page).desk.studies) == KEPT_STUDIES


def test_no_leader_is_named_after_a_few_runs():
    page = simulate(open_page(CHEAP), 3)
    assert says(page, "Too few runs to judge")
    assert not (says(page, "Max BET") or page.dataframe)


def test_a_cancelled_study_stays_cancelled_whatever_is_ticked():
    page = simulate(open_page(CHEAP), 3)
    page.button("power.cancel").click().run()
    for ticked in (["spearman"], ["spearman", "chatterjee"]):
        next(w for w in page.button_group if w.label == "Tests").set_value(ticked).run()
        assert page.session_state["power.settings"].tests == tuple(ticked)
        assert enabled(page) == ["Continue"]
    assert enabled(page.selectbox("power.runs").set_value(100).run()) == ["Continue"]


def test_planning_gives_the_rows_needed_and_their_level():
    page = simulate(open_page(replace(CHEAP, against="n", largest_n=128, level=0.05)))
    assert status(page) == "Trying sizes in between, for a closer answer…"
    assert status(simulate(page, target=0.8)) == "Finished: 50 runs per point."
    options = {"noise": 0.25, "tests": "max_bet", "level": 0.05, "runs": 50, "rng": 0}
    table = simulation.power("circle", n=[16, 32, 64, 128], target=0.8, **options)
    rows = f"{simulation.rows_needed(table)['n'][0]:.0f}"
    assert page.dataframe[0].value["rows"].tolist() == [rows, "over 128"]
    assert says(page, f"Max BET reaches 80% power at level 0.05 with {rows} rows")
    page.selectbox("power.target").set_value(0.95).run()  # which 50 runs can never confirm
    assert says(page, "These runs confirm 95% power at level 0.05 for no test. A curve is there")
    page.slider("power.noise").set_value(1.0).run()
    assert says(simulate(page), "No test reaches 95% power at level 0.05")


@pytest.mark.parametrize(
    ("powers", "changes", "advice"),
    [
        ((0.1, 0.2), {}, "with these sizes. Raise the largest n."),
        ((0.1, 0.2), {"largest_n": 4_000}, "4,000 rows are the most that this page simulates."),
        ((0.1, 0.82), {}, "too wide to be sure. Raise the runs."),
        ((0.1, 0.78), {}, "for no test. Raise the largest n."),
        ((0.1, 0.78), {"largest_n": 4_000}, "Raise the runs to tell."),
        ((0.1, 0.82), {"runs": 5_000}, "for no test. Raise the largest n."),
    ],
)
def test_the_planner_advises_what_is_short_and_can_be_raised(powers, changes, advice):
    settings = replace(CHEAP, against="n", **changes)
    table = pd.DataFrame({"n": [16, settings.largest_n], "power": powers, "test": "spearman"})
    table = table.assign(scenario="circle", noise=0.25, level=0.1, runs=settings.runs)
    table = table.assign(low=table["power"] - 0.05, high=table["power"] + 0.05)
    assert rows_sentence(table, rows_answers(table, 0.8), settings).endswith(advice)


def test_the_address_holds_the_study():
    page = open_page()
    assert not page.query_params
    page.selectbox("power.scenario").set_value("sine").run()
    page.number_input("power.seed").set_value(7).run()
    assert page.query_params.keys() == {"scenario", "seed"}
    wanted = Settings(scenario="sine", seed=7)
    assert open_page(**page.query_params).session_state["power.settings"] == wanted


def test_an_old_address_undoes_no_click_but_the_back_button_works():
    page = open_page(runs="50")
    page.session_state["page"] = ["Power"]
    page.run()
    page.number_input("power.n").set_value(64).run()
    del page.query_params["n"]  # the browser has not caught up
    page.number_input("power.seed").set_value(7).run()
    assert page.session_state["power.settings"] == Settings(n=64, runs=50, seed=7)
    del page.query_params["seed"]
    page.query_params["_moved"] = "1"
    assert page.run().session_state["power.settings"] == Settings(n=64, runs=50)


@pytest.mark.parametrize("ticked", [(), ("beast", "mint")])
def test_a_link_carries_every_setting(ticked):
    usual = Settings()
    chosen = replace(usual, scenario="sine").with_ticked(ticked)
    changed = Settings("sine", "n", 50, 256, 0.6, 0.01, chosen, 500, 11, 0.9, 3, "two-variables")
    assert all(value != getattr(usual, name) for name, value in vars(changed).items())
    assert from_parameters(to_parameters(changed)) == (changed, [])


def test_what_a_link_gets_wrong_is_named_and_left_at_its_default():
    page = open_page(scenario="sine", n="3", noise="nan", tests="spearman", utm_source="mail")
    assert page.session_state["power.settings"] == Settings(scenario="sine")
    assert "“n”, “noise” and “tests”" in words(page)


def test_a_download_is_named_after_its_view():
    changes = {"scenario": "sine", "n": 64, "level": 0.05, "runs": 50, "seed": 1}
    views = [Settings(), *(replace(Settings(), **{k: v}) for k, v in changes.items())]
    changes = {"noise": 0.5, "largest_n": 128, "target": 0.9, "seed": 0}
    views += [replace(Settings(against="n"), **{k: v}) for k, v in changes.items()]
    assert len({view.curves_name for view in views}) == len(views)
    assert views[0].curves_name == "power-circle-by-noise-n128-level0.1-runs200-seed0"


@pytest.mark.parametrize("key", FIGURES)
def test_one_click_draws_a_figure_of_the_paper_and_says_that_it_is_stored(key):
    page = open_page()
    checked(page.button_group("power.figure").set_value(key).run())
    (chart,) = charts(page)
    names = [trace["name"] for trace in json.loads(chart)["data"] if "name" in trace]
    assert sorted(names) == sorted(4 * [simulation.TESTS[test] for test in FIGURES[key].tests])
    assert says(page, "Stored run")
    assert says(page, f"with {pd.read_csv(STORED)['runs'].max()} runs per point")
    assert not page.get("progress")


def test_pure_noise_is_read_as_false_alarms():
    page = simulate(open_page(replace(CHEAP, scenario="noise")))
    assert says(page, "every rejection is a false alarm")
    assert says(page, "The oracle finds nothing")


@pytest.mark.parametrize(
    ("chosen", "advice"), [(set(), "Choose a test"), ({"distance_correlation"}, "Lower n")]
)
def test_without_a_test_to_run_it_says_what_to_do(chosen, advice):
    page = open_page(Settings(n=600, chosen=frozenset(chosen)))
    assert says(page, advice)
    assert enabled(page) == []
