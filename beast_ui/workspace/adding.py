"""A file comes into the workspace: as a project, a known table, a new version or a new table."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from beast_core import InputError
from beast_core.formatting import counted, listed, quoted
from beast_ui.data.carrying import Carried, following_lines
from beast_ui.data.own_file import OwnFile
from beast_ui.dataset import Dataset, digest
from beast_ui.findings.finding import TextBlock
from beast_ui.workspace import current, project_file
from beast_ui.workspace.joining import joined
from beast_ui.workspace.reading import Reading
from beast_ui.workspace.table import WorkTable, new_id
from beast_ui.workspace.workspace import Workspace


def add_file(file: OwnFile, read: Dataset | None = None) -> None:
    """Raises InputError if it is a table that cannot be read. `read` is that table, if known."""
    if project_file.is_project(file.name, file.content):
        return _add_project(file)
    origin = read.origin if read else digest(file.content)
    tables = current.workspace().tables
    if known := [table for table in tables if table.about.origin == origin]:
        return _show_again(known, file)
    namesakes = [table for table in tables if table.about.title == file.name]
    for earlier in _latest_versions(namesakes):
        if _add_version(earlier, file, origin):
            return None
    dataset = read or Dataset.of_file(file, origin)
    _add_apart(dataset)
    return _offer_version(dataset, tables)


def _add_project(file: OwnFile) -> None:
    assert isinstance(file.content, bytes)
    try:
        project = project_file.from_bytes(file.name, file.content)
    except InputError as error:
        current.tell(f"{error} Your tables and findings have not changed.", is_problem=True)
        return
    before = {item.id for item in current.workspace().items}
    current.switch(joined, project)
    known = before | {item.id for item in project.items}
    if copies := sum(item.id not in known for item in current.workspace().items):
        count = counted(copies, "finding or text differs", "findings or texts differ")
        current.tell(f"{count} between your work and the project. The project's form comes last.")
    texts = sum(isinstance(item, TextBlock) for item in project.items)
    if texts and current.tab().notice is None:
        count = counted(texts, "block of text", "blocks of text")
        current.tell(f"The project has {count}, such as questions. Read on under Findings.")


def _add_apart(dataset: Dataset) -> None:
    current.add(WorkTable.of(dataset.as_opened()))


def _show_again(known: Sequence[WorkTable], file: OwnFile) -> None:
    """A project's tables get their file back, and can then be read in other ways."""
    for table in known:
        stored = None
        with suppress(InputError):  # its saved copy may be gone
            stored = table.reading.dataset()
        if stored is None or stored.file is None:
            about = table.about
            again = OwnFile(about.title, file.content).with_stored(about.options)
            if stored is None:
                dataset = Dataset.of_file(again, about.origin)
            else:
                dataset = Dataset.of_file_again(again, about.origin, stored.frame)
                if dataset.frame.equals(stored.frame):
                    dataset = replace(dataset, reading=about.id)
            current.change(Workspace.with_table, replace(table, reading=Reading.of(dataset)))
    shown = current.tab().table_id
    current.choose(shown if any(table.id == shown for table in known) else known[-1].id)


def _latest_versions(tables: Sequence[WorkTable]) -> list[list[WorkTable]]:
    """For each file the tables of its latest version. The file that came last is first."""
    files: dict[str, list[WorkTable]] = {}
    for table in reversed(tables):
        if table.about.example is None:
            files.setdefault(table.lineage, []).append(table)
    latest = {lineage: max(t.version for t in group) for lineage, group in files.items()}
    return [[t for t in reversed(group) if t.version == latest[k]] for k, group in files.items()]


def _is_alike(table: WorkTable, dataset: Dataset) -> bool:
    """Whether it has most of the table's columns."""
    return 2 * len(table.about.types.keys() & dataset.columns) > len(table.about.types)


