"""A kept p-value at the limit of its resamples is drawn further.

That stays valid: it happens only where the first p-value is the smallest possible, and the second
then stands in its place, whichever is smaller.
"""

from dataclasses import replace

import beast_core as bc
from beast_ui.explore.analysis import Analysis
from beast_ui.explore.view import RESAMPLE_CHOICES
from beast_ui.findings.finding import Finding
from beast_ui.findings.making import finding_of, plan_of
from beast_ui.findings.searching import key_of
from beast_ui.workspace.table import WorkTable
from beast_ui.workspace.workspace import Workspace

MOST_RESAMPLES = RESAMPLE_CHOICES[-1]
UNASKED_SECONDS = 6  # of forecast work


def can_draw_further(finding: Finding) -> bool:
    call = finding.table.view.call
    is_resampled = "n_resamples" in call.method.options
    return finding.result.is_bound and is_resampled and call.n_resamples < MOST_RESAMPLES


def drawn_further(finding: Finding) -> Finding:
    """With the most resamples that need no asking, which may be those that it has."""
    if can_draw_further(finding):
        more = [count for count in RESAMPLE_CHOICES if count > finding.table.view.call.n_resamples]
        for count in reversed(more):
            table = finding.with_resamples(count)
            plan = plan_of(table)
            if plan.seconds <= UNASKED_SECONDS:
                return with_result(finding, table, plan.run())
    return finding


def with_result(finding: Finding, table: WorkTable, result: bc.Result) -> Finding:
    """`result` is that of the table's view."""
    fresh = finding_of(Analysis.of(table.dataset(), table.view, result), table)
    asked = finding.as_asked.view.call.n_resamples
    return replace(finding, table=fresh.table, result=fresh.result, first_resamples=asked)


def counted_in(workspace: Workspace, finding: Finding) -> Workspace:
    """Its test counts in the search, with this p-value, and its result needs no check."""
    if finding.drivers:
        return workspace.checked(finding)
    table = finding.table
    key = key_of(table.about.id, table.steps, table.view.call)
    search = workspace.search(table).with_test(key, finding.result.pvalue)
    return workspace.with_search(table, search).checked(finding)


def replaced(workspace: Workspace, old: Finding, new: Finding) -> Workspace:
    """It is the same test, and so counts once. A finding that has changed meanwhile is left."""
    present = workspace.item(old.id)
    if not isinstance(present, Finding) or present.result is not old.result:
        return workspace
    table, search = old.table, workspace.search(old.table)
    search = search.without_test(key_of(table.about.id, table.steps, table.view.call))
    return counted_in(workspace.with_search(table, search).with_result_of(new), new)
