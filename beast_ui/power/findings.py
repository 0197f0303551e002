"""What the curves say, in a sentence and a table."""

import pandas as pd
import streamlit as st

from beast_core.formatting import listed, number
from beast_core.simulation import SCENARIOS, TESTS, tests_for
from beast_ui.power import help
from beast_ui.power.planner import rows_answers, rows_sentence
from beast_ui.power.settings import RUN_CHOICES, Settings
from beast_ui.power.summary import leader_sentence, mean_power

_FEWEST_RUNS = RUN_CHOICES[0]  # for a verdict; on fewer, chance picks the leader
_FEWEST_SCANNED = 26


def title(settings: Settings) -> str:
    scenario = SCENARIOS[settings.scenario]
    if settings.against == "n":
        return f"{scenario}: power against rows, at κ = {number(settings.noise)}"
    return f"{scenario}: power against noise, with {settings.n:,} rows"


def notes(settings: Settings) -> list[str]:
    most = tests_for(settings.scenario)
    limited = [test for test in settings.ticked if settings.sizes[-1] > most[test]]
    found = []
    if limited:
        names, limit = listed([TESTS[test] for test in limited]), most[limited[0]]
        found.append(f"{names}: left out above {limit:,} rows, because the cost grows with n².")
    if {"chi_square", "usp"} <= set(settings.tests):
        found.append("For two variables and n a multiple of 8, χ² and USP are the same test.")
    if "fisher_scanning" in settings.tests and settings.sizes[0] < _FEWEST_SCANNED:
        found.append(f"Fisher exact scanning tests nothing below {_FEWEST_SCANNED} rows.")
    return found


def show_findings(table: pd.DataFrame, settings: Settings, runs: int) -> None:
    """`runs` have been made at every point."""
    if runs < _FEWEST_RUNS:
        st.markdown(f"Too few runs to judge the tests. That takes {_FEWEST_RUNS} per point.")
    elif settings.scenario == "noise":
        st.markdown(
            "These variables are independent, so every rejection is a false alarm. A valid test "
            f"stays at or below {number(settings.level)}, up to its band."
        )
        _mean_power(mean_power(table), "False alarms")
    elif settings.against == "n":
        _rows_needed(table, settings)
    else:
        means = mean_power(table)
        st.markdown(leader_sentence(means) or "Choose more tests in the sidebar to compare them.")
        _mean_power(means, "Mean power")


def _mean_power(means: pd.DataFrame, heading: str) -> None:
    columns = {
        "test": st.column_config.TextColumn("Test"),
        "power": st.column_config.NumberColumn(heading, help=help.MEAN_POWER, format="%.3f"),
        "margin": st.column_config.NumberColumn("Margin", help=help.MARGIN, format="± %.3f"),
    }
    frame = means.rename(index=TESTS.__getitem__).reset_index()
    st.dataframe(frame, hide_index=True, column_config=columns, height="content")


def _rows_needed(table: pd.DataFrame, settings: Settings) -> None:
    target = settings.target
    answers = rows_answers(table, target)
    st.markdown(rows_sentence(table, answers, settings))
    columns = {
        "test": st.column_config.TextColumn("Test"),
        "rows": st.column_config.TextColumn(f"Rows for {target:.0%} power", help=help.ROWS_NEEDED),
        "there": st.column_config.TextColumn("Power there", help=help.POWER_THERE),
        "short": st.column_config.TextColumn("Too few rows", help=help.TOO_FEW),
    }
    frame = answers.rename(index=TESTS.__getitem__).reset_index()[list(columns)]
    st.dataframe(frame, hide_index=True, column_config=columns, height="content")
