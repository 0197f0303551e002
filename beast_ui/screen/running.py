"""The screen of the table in use: its choices, and the run."""

from dataclasses import replace
from typing import Any

from beast_core import Plan, ScreenResult, plan, screen
from beast_ui import state
from beast_ui.asking.guesses import known_censored
from beast_ui.dataset import Dataset
from beast_ui.explore.call import Call
from beast_ui.explore.view import View, following_table
from beast_ui.jobs import Progress, run_job
from beast_ui.screen.choices import Choices, Screening
from beast_ui.workspace import current
from beast_ui.workspace.views import current_view


def current_choices(dataset: Dataset) -> Choices:
    """Those of the table, as far as its steps and options have left their columns."""
    choices = current.table().choices
    return replace(
        choices,
        target=choices.target if choices.target in dataset.testable else None,
        columns=choices.columns if set(choices.columns) <= set(dataset.testable) else (),
        colour=choices.colour if choices.colour in dataset.columns else None,
    )


def change_choices(**changes: Any) -> None:
    current.update(choices=replace(current.table().choices, **changes))


def bind(choices: Choices, name: str) -> dict[str, Any]:
    value = getattr(choices, name)
    return state.bound(f"screen.{name}", value, lambda new: change_choices(**{name: new}))


def screen_against(target: str | None, columns: tuple[str, ...]) -> None:
    """Make this what Screen and Drivers show next."""
    current.update(choices=Choices(target, columns))


def screening_of(dataset: Dataset, choices: Choices, is_adjusted: bool = True) -> Screening:
    shared = current_view(dataset)
    design = Call(
        y=(choices.target,) if choices.target else (),
        adjust=shared.call.adjust if is_adjusted else (),
        depth=choices.depth,
        seed=choices.seed,
        retyped=shared.call.retyped,
        **shared.call.row_fields,
    )
    design = replace(following_table(dataset, replace(shared, call=design)).call, lags=0)
    return Screening(design, choices.columns, choices.keep, known_censored(dataset, shared))


def screen_view(dataset: Dataset, screening: Screening) -> View:
    """The screen's design, with the answers that were given on the table."""
    shared = current_view(dataset)
    answers: dict[str, Any] = {"declined": shared.declined, "confirmed": shared.confirmed}
    return View(screening.design, automatic=shared.automatic, **answers)


def run_screen(dataset: Dataset, screening: Screening, fdr: float) -> ScreenResult | None:
    """None while the screen waits for its Run button."""

    def planned(progress: Progress) -> Plan[ScreenResult]:
        return plan(screen, screening.frame(dataset), **screening.keywords(dataset))

    result = run_job("screen", (dataset.key, screening), planned, "the screen")
    return result and (result if result.fdr == fdr else result.with_fdr(fdr))
