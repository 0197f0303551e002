"""Findings are run again on a new version of their file."""

from dataclasses import replace

from beast_core import InputError
from beast_core.formatting import counted
from beast_ui.asking import guesses
from beast_ui.asking.comparing import BothReadings
from beast_ui.explore.designs import plain_design
from beast_ui.findings import of_drivers
from beast_ui.findings.drawing import drawn_further, replaced, with_result
from beast_ui.findings.finding import Earlier, Finding
from beast_ui.findings.making import testable
from beast_ui.jobs import Progress
from beast_ui.workspace.table import WorkTable
from beast_ui.workspace.workspace import Workspace


def outdated(workspace: Workspace) -> list[Finding]:
    return [finding for finding in workspace.findings if workspace.newer_version(finding.table)]


def on_version(finding: Finding, newer: WorkTable) -> WorkTable:
    """The finding's steps and view, with the rows of the newer table and the answers on it."""
    view = finding.as_asked.view
    view = replace(view, declined=newer.view.declined, confirmed=newer.view.confirmed)
    return replace(newer, steps=finding.table.steps, view=view)


def run_again(finding: Finding, newer: WorkTable, progress: Progress) -> Finding:
    """Raises InputError with the reason where Explore would give no verdict either."""
    table = on_version(finding, newer)
    before, view = finding.table.dataset(), table.view
    dataset = table.dataset() if finding.drivers else testable(table)
    for number, (old, new) in enumerate(zip(before.outcomes, dataset.outcomes, strict=True), 1):
        if new.skipped and not old.skipped:
            raise InputError(f"Its step {number} does not fit. {new.note}")

    # New rows may repeat their subjects, say. That matters unless the visitor overruled the table.
    call, asked = view.call, view
    if call.rows == plain_design(before, call.variables, call.adjust):
        plain = dataset.diagnosis(call.variables, call.adjust).plain
        if plain and not plain.design.items() <= call.rows.items():
            raise InputError(f"It needs another design. {plain.reason}")
        asked = replace(view, automatic=not call.rows)

    earlier = Earlier(finding.table.version, finding.result.verdict, finding.result.figures)
    if finding.drivers:
        found = of_drivers.plan_of(table, finding.drivers).run(progress)
        fresh = of_drivers.finding_of(found, table, finding.drivers)
        return replace(
            finding, table=table, result=fresh.result, earlier=(*finding.earlier, earlier)
        )

    result = call.plan(dataset).run(progress)
    first = guesses.first_question(dataset, asked, call.variables)
    if questions := [first] if first else BothReadings.of(dataset, [asked], result).run(progress):
        raise InputError(f"Its result depends on your answer: {questions[0].question}")

    return replace(
        drawn_further(with_result(finding, table, result)),
        screened=finding.screened and replace(finding.screened, is_earlier=True),
        earlier=(*finding.earlier, earlier),
    )


def with_new_results(workspace: Workspace, pairs: list[tuple[Finding, Finding]]) -> Workspace:
    """Each pair is a finding before and after."""

    def undo(later: Workspace) -> Workspace:
        for old, _ in pairs:
            if isinstance(present := later.item(old.id), Finding):
                later = replaced(later, present, old)
        # The old results are checked again, unless they had been.
        return replace(later, checks=checks)

    checks = workspace.checks
    for old, new in pairs:
        workspace = replaced(workspace, old, new)
    done = f"Ran {counted(len(pairs), 'finding')} again."
    return workspace.undoable("findings", done, undo, *(old.table.reading for old, _ in pairs))


def run_all_again(
    workspace: Workspace, progress: Progress
) -> tuple[list[tuple[Finding, Finding]], dict[str, str]]:
    """Each outdated finding with its successor, and by id why any other has none."""
    findings, pairs, refusals = outdated(workspace), [], {}
    for k, finding in enumerate(findings):

        def share(done: int, total: int, k: int = k) -> None:
            progress(k * total + done, len(findings) * total)

        newer = workspace.newer_version(finding.table)
        assert newer is not None
        try:
            share(0, 1)
            pairs.append((finding, run_again(finding, newer, share)))
        except InputError as error:
            refusals[finding.id] = error.plain
    return pairs, refusals
