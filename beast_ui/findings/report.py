"""All findings as one HTML file, which opens offline and prints."""

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined
from plotly.offline import get_plotlyjs

import beast_core as bc
from beast_core.formatting import format_pvalue
from beast_ui.data.option_names import in_words
from beast_ui.findings.finding import Figure, Finding
from beast_ui.findings.script import study_script
from beast_ui.findings.searching import Search
from beast_ui.findings.study import Project


def figures_of(finding: Finding, search: Search) -> list[Figure]:
    """Those that allow for the search stand beside the plain p-value."""
    result = finding.result
    searched = [Figure("Holm p", search.adjusted(result.pvalue, result.is_bound), "")]
    if finding.screened:
        searched.append(Figure("q in its screen", format_pvalue(finding.screened.qvalue, ""), ""))
    return [*result.figures[:1], *searched, *result.figures[1:]]


def study_report(project: Project) -> str:
    findings = project.study.findings
    tables = list({own.table.reading: own.table for own in findings}.values()) or project.tables
    preparations: dict[tuple[int, tuple[str, ...]], list[int]] = {}
    for number, own in enumerate(findings, 1):
        table = [table.reading for table in tables].index(own.table.reading)
        preparations.setdefault((table, own.result.preparation), []).append(number)
    holders: dict[str, list[int]] = {}  # so that a note on several findings is printed once
    for number, finding in enumerate(findings, 1):
        for note in finding.result.notes:
            holders.setdefault(note, []).append(number)
    methods = [own.result.methods for own in findings]
    shared = [s for own in methods[:1] for s in own[1:] if all(s in other for other in methods)]
    loaders = [PackageLoader(package, "") for package in ("beast_ui.findings", "beast_core.report")]
    environment = Environment(
        loader=ChoiceLoader(loaders), autoescape=True, undefined=StrictUndefined
    )
    environment.filters |= {"zip": zip, "in_words": in_words}
    return environment.get_template("study.html").render(
        source=project.dataset.title,
        findings=[(own, figures_of(own, project.search)) for own in findings],
        checks=project.study.checks,
        search=project.search,
        tables=tables,
        preparations=preparations,
        shared=shared,
        common_notes={note: numbers for note, numbers in holders.items() if len(numbers) > 1},
        code=study_script(project),
        version=bc.__version__,
        plotly=get_plotlyjs(),
    )
