"""The plots of an analysis, as the page, the report and the image export all draw them."""

from collections.abc import Callable
from functools import partial
from typing import Any

import plotly.graph_objects as go

from beast_core import figures
from beast_ui.explore.analysis import Analysis
from beast_ui.jobs import last_result

MAIN_FUNCTIONS = {"Copula": "copula", "Q-Q plot": "quantiles", "Original units": "original_units"}
_FALLBACK_COMBINED = 3


def main_plots(analysis: Analysis) -> dict[str, go.Figure]:
    """The two under the verdict. Of one variable's fit, people know the Q-Q plot best."""
    quantiles = design_plots(analysis).get("Q-Q plot")
    is_fit = len(analysis.view.call.variables) == 1
    first = {"Q-Q plot": quantiles()} if quantiles and is_fit else {"Copula": copula(analysis)}
    return first | {"Original units": original_units(analysis)}


def copula(analysis: Analysis) -> go.Figure:
    return figures.copula(analysis.result, analysis.explanation.interaction, **_marks(analysis))


def original_units(analysis: Analysis) -> go.Figure:
    interaction, strata = analysis.explanation.interaction, chosen_groups(analysis) or None
    return figures.original_units(
        analysis.result, interaction, strata=strata, log=chosen_logs(analysis), **_marks(analysis)
    )


def log_choices(analysis: Analysis) -> list[str]:
    """Among the variables on the axes."""
    names, used = analysis.view.call.variables, analysis.explanation.interaction.variables
    on_axes = [names[used[0]], names[used[-1]]] if used[1:] else []
    return [name for name in figures.log_choices(analysis.result) if name in on_axes]


def interaction_map(analysis: Analysis) -> go.Figure:
    interaction = analysis.explanation.interaction
    return figures.interaction_map(analysis.result, interaction, level=analysis.view.level)


def combined(analysis: Analysis) -> go.Figure:
    level, labels = analysis.view.level, analysis.dataset.labels
    return figures.combined(analysis.result, n_combined(analysis), level=level, labels=labels)


def design_plots(analysis: Analysis) -> dict[str, Callable[[], go.Figure]]:
    """By title, those that only a series or a fitted distribution has."""
    result, call = analysis.result, analysis.view.call
    shown: dict[str, Any] = {
        "interaction": analysis.explanation.interaction,
        "labels": analysis.dataset.labels,
    }
    plots: dict[str, Callable[[], go.Figure]] = {}
    if call.row_kind == "time":
        plots["Over time"] = partial(figures.over_time, result, **shown)
    if call.lags:
        plots["Evidence by lag"] = partial(figures.lag_evidence, result, level=analysis.view.level)
    if call.fitted and call.asked.option == "distribution":
        plots["Q-Q plot"] = partial(figures.quantiles, result, **shown)
    return plots


def all_plots(analysis: Analysis) -> dict[str, Callable[[], go.Figure]]:
    """By title. Sensitivity is among them once its tab has computed it."""
    plots: dict[str, Callable[[], go.Figure]] = {
        "Copula": partial(copula, analysis),
        "Original units": partial(original_units, analysis),
        **design_plots(analysis),
        "Interaction map": partial(interaction_map, analysis),
        "Combined picture": partial(combined, analysis),
    }
    if "n_resamples" in analysis.view.call.method.options:
        plots["Null distribution"] = partial(figures.null_distribution, analysis.result)
    key, table = last_result("sensitivity")
    if key == analysis.key:
        plots["Sensitivity"] = partial(figures.sensitivity_grid, table, level=analysis.view.level)
    return plots


def chosen_groups(analysis: Analysis) -> list[str]:
    return [name for name in analysis.view.groups if name in analysis.result.strata]


def chosen_logs(analysis: Analysis) -> list[str]:
    return [name for name in log_choices(analysis) if name in analysis.view.log]


def n_combined(analysis: Analysis) -> int:
    count = analysis.view.n_combined or analysis.n_significant or _FALLBACK_COMBINED
    return min(count, len(analysis.result.interactions))


def _marks(analysis: Analysis) -> dict[str, Any]:
    frame, colour = analysis.dataset.frame, analysis.view.colour
    return {"labels": analysis.dataset.labels, "colour": None if colour is None else frame[colour]}
