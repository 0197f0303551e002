"""Plotly figures. Each is a pure function of a result, so it works in a notebook too."""

from beast_core.figures._checks import null_distribution
from beast_core.figures._combined import combined
from beast_core.figures._interaction_map import interaction_map
from beast_core.figures._power import power_curves
from beast_core.figures._shaded import copula, original_units

__all__ = [
    "combined",
    "copula",
    "interaction_map",
    "null_distribution",
    "original_units",
    "power_curves",
]
