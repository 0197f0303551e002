"""The findings on one table, and all that a project file holds."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import PurePath

from beast_core import InputError
from beast_ui.dataset import Dataset
from beast_ui.explore.view import View
from beast_ui.findings.finding import Finding
from beast_ui.findings.searching import Search

MAX_FINDINGS, MAX_READINGS = 100, 8
_MOST_REMOVED = 10


@dataclass(frozen=True, eq=False)
class Study:
    findings: tuple[Finding, ...] = ()
    saved: tuple[Finding, ...] = ()  # as they were last in a file
    removed: tuple[tuple[int, Finding], ...] = ()  # with their places
    checks: Mapping[str, str] = field(default_factory=dict)  # by id: how this release differs
    names: Mapping[str, str] = field(default_factory=dict)  # of a project file, by table's origin

    @property
    def is_unsaved(self) -> bool:
        return bool(self.findings) and self.findings != self.saved

    def takes(self, dataset: Dataset) -> bool:
        return all(finding.table.origin == dataset.origin for finding in self.findings[:1])

    def file_name(self, in_use: Dataset) -> str:
        table = self.findings[0].table if self.findings else in_use
        return self.names.get(table.origin, f"{PurePath(table.title).stem or 'study'}.beast")

    def added(self, finding: Finding) -> "Study":
        if len(self.findings) >= MAX_FINDINGS:
            raise InputError(f"A project holds at most {MAX_FINDINGS} findings. Remove one first.")
        if len({own.table.reading for own in (*self.findings, finding)}) > MAX_READINGS:
            raise InputError(
                f"A project holds its file as read in at most {MAX_READINGS} ways. Remove the "
                "findings of an earlier reading first."
            )
        removed = tuple(own for own in self.removed if own[1].table.origin == finding.table.origin)
        study = replace(self, findings=(*self.findings, finding), removed=removed)
        return study.checked(finding.id, "")

    def checked(self, id: str, difference: str) -> "Study":
        return replace(self, checks={**self.checks, id: difference})

    def edited(self, id: str, **changes: str) -> "Study":
        def edit(own: Finding) -> Finding:
            title, note = changes.get("title", own.title), changes.get("note", own.note)
            return replace(own, title=title, note=note) if own.id == id else own

        return replace(self, findings=tuple(map(edit, self.findings)))

    def moved(self, id: str, by: int) -> "Study":
        others = [own for own in self.findings if own.id != id]
        for place, own in enumerate(self.findings):
            if own.id == id:
                others.insert(max(place + by, 0), own)
        return replace(self, findings=tuple(others))

    def without(self, id: str) -> "Study":
        gone = [(place, own) for place, own in enumerate(self.findings) if own.id == id]
        others = tuple(own for own in self.findings if own.id != id)
        return replace(self, findings=others, removed=(*self.removed, *gone)[-_MOST_REMOVED:])

    def undone(self) -> "Study":
        if not self.removed:
            return self
        *earlier, (place, finding) = self.removed
        others = self.added(finding).findings[:-1]  # within the same limits
        findings = (*others[:place], finding, *others[place:])
        return replace(self, findings=findings, removed=tuple(earlier))


@dataclass(frozen=True, eq=False)
class Project:
    dataset: Dataset  # in use, with its steps
    view: View
    study: Study
    search: Search

    @property
    def tables(self) -> list[Dataset]:
        """Each way in which the file was read."""
        every = [self.dataset.whole, *(finding.table for finding in self.study.findings)]
        return list({table.reading: table for table in every}.values())
