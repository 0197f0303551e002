"""The Power page. AppTest has no timer, so these tests do the timer's work themselves."""

import math
from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from beast_core import simulation
from beast_ui.paths import PAGES
from beast_ui.power.job import KEPT_STUDIES
from beast_ui.power.settings import Settings

CHEAP = Settings(chosen=frozenset({"spearman", "f_test", "max_bet"}), runs=50)


def open_page(settings=None):
    page = AppTest.from_file(str(PAGES / "power.py"), default_timeout=120)
    if settings:
        page.session_state["power.settings"] = settings
    return checked(page.run())


def checked(page):
    assert not page.exception
    return page


def simulate(page, runs=math.inf):
    settings = page.session_state["power.settings"]
    *_, study = page.session_state["power.session"].studies.values()
    list(study.steps(settings.tests, min(runs, settings.runs)))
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
    assert len(page.get("plotly_chart")) == 4
    assert enabled(page) == ["Cancel"]
    assert all(widget.help for widget in [*page.selectbox, *page.slider, *page.number_input])


def test_cancel_keeps_the_runs_and_continue_ends_on_the_librarys_numbers():
    page = simulate(open_page(CHEAP), 7)
    assert status(page) == "Simulating: 7 of 50 runs per point…"
    page.button("power.cancel").click().run()
    assert status(page) == "Cancelled after 7 of 50 runs per point. The runs so far are kept."
    assert len(page.dataframe[0].value) == 2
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
    page = simulate(open_page(CHEAP), 3)
    page.button("power.cancel").click().run()
    page.selectbox("power.scenario").set_value("sphere").run()
    assert not page.dataframe
    assert enabled(page) == ["Cancel"]
    assert set(simulate(page, 1).dataframe[0].value["test"]) == {"F-test", "Max BET"}
    page.selectbox("power.scenario").set_value("circle").run()
    assert "after 3 of 50" in status(page)
    for n in range(20, 20 + KEPT_STUDIES):
        page.number_input("power.n").set_value(n).run()
    assert len(page.session_state["power.session"].studies) == KEPT_STUDIES


def test_planning_gives_the_rows_needed():
    page = simulate(open_page(replace(CHEAP, against="n", largest_n=128)))
    table = simulation.power(
        "circle", n=[16, 32, 64, 128], noise=0.25, tests="max_bet", runs=50, rng=0
    )
    rows = f"{simulation.rows_needed(table)['n'][0]:.0f}"
    assert page.dataframe[0].value["n"].tolist() == [rows, "over 128"]
    assert says(page, f"Max BET reaches 80% power with {rows} rows")
    page.slider("power.noise").set_value(1.0).run()
    assert says(simulate(page, 5), "No test reaches 80% power")


def test_pure_noise_is_read_as_false_alarms():
    page = simulate(open_page(replace(CHEAP, scenario="noise")), 1)
    assert says(page, "every rejection is a false alarm")
    assert says(page, "The oracle finds nothing")


@pytest.mark.parametrize(
    ("chosen", "advice"), [(set(), "Choose a test"), ({"distance_correlation"}, "Lower n")]
)
def test_without_a_test_to_run_it_says_what_to_do(chosen, advice):
    page = open_page(Settings(n=600, chosen=frozenset(chosen)))
    assert says(page, advice)
    assert enabled(page) == []
