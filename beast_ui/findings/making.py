"""From an analysis to a finding, and from a finding to its test again."""

from dataclasses import replace

import beast_core as bc
from beast_core import report
from beast_core.formatting import counted, listed, number
from beast_ui.dataset import Dataset
from beast_ui.explore import plots
from beast_ui.explore.analysis import Analysis, missing_choice
from beast_ui.explore.call import Call
from beast_ui.explore.designs import KEYWORDS
from beast_ui.explore.distributions import DISTRIBUTIONS
from beast_ui.explore.parameters import unusable
from beast_ui.explore.selected_rows import SelectedRows
from beast_ui.findings import of_drivers, pictures
from beast_ui.findings.finding import Finding, Screened, StoredFigure, StoredResult, stored_rows
from beast_ui.workspace.table import WorkTable, new_id

_OF_PATTERN = ("Effect", "Interaction Λ", "S", "Z (descriptive)")


def finding_of(analysis: Analysis, table: WorkTable, screened: Screened | None = None) -> Finding:
    view = replace(
        analysis.view,
        automatic=False,  # a later release may diagnose the table otherwise
        interaction=str(analysis.explanation.interaction) if analysis.is_shaded else None,
        groups=tuple(plots.chosen_groups(analysis)),
    )
    table = replace(table, view=view)
    title, stored = _title(view.call), _stored(analysis)
    if selected := SelectedRows.colouring(analysis.dataset, view):
        title = f"{title}, with {counted(len(selected.positions), 'selected row')}"
        tables = {name: stored_rows(rows) for name, rows in selected.tables.items() if len(rows)}
        shape = f"{stored.shape} {selected.sentence}".strip()
        stored = replace(stored, shape=shape, tables=tables | stored.tables)
    return Finding(new_id(), title, "", table, stored, screened)


def _title(call: Call) -> str:
    if call.asked.finding:
        fields = {"x": listed(call.x), "y": "".join(call.y), "centre": number(call.centre, 10)}
        return call.asked.finding.format(**fields)
    parts = [f"{listed(call.y)} against {listed(call.x)}" if call.y else listed(call.x)]
    if call.asked.option == "distribution":
        parts.append(f"fit to the {DISTRIBUTIONS[call.distribution].title} distribution")
    if call.adjust:
        parts.append(f"adjusted for {listed(call.adjust)}")
    for keyword, names in call.rows.items():
        is_panel = keyword == "time" and call.cluster
        parts.append(f"{'a panel over' if is_panel else KEYWORDS[keyword].phrase} {listed(names)}")
    if call.lags:
        parts.append(f"at lags up to {call.lags}")
    return ", ".join(parts)


def _stored(analysis: Analysis) -> StoredResult:
    result, explanation, level = analysis.result, analysis.explanation, analysis.view.level
    figures, outcomes = report.headline(explanation, level), analysis.dataset.outcomes
    drawn = plots.display(analysis).for_report()
    notes = [result.seed_caution(level), analysis.usual_test_sentence, *analysis.notes]
    sentences = [analysis.parts_sentence]
    if analysis.is_shaded:
        sentences += [explanation.text, explanation.significance(level)]
    else:  # as in Explore, a pattern of noise gets no words and no figures
        figures = {label: figure for label, figure in figures.items() if label not in _OF_PATTERN}
    methods = [*report.methods_sentences(result, analysis.view.call.seed), *result.routine_notes]
    if analysis.significant:
        shape = f"{report.shape_sentence(result, level)} {report.design_sentence(result, level)}"
    else:
        shape = report.allowed_sentence(result)
    return StoredResult(
        bc.__version__,
        float(result.pvalue),
        "≤" in result.format_pvalue(),
        float(result.statistic),
        int(result.n),
        result.verdict(level),
        shape.strip(),
        " ".join(filter(None, sentences)),
        tuple(StoredFigure(label, f.value, f.remark, f.meaning) for label, f in figures.items()),
        tuple(map(str, filter(None, [analysis.built_in, *result.warnings]))),
        tuple(map(str, filter(None, notes))),
        tuple(map(str, methods)),
        tuple(outcome.sentence(k) for k, outcome in enumerate(outcomes, 1)),
        {title: pictures.stored(figure) for title, figure in drawn.items()},
        {title: stored_rows(rows) for title, rows in report.curve_tables(result, level).items()},
    )


def testable(table: WorkTable) -> Dataset:
    """The table after its steps. Raises InputError if its view asks for what that does not have."""
    call = table.view.call
    dataset = table.dataset_with(call.columns)
    if wrong := unusable(dataset, table.view):
        raise bc.InputError(f"Its settings do not fit its table: {listed(wrong)}.")
    if advice := missing_choice(dataset, call):
        raise bc.InputError(advice)
    return dataset


def plan_of(table: WorkTable) -> bc.Plan[bc.Result]:
    return table.view.call.plan(testable(table))


def plan_check(finding: Finding) -> bc.Plan[str]:
    """Its result says how this release differs from the stored one, and is empty if it does not."""
    stored = finding.result
    if finding.drivers:
        search = of_drivers.plan_of(finding.table, finding.drivers)
        return bc.Plan(search.seconds, lambda bar: of_drivers.difference(stored, search.run(bar)))
    test = plan_of(finding.table)
    return bc.Plan(test.seconds, lambda bar: stored.difference(test.run(bar)))


def not_computed(error: bc.InputError) -> str:
    return f"This release cannot compute this finding again, and shows it as stored. {error.plain}"
