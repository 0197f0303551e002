"""The Q-Q plot of a fitted distribution."""

from dataclasses import replace

import numpy as np

from beast_core._explanation.explanation import Explanation
from beast_core._sample.variable import Variable
from beast_core.figures import style
from beast_core.figures._axes import value_axis
from beast_core.figures._panels import MAX_PANELS
from beast_core.figures._picture import Picture, Plot
from beast_core.figures._points import Points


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
