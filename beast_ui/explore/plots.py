"""The plots of an analysis, as the page, the report and the image export all draw them."""

from collections.abc import Callable
from functools import partial

import plotly.graph_objects as go

from beast_core import figures
from beast_ui.explore.analysis import Analysis
from beast_ui.jobs import last_result

_FALLBACK_COMBINED = 3


def display(analysis: Analysis) -> figures.Display:
    dataset, view = analysis.dataset, analysis.view
    return figures.Display(
        analysis.result,
        analysis.explanation.interaction,
        labels=dataset.labels,
        colour=None if view.colour is None else dataset.frame[view.colour],
        log=view.log,
        strata=chosen_groups(analysis) or None,
        shaded=analysis.is_shaded,
    )


def interaction_map(analysis: Analysis) -> go.Figure:
    interaction = analysis.explanation.interaction
    return figures.interaction_map(analysis.result, interaction, level=analysis.view.level)


def combined(analysis: Analysis) -> go.Figure:
    level, labels = analysis.view.level, analysis.dataset.labels
    return figures.combined(analysis.result, n_combined(analysis), level=level, labels=labels)


def design_plots(analysis: Analysis) -> dict[str, go.Figure]:
    key = analysis.key, analysis.view
    return dict(analysis.keep("design plots", key, lambda: display(analysis).of_design()))


def all_plots(analysis: Analysis) -> dict[str, Callable[[], go.Figure]]:
    """All that can go on paper, by title. Sensitivity joins once its tab has computed it."""
    shown = display(analysis)
    plots: dict[str, Callable[[], go.Figure]] = {
        **{title: partial(shown.figure, title) for title in shown.titles},
        **{title: partial(go.Figure, drawn) for title, drawn in design_plots(analysis).items()},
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


def n_combined(analysis: Analysis) -> int:
    count = analysis.view.n_combined or analysis.n_significant or _FALLBACK_COMBINED
    return min(count, len(analysis.result.interactions))
