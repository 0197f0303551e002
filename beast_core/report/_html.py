"""A single result as a study of one finding."""

import json
from collections.abc import Mapping, Sequence

import pandas as pd
import plotly.graph_objects as go

from beast_core._explanation.explanation import Explanation
from beast_core._explanation.parts import parts_sentence
from beast_core._explanation.shape import shape_sentence
from beast_core.formatting import listed
from beast_core.report import _tables as tables
from beast_core.report._headline import headline
from beast_core.report._methods import methods_sentences, monte_carlo_sentence
from beast_core.report._study import Section, study_page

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

    `source` names the table, and `code` reproduces the result. `plots` are by title. `others` is a
    result of `other_tests`, and `strata` one of `within_strata`. `warnings` stand under the
    verdict, with the result's own.
    """
    result = explanation._result
    unsaid = [text for text in result.warnings if not any(text in given for given in warnings)]
    paragraphs = [
        parts_sentence(result),
        f"{explanation.text} {explanation.significance(level)}",
        result.preparation,
        monte_carlo_sentence(result, level),
    ]
    section = Section(
        listed(result._design.given.names),
        source=source,
        verdict=result.verdict(level),
        shape=shape_sentence(result, level),
        warnings=[*warnings, *unsaid],
        figures=headline(explanation, level),
        pictures={title: json.loads(figure.to_json()) for title, figure in plots.items()},
        paragraphs=[text for text in paragraphs if text],
        notes=[note for note in notes if note not in result.warnings],
        methods=methods_sentences(result, seed),
        tables=detail_tables(explanation, others, strata),
    )
    return study_page(f"A finding on {source}", [section], code=code)


def detail_tables(
    explanation: Explanation, others: pd.DataFrame | None, strata: pd.DataFrame | None
) -> dict[str, pd.DataFrame]:
    """The tables of a single result's report, by title. The arguments are `html_report`'s."""
    result, found = explanation._result, {}
    if strata is not None:
        found["Each group on its own"] = tables.strata_table(explanation, strata)
    values, shares = explanation.values, tables.values_table(explanation)
    if values is not None and shares is not None:
        found[f"Each value's share of rows where {values['outcome'][0]}"] = shares

    strongest = tables.interactions_table(result, _TABLE_ROWS)
    pvalues = strongest["adjusted_pvalue"].map(lambda p: result.format_pvalue(p, ""))
    title = f"The {len(strongest)} strongest of {len(result.interactions):,} interactions"
    found[title] = strongest.assign(adjusted_pvalue=pvalues).rename(columns=tables.HEADINGS)

    if len(explanation.regions) <= _MAX_REGIONS:
        found[f"Regions of {explanation.interaction}"] = explanation.regions.astype(object)
    if others is not None:
        comparison = tables.comparison_table(result, others)
        found["Other tests on the same rows"] = comparison.drop(columns="Sees best")
    return found
