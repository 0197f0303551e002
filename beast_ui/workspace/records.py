"""A workspace as JSON and Parquet members, for the project file and the saved folder alike.

Every later release must open them. So a field of the records below, or of those within them, is
never renamed or removed, and a new one has a default. Other changes need a new VERSION, and a
migration. docs/findings.md describes the format.
"""

import io
from collections.abc import Callable
from dataclasses import asdict, replace
from typing import Annotated, Any, TypeAlias

import msgspec
import pandas as pd
import pyarrow as pa

import beast_core as bc
from beast_core import steps
from beast_ui.data.own_file import OwnFile
from beast_ui.dataset import ROW_CHOICES, Dataset
from beast_ui.examples import EXAMPLES
from beast_ui.explore.view import View
from beast_ui.findings import pictures
from beast_ui.findings.finding import Earlier, Finding, Item, Screened, StoredResult, TextBlock
from beast_ui.findings.searching import Search
from beast_ui.screen.choices import Choices, Screening
from beast_ui.workspace import parquet
from beast_ui.workspace.reading import About, Digest, Reading
from beast_ui.workspace.table import WorkTable
from beast_ui.workspace.workspace import MAX_ITEMS, MAX_TABLES, Workspace

VERSION = 2
# What reading a member raises if it is not as this module wrote it.
DAMAGE = (
    *(pa.ArrowException, msgspec.MsgspecError, OSError, EOFError),
    *(ValueError, LookupError, TypeError, AttributeError, RuntimeError),
)
Read: TypeAlias = Callable[[str], bytes]  # gives the member of this name

_STEPS = {name: kind for name, kind in vars(steps).items() if hasattr(kind, "apply")}


class StepRecord(msgspec.Struct):
    kind: str
    fields: dict[str, Any]


class TableRecord(msgspec.Struct):
    id: Annotated[str, msgspec.Meta(pattern=r"\A[0-9a-z_]{1,64}\Z")]
    reading: Digest
    steps: Annotated[tuple[StepRecord, ...], msgspec.Meta(max_length=1_000)]
    view: View
    choices: Choices = msgspec.field(default_factory=Choices)
    version: int = 1
    first_origin: str = ""


class TextRecord(msgspec.Struct, tag="text"):
    id: Digest
    title: str
    note: str


class FindingRecord(msgspec.Struct, tag="finding"):
    id: Digest
    title: str
    note: str
    table: TableRecord
    result: Digest
    screened: Screened | None = None
    earlier: tuple[Earlier, ...] = ()
    first_resamples: int | None = None
    drivers: Screening | None = None


class Contents(msgspec.Struct):
    readings: Annotated[tuple[About, ...], msgspec.Meta(max_length=MAX_TABLES + MAX_ITEMS)]
    tables: Annotated[tuple[TableRecord, ...], msgspec.Meta(max_length=MAX_TABLES)]
    in_use: str
    items: Annotated[tuple[FindingRecord | TextRecord, ...], msgspec.Meta(max_length=MAX_ITEMS)]
    searches: dict[str, Search]


def table_member(reading: str) -> str:
    return f"table-{reading}.parquet"


def result_member(digest: str) -> str:
    return f"result-{digest}.json"


# Writing


def contents_of(workspace: Workspace) -> Contents:
    tables = workspace.every_table
    return Contents(
        tuple({table.about.id: table.about for table in tables}.values()),
        tuple(map(_table_record, workspace.tables)),
        workspace.in_use,
        tuple(map(_item_record, workspace.items)),
        {table.lineage: workspace.search(table) for table in tables},
    )


def members_of(workspace: Workspace) -> dict[str, Callable[[], bytes]]:
    """The large members, by name. A name always stands for the same content."""

    def table(reading: Reading) -> Callable[[], bytes]:
        def write() -> bytes:
            parquet.write_table(reading.dataset().frame, buffer := io.BytesIO())
            return buffer.getvalue()

        return write

    members = {table_member(reading.about.id): table(reading) for reading in workspace.readings}
    return members | {result_member(f.result.digest): f.result.to_json for f in workspace.findings}


