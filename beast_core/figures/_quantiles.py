"""The Q-Q plot of a fitted distribution."""

import numpy as np
import plotly.graph_objects as go

from beast_core._errors import InputError
from beast_core._expansion.interaction import Interaction
from beast_core._explanation.explanation import explain
from beast_core._inference.result import Result
from beast_core._types import Data
from beast_core.figures import style
from beast_core.figures._panels import MAX_PANELS, Panel, panel_figure
from beast_core.figures._points import Points, sign_marks


def quantiles(
    result: Result, interaction: Interaction | str | None = None, *, labels: Data = None
) -> go.Figure:
    """Each row against the fitted distribution's quantile, blue where the interaction is −1."""
    design, explanation = result._design, explain(result, interaction)
    if not design.description.fits:
        raise InputError("This result has no fitted distribution. Pass family to the test.")
    points = Points(design.sample, labels, sign_marks(explanation._signs))
    panels: list[Panel] = []
    used = explanation.interaction.variables[:MAX_PANELS]
    for j in used:
        variable, fit = design.sample.variables[j], design.description.fits[j]
        fitted = fit.family.scipy.ppf((design.ranks[j].rank + 0.5) / design.n, *fit.parameters)
        ends = [fitted.min(), fitted.max()]
        line: style.Spec = {
            "type": "scatter",
            "mode": "lines",
            "x": ends,
            "y": ends,
            "hoverinfo": "skip",
        }
        line |= {"line": {"color": style.CONTRAST, "width": 1.5}, "name": "A perfect fit"}
        traces = points.traces(np.arange(design.n), fitted, variable.values.astype(float))
        own, alone = style.shortened(variable.name), len(used) == 1
        x, y = (
            style.axis("Quantile of the fitted distribution"),
            style.axis(own if alone else "Value"),
        )
        first = line | {"showlegend": not panels}
        panels.append(Panel("" if alone else own, x, y, [first, *traces]))
    return panel_figure(panels, False, points.sampling_note(), showlegend=True)
