"""One HTML file that holds a whole finding, and opens offline."""

import json
from collections.abc import Mapping, Sequence

import pandas as pd
import plotly.graph_objects as go
from jinja2 import Environment, PackageLoader, StrictUndefined
from plotly.offline import get_plotlyjs

from beast_core._explanation.explanation import Explanation
from beast_core._explanation.parts import parts_sentence
from beast_core._explanation.shape import shape_sentence
from beast_core._version import __version__
from beast_core.formatting import number
from beast_core.report import _methods as methods
from beast_core.report import _tables as tables
from beast_core.report._headline import headline

_TABLE_ROWS = 20
_MAX_REGIONS = 64


def html_report(
    explanation: Explanation,
    *,
    source: str,
    level: float,
    seed: int,
    notes: Sequence[str],
    plots: Mapping[str, go.Figure],
    others: pd.DataFrame | None,
    code: str,
    strata: pd.DataFrame | None = None,
    warnings: Sequence[str] = (),
) -> str:
    """One HTML page that holds a whole finding, and opens offline.

    `source` names the table, and `code` reproduces the result. `plots` are by title; the first two
    stand side by side at the top. `others` is a result of `other_tests`, and `strata` one of
    `within_strata`. `warnings` stand under the verdict, with the result's own.
    """
    result = explanation._result
    strongest = tables.interactions_table(result, _TABLE_ROWS)
    relations = strongest["adjusted_pvalue"].map(lambda p: result.format_pvalue(p, ""))
    strongest = strongest.assign(adjusted_pvalue=relations).rename(columns=tables.HEADINGS)
    shown: dict[str, pd.DataFrame | None] = {
        f"The {len(strongest)} strongest of {len(result.interactions):,} interactions": strongest,
        f"Regions of {explanation.interaction}": explanation.regions.astype(object),
    }
    if len(explanation.regions) > _MAX_REGIONS:
        shown.popitem()
    if (values := explanation.values) is not None:
        shown = {
            f"Each value's share of rows where {values['outcome'][0]}": tables.values_table(
                explanation
            )
        } | shown
    if strata is not None:
        shown = {"Each group on its own": tables.strata_table(explanation, strata)} | shown
    if others is not None:
        shown["Other tests on the same rows"] = tables.comparison_table(result, others).drop(
            columns="Sees best"
        )
    environment = Environment(
        loader=PackageLoader("beast_core.report", ""), autoescape=True, undefined=StrictUndefined
    )
    environment.filters["cell"] = lambda v: number(v) if isinstance(v, float | int) else v
    return environment.get_template("report.html").render(
        result=result,
        explanation=explanation,
        source=source,
        level=level,
        seed=seed,
        figures=headline(explanation, level),
        shape=shape_sentence(result, level),
        parts=parts_sentence(result),
        significance=explanation.significance(level),
        monte_carlo=methods.monte_carlo_sentence(result, level),
        warnings=[
            *warnings,
            *(w for w in result.warnings if not any(w in own for own in warnings)),
        ],
        notes=[note for note in notes if note not in result.warnings],
        plots=[(title, json.loads(figure.to_json())) for title, figure in plots.items()],
        tables=shown,
        methods=" ".join(methods.methods_sentences(result, seed)),
        citation=methods.CITATION,
        code=code,
        version=__version__,
        plotly=get_plotlyjs(),
    )
