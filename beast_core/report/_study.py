"""Findings and the text between them as one HTML file, which opens offline and prints."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined
from plotly.offline import get_plotlyjs

from beast_core._version import __version__
from beast_core.formatting import number
from beast_core.report._headline import Figure


@dataclass(frozen=True, eq=False)
class Section:
    """One finding in words, figures and Plotly's JSON. Without a verdict it is a block of text."""

    title: str
    note: str = ""  # in the author's words
    source: str = ""  # which table, and which of its rows
    verdict: str = ""
    shape: str = ""
    warnings: Sequence[str] = ()
    figures: Mapping[str, Figure] = field(default_factory=dict)
    pictures: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    paragraphs: Sequence[str] = ()
    notes: Sequence[str] = ()
    methods: Sequence[str] = ()
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)


def study_page(
    title: str,
    sections: Sequence[Section],
    *,
    code: str = "",
    data: Sequence[tuple[str, Sequence[str]]] = (),
    search: Sequence[str] = (),
) -> str:
    """The page, with a summary before the sections and the methods after them.

    `data` has sentences on the tables, each with a list to follow it. `search` says how many tests
    were run, and `code` gives the results again.
    """
    findings = [section for section in sections if section.verdict]
    environment = Environment(
        loader=PackageLoader("beast_core.report", ""), autoescape=True, undefined=StrictUndefined
    )
    environment.filters["cell"] = lambda v: number(v) if isinstance(v, float | int) else v
    return environment.get_template("study.html").render(
        title=title,
        sections=sections,
        findings=findings,
        labels={label for finding in findings for label in finding.figures},
        data=data,
        search=search,
        shared_notes=_shared_notes(findings),
        shared_methods=_shared_methods(findings),
        code=code,
        version=__version__,
        plotly=get_plotlyjs(),
    )


def _shared_notes(findings: Sequence[Section]) -> dict[str, list[int]]:
    """The notes that several findings have, with the numbers of those findings."""
    holders: dict[str, list[int]] = {}
    for position, finding in enumerate(findings, 1):
        for note in dict.fromkeys(finding.notes):
            holders.setdefault(note, []).append(position)
    return {note: positions for note, positions in holders.items() if len(positions) > 1}


def _shared_methods(findings: Sequence[Section]) -> list[str]:
    """The sentences that hold for all findings. The first sentence of each says what it tested."""
    if len(findings) < 2:
        return []
    return [
        sentence
        for sentence in findings[0].methods[1:]
        if all(sentence in finding.methods for finding in findings)
    ]
