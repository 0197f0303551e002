"""All the pictures of one pattern: the copula, and those that suit the data beside it."""

from collections.abc import Callable, Collection, Sequence
from functools import cached_property, partial
from typing import TypeAlias

import numpy as np
import plotly.graph_objects as go

from beast_core._curve.of_result import FEW_ANSWERS, pair_of
from beast_core._expansion.interaction import Interaction
from beast_core._explanation.explanation import explain
from beast_core._explanation.shape import shown_pair
from beast_core._inference.result import Result
from beast_core._types import Data, Floats, Ints
from beast_core.figures import _response as response
from beast_core.figures._cube import cube
from beast_core.figures._picture import Picture
from beast_core.figures._quantiles import quantile_picture
from beast_core.figures._series import lag_evidence, over_time
from beast_core.figures._shaded import Drawing, log_choices
from beast_core.figures.style import Spec

COPULA, UNITS, CURVE, CUBE = "Copula", "Original units", "Response", "3-D"
_Makers: TypeAlias = dict[str, Callable[[], Picture]]  # by title


def response_plot(
    result: Result,
    interaction: Interaction | str | None = None,
    *,
    labels: Data = None,
    colour: Data = None,
    log: Collection[str] = (),
) -> go.Figure:
    """The picture that suits the data, with `response_curve` where it has a place.

    That is a risk curve for a yes or no, stacked bars for an answer scale, a line for each subject,
    a map for places, adjusted values under covariates, and a Q-Q plot for a fitted family. Else it
    is `original_units`, whose arguments these are.
    """
    display = Display(result, interaction, labels=labels, colour=colour, log=log)
    return display.figure(display.titles[1])


class Display:
    """For a page that draws the points itself. Without `shaded`, no pattern is shown."""

    def __init__(
        self,
        result: Result,
        interaction: Interaction | str | None = None,
        *,
        labels: Data = None,
        colour: Data = None,
        log: Collection[str] = (),
        strata: Sequence[str] | None = None,
        shaded: bool = True,
    ) -> None:
        self._result, self._labels, self._log, self._strata = result, labels, log, strata
        self._explanation, self._colour = explain(result, interaction), colour
        self._drawing = Drawing(self._explanation, labels, colour, shaded)
        self._used, self._description = self._drawing.used, result._design.description

    @property
    def titles(self) -> list[str]:
        """The copula, and then the others, the most telling first. A scene may add a cube."""
        return list(self._makers)

    def figure(self, title: str) -> go.Figure:
        return self._makers[title]().figure()

    def of_design(self) -> dict[str, go.Figure]:
        """By title, the further figures that a series or subjects have."""
        result, found = self._result, {}
        if self._description.orders:
            interaction = self._explanation.interaction
            found["Over time"] = over_time(result, interaction, labels=self._labels)
        if self._description.max_lag:
            found["Evidence by lag"] = lag_evidence(result)
        if len(result.parts) > 1:
            for name, part in result.parts.items():
                alone = Display(part, labels=self._labels, colour=self._colour, shaded=False)
                found[f"{name.capitalize()} subjects"] = alone.figure(alone.titles[1])
        return found

    def for_report(self) -> dict[str, go.Figure]:
        """The last is the one of which a heading speaks."""
        copula, telling = ({title: self.figure(title)} for title in self.titles[:2])
        return copula | self.of_design() | telling

    def scene(self) -> Spec:
        """Plain data and arrays: each picture, the points' colours, and the legend."""
        points = self._drawing.points
        pictures = {title: make().scene() for title, make in self._makers.items()}
        for title, picture in pictures.items():
            picture["logs"] = self._logs_of(title)
        if len(self._used) == 3:
            figure = cube(self._explanation, points)
            pictures[CUBE] = {
                "figure": figure,
                "panels": [],
                "keys": [],
                "logs": [],
                "note": "Drag to turn it.",
            }
        pictures[COPULA]["note"] = " ".join(
            filter(None, [pictures[COPULA]["note"], points.sampling_note()])
        )
        colours, numbers = points.colours()
        return {
            "pictures": pictures,
            "colours": colours,
            "colour_of": numbers,
            "keys": [*self._drawing.keys(), *points.keys()],
        }

    def points(self) -> Spec:
        """What the drawn rows are, which is the same for every pattern."""
        return self._drawing.points.described()

    def rows_within(self, title: str, panel: int, outline: Sequence[Sequence[float]]) -> Ints:
        """Positions in the input. A point that is a subject or a period brings all its rows."""
        sample = self._result._design.sample
        corners: Floats = np.array(outline, dtype=float)
        chosen = sample.rows[self._makers[title]().rows_within(panel, corners)]
        if sample.stand_ins is None:
            return np.sort(chosen)
        return np.flatnonzero(np.isin(sample.stand_ins, chosen))

    def _logs_of(self, title: str) -> list[str]:
        """The variables that can have a log axis in this picture."""
        if title == CURVE and self._pair:
            return response.logs_of(pair_of(self._result, self._pair))
        if title != UNITS or len(self._used) < 2:
            return []
        on_axes = (self._result._design.sample.names[self._used[k]] for k in (0, -1))
        return [name for name in on_axes if name in log_choices(self._result)]

    @cached_property
    def _pair(self) -> tuple[int, int] | None:
        """The pattern's own two variables, or else those of the headline."""
        groups = self._result._design.question.group_numbers
        if len(self._used) == 2 and groups[self._used[0]] != groups[self._used[1]]:
            return self._used[0], self._used[1]
        return shown_pair(self._result, 0.05) if len(self._used) > 2 else None

    @cached_property
    def _makers(self) -> _Makers:
        drawing, description = self._drawing, self._description
        others: _Makers = {UNITS: lambda: drawing.in_units(self._strata, self._logs_in_units())}
        if description.fits:
            others = {
                "Q-Q plot": partial(quantile_picture, self._explanation, drawing.points)
            } | others
        elif self._pair:
            others = self._for_pair(self._pair, others)
        if description.place:
            others = {"Map": partial(response.places, self._result, drawing.points)} | others
        return {COPULA: drawing.copula} | others

    def _for_pair(self, variables: tuple[int, int], units: _Makers) -> _Makers:
        result, points, description = self._result, self._drawing.points, self._description
        pair = pair_of(result, variables)
        curve: _Makers = {CURVE: partial(response.along, pair, points, self._log)}
        if len(self._used) > 2:
            return curve | units if description.held else units | curve
        if "within" in result.parts and self._has_lines(variables):
            return {CURVE: partial(response.subjects, result, variables, points, self._log)}
        if description.held or description.part:  # the raw values would tell another story
            return curve | (units if description.strata else {})
        if pair.holds is None or pair.y.kind == "category":
            return units
        if not pair.y.unordered and 2 < len(np.unique(pair.y.values)) <= FEW_ANSWERS:
            return {"Shares": partial(response.stacked, result, variables, points)} | curve | units
        return curve | units

    def _has_lines(self, variables: tuple[int, int]) -> bool:
        within, shown = (
            pair_of(r, variables) for r in (self._result.parts["within"], self._result)
        )
        is_measured = within.holds is None and shown.holds is None and within.x.kind != "category"
        return (
            is_measured
            and within.x.kind == shown.x.kind
            and (shown is within or shown.departure is None)
        )

    def _logs_in_units(self) -> list[str]:
        return [name for name in self._log if name in log_choices(self._result)]
