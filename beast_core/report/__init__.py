"""A result to take away: tables for reading, sentences, and one HTML file."""

from beast_core._drivers.alone import ranked_pairs
from beast_core._explanation.adjustment import adjustment_sentence
from beast_core._explanation.parts import design_sentence, parts_sentence
from beast_core._explanation.shape import allowed_sentence, evidence_line, shape_sentence, units_of
from beast_core._inference.holm import holm
from beast_core.report._columns import columns_table
from beast_core.report._differences import differences
from beast_core.report._groups import by_group
from beast_core.report._headline import Figure, headline, leading_patterns, pattern_sentence
from beast_core.report._methods import methods_sentences, monte_carlo_sentence
from beast_core.report._study import Section, study_page
from beast_core.report._tables import (
    HEADINGS,
    comparison_table,
    curve_tables,
    detail_tables,
    interactions_table,
    rows_table,
    strata_table,
    values_table,
)

__all__ = [
    "HEADINGS",
    "Figure",
    "Section",
    "adjustment_sentence",
    "allowed_sentence",
    "by_group",
    "columns_table",
    "comparison_table",
    "curve_tables",
    "design_sentence",
    "detail_tables",
    "differences",
    "evidence_line",
    "headline",
    "holm",
    "interactions_table",
    "leading_patterns",
    "methods_sentences",
    "monte_carlo_sentence",
    "parts_sentence",
    "pattern_sentence",
    "ranked_pairs",
    "rows_table",
    "shape_sentence",
    "strata_table",
    "study_page",
    "units_of",
    "values_table",
]