def _table_record(table: WorkTable) -> TableRecord:
    records = tuple(StepRecord(type(step).__name__, asdict(step)) for step in table.steps)
    whence = table.version, table.first_origin
    return TableRecord(table.id, table.about.id, records, table.view, table.choices, *whence)


def _item_record(item: Item) -> FindingRecord | TextRecord:
    if isinstance(item, TextBlock):
        return TextRecord(item.id, item.title, item.note)
    table, result = _table_record(item.table), item.result.digest
    history = item.screened, item.earlier, item.first_resamples, item.drivers
    return FindingRecord(item.id, item.title, item.note, table, result, *history)


# Reading


def workspace_of(
    contents: Contents, read: Read, make_reading: Callable[[About], Reading]
) -> Workspace:
    readings = {about.id: make_reading(about) for about in contents.readings}

    def table(record: TableRecord) -> WorkTable:
        given = record.view, record.choices, record.version, record.first_origin
        return WorkTable(record.id, readings[record.reading], steps_of(record.steps), *given)

    def item(record: FindingRecord | TextRecord) -> Item:
        words = record.id, record.title, record.note
        if isinstance(record, TextRecord):
            return TextBlock(*words)
        result = _result(read(result_member(record.result)))
        history = record.screened, record.earlier, record.first_resamples
        return Finding(*words, table(record.table), result, *history, drivers=record.drivers)

    tables, items = tuple(map(table, contents.tables)), tuple(map(item, contents.items))
    workspace = Workspace(tables, contents.in_use, items, contents.searches)
    pvalues = [p for search in contents.searches.values() for p in search.tests.values()]
    pvalues += [finding.result.pvalue for finding in workspace.findings]
    if not all(0 <= p <= 1 for p in pvalues):
        raise ValueError("A p-value is out of range.")
    if any(len({part.id for part in parts}) < len(parts) for parts in (tables, items)):
        raise ValueError("An id is used twice.")
    return workspace


def steps_of(records: tuple[StepRecord, ...]) -> tuple[steps.Step, ...]:
    return tuple(msgspec.convert(record.fields, _STEPS[record.kind]) for record in records)


def _result(data: bytes) -> StoredResult:
    result = msgspec.json.decode(data, type=StoredResult)
    harmless = {title: pictures.harmless(picture) for title, picture in result.pictures.items()}
    return replace(result, pictures=harmless)


def dataset_of(about: About, read: Read, content: bytes | str | None = None) -> Dataset:
    """The stored rows, with their example or their file's `content` if that still gives them.

    The code is made here: a file must never supply what a user is asked to run.
    """
    frame = parquet.read_table(read(table_member(about.id)), about.types)
    fresh = _made_again(about, content, frame)
    if fresh is not None and fresh.frame.equals(frame):
        return replace(fresh, reading=about.id)
    for code in about.suspected_codes:
        if isinstance(code, str) or frame[code[0]].dtype.kind in "iuf":
            float(code if isinstance(code, str) else code[1])  # refuses a code that is no number
    project = about.project or "study.beast"
    code = (
        "import zipfile\n\nimport pandas as pd\n\n"
        f"frame = pd.read_parquet(zipfile.ZipFile({project!r}).open({table_member(about.id)!r}))"
    )
    doubts = about.suspected_codes, about.doubtful_rows
    return Dataset(
        about.title,
        frame,
        code,
        about.notes,
        table=bc.Table(frame, about.notes, {}, (), *doubts, None, about.variable_labels),
        origin=about.origin,
        reading=about.id,
        options=about.options,
        sheet=about.sheet,
    )


def _made_again(about: About, content: bytes | str | None, stored: pd.DataFrame) -> Dataset | None:
    example = about.example
    if example and example.name in EXAMPLES and example.n in ROW_CHOICES:
        return Dataset.of_example(example)
    if content is None:
        return None
    try:
        file = OwnFile(about.title, content).with_stored(about.options)
        return Dataset.of_file_again(file, about.origin, stored)
    except bc.InputError:  # a later reader may refuse what an earlier one read
        return None
