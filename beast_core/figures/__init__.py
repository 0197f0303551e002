"""Plotly figures. Each is a pure function of a result, so it works in a notebook too."""

from beast_core.figures._checks import null_distribution, sensitivity_grid
from beast_core.figures._combined import combined
from beast_core.figures._display import Display, response_plot
from beast_core.figures._drivers import driver_curve, driver_map, driver_ranking
from beast_core.figures._glyph import glyph
from beast_core.figures._greys import in_greys
from beast_core.figures._interaction_map import interaction_map
from beast_core.figures._power import power_curves
from beast_core.figures._screening import overview, strongest_columns
from beast_core.figures._series import lag_evidence, over_time
from beast_core.figures._shaded import (
    copula,
    log_choices,
    original_units,
    strata_that_fit,
)
from beast_core.figures._threshold import survivors
from beast_core.figures._thumbnail import colour_key, pair_copula

__all__ = [
    "Display",
    "colour_key",
    "combined",
    "copula",
    "driver_curve",
    "driver_map",
    "driver_ranking",
    "glyph",
    "in_greys",
    "interaction_map",
    "lag_evidence",
    "log_choices",
    "null_distribution",
    "original_units",
    "over_time",
    "overview",
    "pair_copula",
    "power_curves",
    "response_plot",
    "sensitivity_grid",
    "strata_that_fit",
    "strongest_columns",
    "survivors",
]
