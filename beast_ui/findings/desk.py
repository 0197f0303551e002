"""One browser's findings and tests. Its tabs share them, and they outlast a reload."""

from dataclasses import dataclass, field, replace

from beast_ui import state
from beast_ui.dataset import Dataset
from beast_ui.explore.links import unusable
from beast_ui.explore.view import View, default_view, view_writes
from beast_ui.findings.searching import Search
from beast_ui.findings.study import Project, Study
from beast_ui.state import Writes

_MOST_TABLES = 200  # whose tests are remembered


@dataclass(eq=False)
class Desk:
    study: Study = field(default_factory=Study)  # replaced whole, since tabs run side by side
    searches: dict[str, Search] = field(default_factory=dict)  # by the table's origin

    def search(self, dataset: Dataset) -> Search:
        if dataset.origin not in self.searches and len(self.searches) >= _MOST_TABLES:
            studied = {finding.table.origin for finding in self.study.findings}
            self.searches.pop(next(name for name in list(self.searches) if name not in studied))
        return self.searches.setdefault(dataset.origin, Search())

    def project(self, dataset: Dataset, view: View) -> Project:
        """With the table in use, unless the findings are on another."""
        study = self.study
        if not study.takes(dataset):
            last = study.findings[-1]
            dataset, view = last.table.prepared(*last.steps), last.view
        return Project(dataset, view, study, self.search(dataset).joined(Search()))

    def mark_saved(self, project: Project) -> None:
        self.study = replace(self.study, saved=project.study.findings)

    def open(self, project: Project) -> Writes:
        """Tests that were run on its table since it was saved still count."""
        dataset, view = project.dataset, project.view
        self.searches[dataset.origin] = self.search(dataset).joined(project.search)
        self.study = project.study
        return view_writes(dataset, default_view(dataset) if unusable(dataset, view) else view)


def desk() -> Desk:
    found: Desk = state.peek("desk") or state.stored("desk", Desk)
    return found
