"""The Q-Q plot of a fitted distribution."""

from dataclasses import replace

import numpy as np
import plotly.graph_objects as go

from beast_core._errors import InputError
from beast_core._expansion.interaction import Interaction
from beast_core._explanation.explanation import Explanation, explain
from beast_core._inference.result import Result
from beast_core._sample.variable import Variable
from beast_core._types import Data
from beast_core.figures import style
from beast_core.figures._axes import value_axis
from beast_core.figures._panels import MAX_PANELS
from beast_core.figures._picture import Picture, Plot
from beast_core.figures._points import Points, sign_marks


def quantiles(
    result: Result, interaction: Interaction | str | None = None, *, labels: Data = None
) -> go.Figure:
    """Each row against the fitted distribution's quantile, blue where the interaction is −1."""
    design, explanation = result._design, explain(result, interaction)
    if not design.description.fits:
        raise InputError("This result has no fitted distribution. Pass family to the test.")
    points = Points(design, labels, sign_marks(explanation._signs))
    return quantile_picture(explanation, points).figure()


def quantile_picture(explanation: Explanation, points: Points) -> Picture:
    design, plots = explanation._result._design, []
    used = explanation.interaction.variables[:MAX_PANELS]
    for k, j in enumerate(used):
        variable, fit = design.sample.variables[j], design.description.fits[j]
        fitted = fit.family.scipy.ppf((design.ranks[j].rank + 0.5) / design.n, *fit.parameters)
        ends = [fitted.min(), fitted.max()]
        line = {
            "type": "scatter",
            "mode": "lines",
            "x": ends,
            "y": ends,
            "line": {"color": style.CONTRAST, "width": 1.5},
            "name": "A perfect fit",
            "showlegend": k == 0,
            "hoverinfo": "skip",
        }
        x = value_axis(Variable("Quantile of the fitted distribution", fitted))
        y = value_axis(variable if len(used) == 1 else replace(variable, name="Value"))
        title = "" if len(used) == 1 else style.shortened(variable.name)
        plots.append(Plot(title, x, y, np.arange(design.n), [line]))
    return Picture(plots, points)
