"""One table of a workspace, with all that was done to it."""

import uuid
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from beast_core import InputError
from beast_core.formatting import listed
from beast_core.steps import Step
from beast_ui.dataset import Dataset
from beast_ui.explore.view import View, carried_over, default_view
from beast_ui.screen.choices import Choices
from beast_ui.workspace.reading import About, Reading


def new_id() -> str:
    return uuid.uuid4().hex


@dataclass(frozen=True)
class WorkTable:
    id: str  # for the first table of an example, its name
    reading: Reading
    steps: tuple[Step, ...]
    view: View  # what Explore shows of it. It holds the design, and the answers to questions
    choices: Choices = field(default_factory=Choices)  # on Screen
    version: int = 1  # of its file
    first_origin: str = ""  # the digest of version 1, if this is a later one

    @classmethod
    def of(cls, dataset: Dataset, view: View | None = None) -> "WorkTable":
        example = dataset.whole.example
        id = example.name if example else new_id()
        return cls(id, Reading.of(dataset), dataset.steps, view or default_view(dataset))

    @property
    def about(self) -> About:
        return self.reading.about

    @property
    def lineage(self) -> str:
        """The same for all sheets and versions of a file. Their tests are counted together."""
        return self.first_origin or self.about.origin

    @property
    def plain_example(self) -> str | None:
        """The name of the example, if this is one without steps."""
        return self.about.example.name if self.about.example and not self.steps else None

    def dataset(self) -> Dataset:
        return self.reading.dataset(self.steps)

    def dataset_with(self, columns: Iterable[str]) -> Dataset:
        """Raises InputError if its steps leave it without one of these."""
        dataset = self.dataset()
        if missing := [f"“{name}”" for name in columns if name not in dataset.columns]:
            raise InputError(f"Its table lacks {listed(missing)}.")
        return dataset

    def changed_to(self, dataset: Dataset) -> "WorkTable":
        """With another file, other options or other steps. The view stays, as far as it fits."""
        view = carried_over(self.view, dataset)
        return replace(self, reading=Reading.of(dataset), steps=dataset.steps, view=view)
