"""The study as URL parameters. Their names and meanings must never change."""

from dataclasses import replace

import streamlit as st

from beast_core.limits import MIN_SIMULATED_ROWS
from beast_core.simulation import SCENARIOS, TESTS, tests_for
from beast_ui import address
from beast_ui.address import Parameters, as_texts, between, one_of, parsed, several
from beast_ui.explore.view import MAX_SEED
from beast_ui.power import settings as choices
from beast_ui.power.paper import FIGURES
from beast_ui.power.settings import KEY, Settings

_FIELDS = {
    "figure": one_of(FIGURES),
    "scenario": one_of(SCENARIOS),
    "against": one_of(choices.AXES),
    "n": between(int, MIN_SIMULATED_ROWS, choices.SIZES[-1]),
    "largest_n": one_of(choices.LARGEST_CHOICES),
    "noise": between(float, 0, 1),
    "level": one_of(choices.LEVELS),
    "runs": one_of(choices.RUN_CHOICES),
    "noise_steps": one_of(choices.STEP_CHOICES),
    "target": one_of(choices.TARGET_CHOICES),
    "seed": between(int, 0, MAX_SEED),
}
_PARSERS = _FIELDS | {"tests": several(one_of(TESTS))}


def follow_link() -> None:
    """Open the study in the address. Back to an empty one returns to the opening study."""
    opened = address.opened()
    if opened is None:
        return
    settings, unused = from_parameters(opened.parameters)
    if opened.is_move or opened.parameters.keys() & _PARSERS.keys():
        st.session_state[KEY] = settings
    address.report_unused(unused)


def update_link(settings: Settings) -> None:
    address.write(to_parameters(settings))


def to_parameters(settings: Settings) -> Parameters:
    """What differs from the opening study."""
    usual = Settings()
    values = {k: getattr(settings, k) for k in _FIELDS if getattr(settings, k) != getattr(usual, k)}
    if settings.ticked != replace(usual, scenario=settings.scenario).ticked:
        values["tests"] = settings.ticked
    return {name: as_texts(value) for name, value in values.items()}


def from_parameters(parameters: Parameters) -> tuple[Settings, list[str]]:
    """The settings, and the names of the parameters that could not be used."""
    values = parsed(parameters, _PARSERS)
    settings = Settings(**{name: value for name, value in values.items() if name in _FIELDS})
    if "tests" in values:
        if set(values["tests"]) <= tests_for(settings.scenario).keys():
            settings = replace(settings, chosen=settings.with_ticked(values["tests"]))
        else:
            del values["tests"]
    return settings, [name for name in parameters if name not in values]
