"""One script that gives every number and picture of a project's findings."""

from dataclasses import replace

from beast_core import InputError
from beast_ui.explore.plots import MAIN_FUNCTIONS
from beast_ui.findings.finding import Finding
from beast_ui.findings.study import Project

_START = """\
import beast_core as bc
import numpy as np
from beast_core import figures, report

# The p-values of all tests that were run on this table.
tested = np.sort({pvalues!r})


def show(number, result, interaction, level):
    explanation = bc.explain(result, interaction)
    print(f"\\n{{number}}.", result.verdict(level), report.shape_sentence(result, level))
    print(explanation.text, explanation.significance(level))
    for label, figure in report.headline(explanation, level).items():
        print(f"{{label}}: {{figure.value}} {{figure.remark}}")
    steps = np.arange(len(tested), 0, -1) * tested
    holm = steps[tested <= result.pvalue * (1 + 1e-9)].max(initial=result.pvalue)
    print(f"Holm p: {{min(holm, 1):.3g}}")
"""


def study_script(project: Project) -> str:
    """Users' text enters it only through repr, so a line that begins with "import" is ours."""
    findings = project.study.findings
    tables = {finding.table.reading: finding.table for finding in findings}
    names = {reading: f"table_{k}" for k, reading in enumerate(tables, 1)}
    parts = [_START.format(pvalues=sorted(project.search.tests.values()))]
    parts += [f"\n{table.code}\n{names[key]} = frame" for key, table in tables.items()]
    for number, finding in enumerate(findings, 1):
        table = replace(finding.table, code=f"frame = {names[finding.table.reading]}")
        parts.append(f"\n# Finding {number}\n{_code(replace(finding, table=table), number)}")
    lines = "\n".join(parts).split("\n")
    imports = {line for line in lines if line.startswith(("import ", "from "))}
    body = "\n".join(line for line in lines if line not in imports)
    ordered = sorted(imports, key=lambda line: (line.startswith("from"), line))
    return "\n".join([*ordered, body, ""]).replace("\n\n\n\n", "\n\n")


def _code(finding: Finding, number: int) -> str:
    try:
        dataset, view = finding.dataset(), finding.view
        lines = [view.call.code(dataset)]
    except InputError:
        return "# This release cannot compute it again."
    lines.append(f"show({number}, result, {view.interaction!r}, {view.level!r})")
    lines += [f"print(bc.other_tests(result, rng={view.call.seed!r}))"] * view.call.asks_normality
    for title in finding.result.pictures:
        if (function := MAIN_FUNCTIONS.get(title)) is None:
            continue
        options = f", colour=frame[{view.colour!r}]" * bool(view.colour and function != "quantiles")
        if function == "original_units":
            given = {"strata": list(view.groups), "log": list(view.log)}
            options += "".join(f", {name}={own!r}" for name, own in given.items() if own)
        plot = f"figures.{function}(result, {view.interaction!r}{options})"
        lines.append(f"{plot}.write_html('finding-{number}-{function}.html')")
    if finding.screened:
        pair = list(view.call.variables)
        lines += [
            f"pairs = {finding.screened.screening.code(dataset)}.pairs",
            f"print('q:', pairs['qvalue'][pairs[['x', 'y']].isin({pair!r}).all(axis=1)].item())",
        ]
    return "\n".join(lines)
