"""One result's report, from the library's public parts."""

import json

from beast_core import report


def report_of(explanation, plots, others=None):
    result = explanation._result
    section = report.Section(
        "A finding",
        verdict=result.verdict(),
        shape=report.shape_sentence(result),
        figures=report.headline(explanation),
        pictures={f"Plot {k}": json.loads(plot.to_json()) for k, plot in enumerate(plots)},
        paragraphs=[explanation.text, report.monte_carlo_sentence(result)],
        notes=result.notes,
        methods=report.methods_sentences(result, 0),
        tables=report.detail_tables(explanation, others, None),
    )
    return report.study_page("A study", [section])
