"""The drivers of the table in use. The outcome and the columns are shared with Screen."""

from dataclasses import replace

import streamlit as st

import beast_core as bc
from beast_ui.asking import panel as asking
from beast_ui.dataset import Dataset
from beast_ui.drivers.calling import plan_drivers
from beast_ui.explore.call import Call
from beast_ui.explore.links import open_with_design
from beast_ui.explore.view import View, opening_call
from beast_ui.jobs import run_job
from beast_ui.screen.choices import Choices, Screening
from beast_ui.screen.running import current_choices, screen_view

_AT_ONCE_SECONDS = 4
_MOST_ADJUSTED = 8  # other drivers in a single test
_ROWS_LEFT = 0.8  # of those with both variables, after the gaps of the covariates


def choices_of(dataset: Dataset) -> Choices:
    """An example opens on its own response."""
    choices = replace(current_choices(dataset), depth=Call.depth, seed=Call.seed)
    if choices.target is None and dataset.example:
        return replace(choices, target=next(iter(opening_call(dataset).y), None))
    return choices


def run_drivers(dataset: Dataset, asked: Screening) -> bc.DriversResult | None:
    """None while it waits for its Run button, or for the answer to a question."""
    key, what = (dataset.key, asked), "the search for drivers"
    found = run_job("drivers", key, lambda _: plan_drivers(dataset, asked), what, _AT_ONCE_SECONDS)
    if found is None:
        return None
    # A guess on the table is asked if it changes the verdict on the first or the last driver.
    names = found.selected or list(found.columns.index[:1])
    views = [_pair_view(dataset, asked, str(name)) for name in dict.fromkeys([names[0], names[-1]])]
    return found if asking.is_settled("drivers.guesses", dataset, views) else None


def _pair_view(dataset: Dataset, asked: Screening, name: str) -> View:
    call = replace(asked.design, x=(name,), retyped=tuple(asked.design.types(dataset)))
    return replace(screen_view(dataset, asked), call=replace(call, subsampling="smoothed"))


def open_driver(dataset: Dataset, asked: Screening, found: bc.DriversResult, name: str) -> None:
    """In Explore, adjusted for as many of the strongest other drivers as its test can take."""
    view = _pair_view(dataset, asked, name)
    usable = dataset.frame[view.call.columns].notna().all(axis=1)
    others, needed = [], _ROWS_LEFT * usable.sum()
    for other in map(str, found.selected):
        with_other = usable & dataset.frame[other].notna()
        if other != name and other in dataset.covariates and with_other.sum() >= needed:
            others.append(other)
            usable = with_other
    count = min(len(others), _MOST_ADJUSTED)
    with st.spinner("Adjusting for the other drivers…"):
        while count:
            call = replace(view.call, adjust=tuple(others[:count]))
            try:
                call.plan(dataset)
            except bc.InputError:
                count //= 2
            else:
                view = replace(view, call=call)
                break
    open_with_design(dataset, view)
