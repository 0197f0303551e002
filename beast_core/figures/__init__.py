"""Plotly figures. Each is a pure function of a result, so it works in a notebook too."""

from beast_core.figures._shaded import copula, original_units

__all__ = ["copula", "original_units"]