def _add_version(earlier: Sequence[WorkTable], file: OwnFile, origin: str) -> bool:
    """A successor for each of these tables, which stay. Says whether the file has any."""
    found = [(table, _read_like(table, file, origin)) for table in earlier]
    pairs = [(table, carried) for table, carried in found if carried]
    if not pairs:
        return False
    every = current.workspace().every_table
    version = 1 + max(t.version for t in every if t.lineage == earlier[0].lineage)
    shown, successors, doubts = current.tab().table_id, [], []
    # The successor of the table on show comes last, and so is shown.
    for table, carried in sorted(pairs, key=lambda pair: pair[0].id == shown):
        dataset = carried.dataset.prepared(*table.steps)
        successor = table.changed_to(dataset)
        successors.append(
            replace(successor, id=new_id(), version=version, first_origin=table.lineage)
        )
        current.add(successors[-1])
        doubts.append(carried.loss)
        if skipped := sum(outcome.skipped for outcome in dataset.outcomes):
            doubts.append(
                f"{counted(skipped, 'step does', 'steps do')} not fit: see the Data page."
            )
    if current.tab().notice is None:  # else the workspace is full, and says so
        text = f"This is version {version} of {quoted(earlier[0].about.title)}."
        text = " ".join([text, *_taken_over(earlier), *filter(None, dict.fromkeys(doubts))])
        separate = partial(_separate, successors, file)
        current.tell(text, is_problem=any(doubts), offer="It is another table", accept=separate)
    return True


def _read_like(table: WorkTable, file: OwnFile, origin: str) -> Carried | None:
    """With the table's options or, if those do not give its columns, without them."""
    about = table.about
    with suppress(InputError):
        like = file.with_stored(about.options).with_options(sheet=about.sheet)
        like = like.with_options(**file.options)
        carried = following_lines(like, origin, table.reading.dataset())
        if _is_alike(table, carried.dataset):
            return carried
    if lost := tuple(name for name in about.options if name != "sheet"):
        with suppress(InputError):
            dataset = Dataset.of_file(file.with_options(sheet=about.sheet), origin)
            if _is_alike(table, dataset):
                return Carried(dataset, lost)
    return None


def _taken_over(earlier: Sequence[WorkTable]) -> list[str]:
    """Sentences on what a new version gets from these tables."""
    parts = {
        "reading options": any(table.about.options.keys() - {"sheet"} for table in earlier),
        "steps": any(table.steps for table in earlier),
        "design": any(not table.view.automatic for table in earlier),
    }
    sentences = []
    if taken := [name for name, is_there in parts.items() if is_there]:
        sentences.append(f"It takes over the {listed(taken)}.")
    if any(f.table.lineage == earlier[0].lineage for f in current.workspace().findings):
        sentences.append("Your findings can be run again on it, under Findings.")
    return sentences


def _separate(successors: Sequence[WorkTable], file: OwnFile) -> None:
    try:
        dataset = Dataset.of_file(file)
    except InputError as error:
        current.tell(f"On its own it cannot be read. {error}", is_problem=True)
        return
    for table in successors:
        current.change(_taken_back, table)
    _add_apart(dataset)


def _taken_back(workspace: Workspace, table: WorkTable) -> Workspace:
    """Without a table that the app has added. Undo is offered only if it was worked on since."""
    present, without = workspace.table(table.id), workspace.without_table(table.id)
    is_unchanged = present and (present.reading, present.steps) == (table.reading, table.steps)
    return replace(without, undos=workspace.undos) if is_unchanged else without


def _offer_version(dataset: Dataset, tables: Sequence[WorkTable]) -> None:
    """Under another name, the same columns may be a correction or next year's data."""
    for earlier in _latest_versions(tables):
        if any(_is_alike(table, dataset) for table in earlier) and _taken_over(earlier):
            if current.tab().notice is None:
                current.tell(
                    f"This table has the columns of {quoted(earlier[0].about.title)}.",
                    offer="Take it as a new version",
                    accept=partial(_take_as_version, current.table(), earlier),
                )
            return


def _take_as_version(apart: WorkTable, earlier: Sequence[WorkTable]) -> None:
    file = apart.reading.dataset().file
    assert file is not None
    if not _add_version(earlier, file, apart.about.origin):
        current.tell("It does not have the sheets of that table.", is_problem=True)
        return
    now = current.workspace()
    search = now.search(earlier[0]).joined(now.search(apart))
    current.change(Workspace.with_search, earlier[0], search)
    current.change(Workspace.without_table, apart.id)
