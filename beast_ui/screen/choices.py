"""What the visitor has chosen on Screen, and the screen that follows from it."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from beast_core import Plan, ScreenResult, plan, screen
from beast_ui import state
from beast_ui.asking.guesses import known_censored
from beast_ui.dataset import Dataset
from beast_ui.explore.call import Call
from beast_ui.explore.view import View, current_view, following_table
from beast_ui.jobs import Progress, run_job

_KEY = "screen.choices"
bind = partial(state.bound_field, _KEY)
change_choices = partial(state.change, _KEY)


@dataclass(frozen=True)
class Choices:
    target: str | None = None
    columns: tuple[str, ...] = ()  # if not all
    depth: int = 2
    seed: int = 0
    fdr: float = 0.05
    show: str = "all"
    patterns: tuple[str, ...] = ()
    plots: int = 5
    colour: str | None = None
    keep: tuple[str, ...] = ()  # identifiers that were brought back
    table: str | None = None  # the title of that which these were chosen for


@dataclass(frozen=True)
class Screening:
    """All that a screen depends on, besides the table."""

    design: Call = field(default_factory=Call)  # whose only variable is the target, if any
    columns: tuple[str, ...] = ()
    keep: tuple[str, ...] = ()
    censored: tuple[str, ...] = ()  # which are left out

    @classmethod
    def of(cls, dataset: Dataset, choices: Choices) -> "Screening":
        shared = current_view(dataset)
        design = Call(
            y=(choices.target,) if choices.target else (),
            adjust=shared.call.adjust,
            depth=choices.depth,
            seed=choices.seed,
            retyped=shared.call.retyped,
            **shared.call.row_fields,
        )
        design = replace(following_table(dataset, replace(shared, call=design)).call, lags=0)
        return cls(design, choices.columns, choices.keep, known_censored(dataset, shared))

    def names(self, dataset: Dataset) -> list[str]:
        """The columns that it is given. A role that the visitor has set overrules a guess."""
        unwanted = {name for name, role in dataset.roles.items() if role == "identifier"}
        wanted = self.columns or [name for name in dataset.columns if name not in unwanted]
        wanted = [name for name in wanted if name not in self.censored]
        return list(dict.fromkeys([*wanted, *self.design.columns]))

    def frame(self, dataset: Dataset) -> pd.DataFrame:
        frame, types = dataset.frame[self.names(dataset)], self.design.types(dataset)
        return frame.astype(types) if types else frame

    def keywords(self, dataset: Dataset) -> dict[str, Any]:
        call, names = self.design, set(self.names(dataset))
        rows = {keyword: list(columns) for keyword, columns in call.rows.items()}
        keep = [name for name in (*self.keep, *self.columns, *dataset.roles) if name in names]
        given = {"adjust": list(call.adjust), **rows, "season": call.season, "keep": keep}
        keywords = {"target": "".join(call.y), **given, "depth": call.depth}
        return {name: value for name, value in keywords.items() if value} | {"rng": call.seed}

    def code(self, dataset: Dataset) -> str:
        """The call, where `frame` is the table."""
        names, types = self.names(dataset), self.design.types(dataset)
        frame = "frame" + f"[{names!r}]" * (names != dataset.columns)
        frame += f".astype({types!r})" * bool(types)
        keywords = "".join(f", {name}={own!r}" for name, own in self.keywords(dataset).items())
        return f"bc.screen({frame}{keywords})"


def screen_view(dataset: Dataset, screening: Screening) -> View:
    """The screen's design, with the answers that were given on the table."""
    shared = current_view(dataset)
    answers: dict[str, Any] = {"declined": shared.declined, "confirmed": shared.confirmed}
    return View(screening.design, automatic=shared.automatic, **answers)


def current_choices(dataset: Dataset) -> Choices:
    """On a new table the filters start afresh, or they would hide its findings."""
    choices = state.stored(_KEY, Choices)
    if choices.table not in (None, dataset.title):
        choices = replace(choices, show="all", patterns=(), keep=())
    choices = replace(
        choices,
        target=choices.target if choices.target in dataset.testable else None,
        columns=choices.columns if set(choices.columns) <= set(dataset.testable) else (),
        colour=choices.colour if choices.colour in dataset.columns else None,
        table=dataset.title,
    )
    st.session_state[_KEY] = choices
    return choices


def screen_against(target: str, columns: tuple[str, ...]) -> None:
    """Make this what Screen shows next."""
    st.session_state[_KEY] = Choices(target, columns)


def run_screen(dataset: Dataset, screening: Screening, fdr: float) -> ScreenResult | None:
    """None while the screen waits for its Run button."""

    def planned(progress: Progress) -> Plan[ScreenResult]:
        return plan(screen, screening.frame(dataset), **screening.keywords(dataset))

    result = run_job("screen", (dataset.key, screening), planned, "the screen")
    return result and (result if result.fdr == fdr else result.with_fdr(fdr))
