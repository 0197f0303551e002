"""A workspace's findings and text as the sections of a report."""

from dataclasses import replace

import pandas as pd

from beast_core.formatting import counted, format_pvalue, listed
from beast_core.report import Figure, Section, study_page
from beast_ui.data.option_names import in_words
from beast_ui.findings.finding import Finding, Item, StoredFigure, TextBlock
from beast_ui.findings.script import study_script
from beast_ui.workspace.workspace import Workspace

_COMPARED = ("p-value", "Effect", "Spearman's ρ", "Explained", "Rows used", "Interaction Λ")


def figures_of(finding: Finding, workspace: Workspace) -> list[StoredFigure]:
    """Those that allow for the search stand beside the plain p-value."""
    result, search = finding.result, workspace.search(finding.table)
    if finding.drivers:
        return list(result.figures)
    searched = [StoredFigure("Holm p", search.adjusted(result.pvalue, result.is_bound), "")]
    if finding.screened:
        qvalue = format_pvalue(finding.screened.qvalue, "")
        remark = "of an earlier version" if finding.screened.is_earlier else ""
        searched.append(StoredFigure("q in its screen", qvalue, remark))
    pvalues = result.figures[:1]
    resamples = finding.table.view.call.n_resamples
    if finding.as_asked.view.call.n_resamples < resamples:
        pvalues = tuple(replace(f, remark=f"of {resamples:,} resamples") for f in pvalues)
    return [*pvalues, *searched, *result.figures[1:]]


def source_of(finding: Finding, workspace: Workspace) -> str:
    """Which table it is on, and which of its rows."""
    return " ".join([f"{workspace.name_of(finding.table)}.", *finding.filters])


def versions_of(finding: Finding) -> pd.DataFrame:
    """Its figures on each version of its file, side by side."""
    versions = {earlier.version: earlier.figures for earlier in finding.earlier}
    columns = {}
    for version, figures in (versions | {finding.table.version: finding.result.figures}).items():
        cells: dict[str, str | None] = {figure.label: figure.value for figure in figures}
        cells["95% interval"] = next((f.remark for f in figures if f.label == "Effect"), None)
        columns[f"Version {version}"] = cells
    labels = [*_COMPARED[:2], "95% interval", *_COMPARED[2:]]
    table = pd.DataFrame(columns).reindex(labels).dropna(how="all").fillna("")
    return table.rename_axis("Figure").reset_index()


def search_sentences(workspace: Workspace) -> list[str]:
    """One for each file that has findings of tests."""
    tables = {f.table.lineage: f.table for f in workspace.findings if not f.drivers}
    return [workspace.search(table).sentence(workspace.file_of(table)) for table in tables.values()]


def study_title(workspace: Workspace) -> str:
    titles = list(dict.fromkeys(finding.table.about.title for finding in workspace.findings))
    if not titles:
        return "No findings yet"
    where = listed(titles) if len(titles) < 3 else counted(len(titles), "table")
    return f"{counted(len(workspace.findings), 'finding')} on {where}"


def section_of(item: Item, workspace: Workspace) -> Section:
    if isinstance(item, TextBlock):
        return Section(item.title, item.note)
    result = item.result
    figures = figures_of(item, workspace)
    tables = {title: pd.DataFrame(rows) for title, rows in result.tables.items()}
    if item.earlier:
        tables["On each version of the file"] = versions_of(item)
    return Section(
        item.title,
        item.note,
        source=source_of(item, workspace),
        verdict=result.verdict,
        shape=result.shape,
        warnings=list(filter(None, [workspace.checks.get(result.digest), *result.warnings])),
        figures={f.label: Figure(f.value, f.remark, f.meaning) for f in figures},
        pictures=result.pictures,
        paragraphs=[result.explanation, *([item.screened.sentence] if item.screened else [])],
        notes=result.notes,
        methods=result.methods,
        tables=tables,
    )


def study_report(workspace: Workspace, sections: list[Section] | None = None) -> str:
    """`sections` stand for the workspace's items, if they have more to show than is stored."""
    return study_page(
        study_title(workspace) if workspace.findings else "Notes",
        sections or [section_of(item, workspace) for item in workspace.items],
        data=_data(workspace),
        search=search_sentences(workspace),
        code=study_script(workspace),
    )


def _data(workspace: Workspace) -> list[tuple[str, tuple[str, ...]]]:
    """How each table was read, and then how it was prepared for which findings."""
    readings: dict[str, dict[tuple[str, ...], list[str]]] = {}
    for number, finding in enumerate(workspace.findings, 1):
        preparations = readings.setdefault(finding.table.about.id, {})
        preparations.setdefault(finding.result.preparation, []).append(str(number))
    tables = {finding.table.about.id: finding.table for finding in workspace.findings}
    paragraphs = []
    for id, preparations in readings.items():
        table = tables[id]
        rows, columns = table.reading.dataset().frame.shape
        size = f"{counted(rows, 'row')} and {counted(columns, 'column')}"
        text = f"{workspace.name_of(table)} has {size}. {in_words(table.about.options)}"
        paragraphs.append((text, table.about.notes))
        for steps, numbers in preparations.items():
            which = f"{'findings' if numbers[1:] else 'finding'} {listed(numbers)}"
            how = "prepared like this:" if steps else "used as it was read."
            paragraphs.append((f"For {which} it was {how}", steps))
    return paragraphs
