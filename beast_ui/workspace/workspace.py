"""A visitor's tables, findings and text, as one value that is replaced whole at each change."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal, TypeAlias

from beast_core.formatting import quoted
from beast_ui.findings.finding import Finding, Item, TextBlock
from beast_ui.findings.searching import Search
from beast_ui.learn.coursework import Coursework
from beast_ui.workspace.reading import Reading
from beast_ui.workspace.table import WorkTable, new_id

Change: TypeAlias = Callable[["Workspace"], "Workspace"]
Part: TypeAlias = Literal["tables", "findings"]  # each page offers to undo its own

MAX_TABLES, MAX_ITEMS = 500, 300
_MOST_UNDONE = 20


@dataclass(frozen=True)
class Undo:
    of: Part
    done: str  # a sentence on what was removed or replaced
    restore: Change
    readings: tuple[Reading, ...] = ()  # that it would bring back, and that must not be deleted


@dataclass(frozen=True)
class Workspace:
    tables: tuple[WorkTable, ...] = ()
    in_use: str = ""  # the id of the table that was last chosen. A new tab opens on it
    items: tuple[Item, ...] = ()  # in the order of the report
    searches: Mapping[str, Search] = field(default_factory=dict)  # by lineage
    # By a result's digest: how this release differs from it, or "" if it gives the same.
    checks: Mapping[str, str] = field(default_factory=dict)
    undos: tuple[Undo, ...] = ()  # the latest last
    coursework: Coursework = field(default_factory=Coursework)

    @property
    def findings(self) -> list[Finding]:
        return [item for item in self.items if isinstance(item, Finding)]

    @property
    def has_work(self) -> bool:
        """Whether the visitor has done more than look at examples and lessons."""
        return self.has_project or self.coursework != Coursework()

    @property
    def has_project(self) -> bool:
        return bool(self.items) or not all(table.plain_example for table in self.tables)

    @property
    def every_table(self) -> list[WorkTable]:
        """Also each finding's, as it was when the finding was kept."""
        return [*self.tables, *(finding.table for finding in self.findings)]

    @property
    def readings(self) -> set[Reading]:
        """Also those that Undo can bring back."""
        removed = {reading for undo in self.undos for reading in undo.readings}
        return removed | {table.reading for table in self.every_table}

    def table(self, id: str) -> WorkTable | None:
        return next((table for table in self.tables if table.id == id), None)

    def item(self, id: str) -> Item | None:
        return next((item for item in self.items if item.id == id), None)

    def search(self, table: WorkTable) -> Search:
        return self.searches.get(table.lineage, Search())

    def name_of(self, table: WorkTable) -> str:
        """The file, its sheet and its version, as far as they are needed to tell it from others."""
        about, parts = table.about, [self.file_of(table)]
        lineages = self._lineages_by_title.get(about.title, {})
        if about.sheet is not None:
            parts.append(f"sheet {quoted(about.sheet)}")
        if max(table.version, lineages.get(table.lineage, 1)) > 1:
            parts.append(f"version {table.version}")
        return ", ".join(parts)

    def file_of(self, table: WorkTable) -> str:
        """Its title, with a number if an unrelated file has it too."""
        about, lineages = table.about, list(self._lineages_by_title.get(table.about.title, {}))
        if about.example and about.example.generated:
            return f"{about.title}, {about.example.n:,} rows, κ = {about.example.noise:g}"
        if table.lineage in lineages[1:]:
            return f"{about.title} ({lineages.index(table.lineage) + 1})"
        return about.title

    @cached_property
    def _lineages_by_title(self) -> dict[str, dict[str, int]]:
        """Each with the latest version that has this title."""
        found: dict[str, dict[str, int]] = {}
        for table in self.every_table:
            versions = found.setdefault(table.about.title, {})
            versions[table.lineage] = max(table.version, versions.get(table.lineage, 1))
        return found

    def newer_version(self, table: WorkTable) -> WorkTable | None:
        """The same sheet in the latest version of its file. A single sheet has no name."""
        later = [t for t in self.tables if t.lineage == table.lineage and t.version > table.version]
        same_sheet = [t for t in later if t.about.sheet == table.about.sheet]
        unnamed = [t for t in later if None in (t.about.sheet, table.about.sheet)]
        return max(same_sheet or unnamed, key=lambda t: t.version, default=None)

    # Changes of tables

    def with_table(self, table: WorkTable) -> "Workspace":
        """In place of the one with its id, or as the last."""
        if self.table(table.id) is None:
            return replace(self, tables=(*self.tables, table))
        return replace(self, tables=tuple(table if t.id == table.id else t for t in self.tables))

    def with_new_table(self, table: WorkTable) -> "Workspace":
        """As the last, and in use. It never takes another's place."""
        if self.table(table.id):
            table = replace(table, id=new_id())
        return replace(self, tables=(*self.tables, table), in_use=table.id)

    def without_table(self, id: str) -> "Workspace":
        """Its findings stay, since each has its own copy."""
        table = self.table(id)
        if table is None:
            return self
        others = replace(self, tables=tuple(t for t in self.tables if t is not table))
        done = f"Removed the table {self.name_of(table)}."
        return others.undoable(
            "tables", done, lambda later: later.with_new_table(table), table.reading
        )

    def with_search(self, table: WorkTable, search: Search) -> "Workspace":
        return replace(self, searches={**self.searches, table.lineage: search})

    # Changes of findings and text

    def with_item(self, item: Item, place: int | None = None) -> "Workspace":
        """At this place. Without one it stays where it is, or comes last."""
        others = [other for other in self.items if other.id != item.id]
        others.insert(self._place(item.id) if place is None else max(place, 0), item)
        return replace(self, items=tuple(others))

    def moved(self, id: str, by: int) -> "Workspace":
        item = self.item(id)
        return self if item is None else self.with_item(item, self._place(id) + by)

    def moved_under(self, id: str, text_id: str) -> "Workspace":
        """After this block of text, and after the findings that already follow it."""
        item, others = self.item(id), [other for other in self.items if other.id != id]
        if item is None or self.item(text_id) is None:
            return self
        place = [other.id for other in others].index(text_id) + 1
        while place < len(others) and isinstance(others[place], Finding):
            place += 1
        return self.with_item(item, place)

    def without_item(self, id: str) -> "Workspace":
        item, place = self.item(id), self._place(id)
        if item is None:
            return self
        others = replace(self, items=tuple(other for other in self.items if other is not item))
        readings = [] if isinstance(item, TextBlock) else [item.table.reading]
        done = f"Removed {quoted(item.title) if item.title else 'a block of text'}."
        return others.undoable(
            "findings", done, lambda later: later.with_item(item, place), *readings
        )

    def with_result_of(self, finding: Finding) -> "Workspace":
        """The finding with its id gets its result, and keeps a title or note typed meanwhile."""
        present = self.item(finding.id)
        if present is None:
            return self
        typed = replace(finding, title=present.title, note=present.note, edited=present.edited)
        return self.with_item(typed)

    def checked(self, finding: Finding, difference: str = "") -> "Workspace":
        return replace(self, checks={**self.checks, finding.result.digest: difference})

    def _place(self, id: str) -> int:
        ids = [item.id for item in self.items]
        return ids.index(id) if id in ids else len(ids)

    # Undo

    def undoable(self, of: Part, done: str, restore: Change, *readings: Reading) -> "Workspace":
        undos = (*self.undos, Undo(of, done, restore, readings))
        return replace(self, undos=undos[-_MOST_UNDONE:])

    def last_undo(self, of: Part) -> Undo | None:
        return next((undo for undo in reversed(self.undos) if undo.of == of), None)

    def undone(self, of: Part) -> "Workspace":
        last = self.last_undo(of)
        if last is None:
            return self
        return last.restore(replace(self, undos=tuple(u for u in self.undos if u is not last)))
