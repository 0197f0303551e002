"""One script that gives every number and picture of a workspace's findings."""

from dataclasses import replace

from beast_core import InputError
from beast_ui.drivers.calling import drivers_code
from beast_ui.explore.selected_rows import SelectedRows
from beast_ui.findings import of_drivers
from beast_ui.findings.finding import Finding
from beast_ui.findings.making import testable
from beast_ui.workspace.table import WorkTable
from beast_ui.workspace.workspace import Workspace

_START = """\
import beast_core as bc
from beast_core import figures, report


def show(number, result, interaction, level, tested, **look):
    explanation = bc.explain(result, interaction)
    print(f"\\n{number}.", result.verdict(level), report.shape_sentence(result, level))
    if result.pvalue > level:
        print(report.allowed_sentence(result))
    print(report.design_sentence(result, level), report.parts_sentence(result), end=" ")
    print(explanation.text, explanation.significance(level))
    for title, curve in report.curve_tables(result, level).items():
        print(title, curve.to_string(index=False), sep="\\n")
    for label, figure in report.headline(explanation, level).items():
        print(f"{label}: {figure.value} {figure.remark}")
    print(f"Holm p: {report.holm(result.pvalue, tested):.3g}")
    display = figures.Display(result, interaction, **look)
    for k, plot in enumerate(display.for_report().values(), 1):
        plot.write_html(f"finding-{number}-{k}.html")
"""


def study_script(workspace: Workspace) -> str:
    """Users' text enters it only through repr, so a line that begins with "import" is ours."""
    findings = workspace.findings
    parts = [_START]
    names: dict[str, str] = {}  # of the variables that hold the tables
    for table in (finding.table for finding in findings):
        if table.about.id not in names:
            names[table.about.id] = name = f"table_{len(names) + 1}"
            pvalues = sorted(workspace.search(table).tests.values())
            parts += [
                f"\n{_caution(workspace, table)}{table.reading.dataset().code}\n{name} = frame",
                "# The p-values of all tests that were run on its file.",
                f"{name}_tested = {pvalues!r}",
            ]
    for number, finding in enumerate(findings, 1):
        parts.append(
            f"\n# Finding {number}\n{_code(finding, number, names[finding.table.about.id])}"
        )
    lines = "\n".join(parts).split("\n")
    imports = {line for line in lines if line.startswith(("import ", "from "))}
    body = "\n".join(line for line in lines if line not in imports)
    ordered = sorted(imports, key=lambda line: (line.startswith("from"), line))
    return "\n".join([*ordered, body, ""]).replace("\n\n\n\n", "\n\n")


def _caution(workspace: Workspace, table: WorkTable) -> str:
    """Two versions of a file may have one name, and the script would read the wrong one."""
    if workspace.newer_version(table) is None:
        return ""
    return f"# This must be version {table.version} of the file, and not the latest.\n"


def _code(finding: Finding, number: int, name: str) -> str:
    """`name` is the variable that holds its table, as it was read."""
    view = finding.table.view
    try:
        whole = replace(finding.table.reading.dataset(), code=f"frame = {name}")
        dataset = whole.prepared(*finding.table.steps)
        if finding.drivers:
            of_drivers.plan_of(finding.table, finding.drivers)
            chart = f'figures.driver_ranking(found).write_html("finding-{number}.html")'
            return f"{drivers_code(dataset, finding.drivers)}\n{chart}"
        testable(finding.table)
        lines = [view.call.code(dataset)]
    except InputError:
        return "# This release cannot compute it again."
    pattern = repr(view.interaction)
    options = {"log": list(view.log), "strata": list(view.groups)}
    look = [f"{option}={value!r}" for option, value in options.items() if value]
    if view.colour:
        look.append(f"colour=frame[{view.colour!r}]")
    if view.interaction is None:
        pattern = f"report.leading_patterns(result, {view.level!r}).index[0]"
        look.append("shaded=False")
    arguments = [str(number), "result", pattern, repr(view.level), f"{name}_tested", *look]
    lines.append(f"show({', '.join(arguments)})")
    if view.colour and (selected := SelectedRows.colouring(dataset, view)):
        lines.append(selected.code(view.colour))
    if view.call.usual_test:
        lines.append(f"print(bc.other_tests(result, rng={view.call.seed!r}))")
    if finding.screened and not finding.screened.is_earlier:
        pair = list(view.call.variables)
        lines += [
            f"pairs = {finding.screened.screening.code(dataset)}.pairs",
            f"print('q:', pairs['qvalue'][pairs[['x', 'y']].isin({pair!r}).all(axis=1)].item())",
        ]
    return "\n".join(lines)
