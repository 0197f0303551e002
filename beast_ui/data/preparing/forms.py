"""The kinds of step that the page offers."""

from collections.abc import Callable
from dataclasses import dataclass

from beast_core import steps
from beast_ui.data.preparing import controls
from beast_ui.data.preparing.editing import Draft

NEW_COLUMN = "New column"


@dataclass(frozen=True)
class Form:
    action: str  # the button that opens it
    show: Callable[[Draft], None]
    formula: str = ""  # which tells new columns apart


FORMS: dict[type[steps.Step], Form] = {
    steps.Filter: Form("Filter rows", controls.filter_rows),
    steps.Logarithm: Form(NEW_COLUMN, controls.logarithm, "Logarithm"),
    steps.Ratio: Form(NEW_COLUMN, controls.ratio, "Ratio"),
    steps.Difference: Form(NEW_COLUMN, controls.difference, "Difference"),
    steps.Mean: Form(NEW_COLUMN, controls.mean, "Mean of items"),
    steps.Bins: Form(NEW_COLUMN, controls.bins, "Bins"),
    steps.Residuals: Form(NEW_COLUMN, controls.residuals, "Model residuals"),
    steps.RowNumber: Form(NEW_COLUMN, lambda draft: None, "Row number"),
    steps.Marked: Form(NEW_COLUMN, lambda draft: None),  # made in Explore, and only renamed here
    steps.Role: Form("Column's role", controls.role),
    steps.Merge: Form("Merge values", controls.merge),
    steps.Split: Form("Split answers", controls.split),
    steps.Stack: Form("Stack columns", controls.stack),
    steps.Counts: Form("Column counts rows", controls.counts),
}
