"""The project file: a zip of JSON and Parquet. docs/findings.md describes the format.

Every later release must open it. So a field of the records below, or of those within them, is
never renamed or removed, and a new one has a default. Other changes need a new VERSION, and a
migration.
"""

import io
import zipfile
import zlib
from dataclasses import asdict, replace
from typing import Annotated, Any

import msgspec
import pyarrow as pa

import beast_core as bc
from beast_core import steps
from beast_core.formatting import quoted
from beast_core.limits import MAX_BYTES
from beast_ui.dataset import ROW_CHOICES, Dataset, ExampleChoice
from beast_ui.examples import EXAMPLES
from beast_ui.explore.view import View
from beast_ui.findings import pictures
from beast_ui.findings.finding import Finding, Screened, StoredResult
from beast_ui.findings.project_table import read_table, write_table
from beast_ui.findings.searching import Search
from beast_ui.findings.study import MAX_FINDINGS, MAX_READINGS, Project, Study

FORMAT, VERSION = "BEAST Explorer project", 1
_MAX_JSON_BYTES = 10**8
_MANIFEST, _CONTENTS = "beast.json", "project.json"
_FIRST_NAME = slice(30, 30 + len(_MANIFEST))  # where a zip names its first member
_DAMAGED = "It is cut off or damaged, or was changed by another program."
_FAULTS = (zipfile.BadZipFile, zlib.error, pa.ArrowException, msgspec.MsgspecError, OSError)
_MISFITS = (ValueError, LookupError, TypeError, AttributeError, RuntimeError, EOFError)
_STEPS = {name: kind for name, kind in vars(steps).items() if hasattr(kind, "apply")}

_Id = Annotated[str, msgspec.Meta(pattern=r"\A[0-9a-f]{8,64}\Z")]


class _Version(msgspec.Struct):
    """What every version's manifest begins with."""

    format: str
    version: int


class _Manifest(_Version):
    written_by: str
    files: dict[str, int]  # each one's CRC-32


class _Step(msgspec.Struct):
    kind: str
    fields: dict[str, Any]


class _Table(msgspec.Struct):
    id: _Id
    title: str
    example: ExampleChoice | None
    options: dict[str, Any]
    notes: tuple[str, ...]
    types: dict[str, str]
    suspected_codes: tuple[str | tuple[str, str], ...]
    doubtful_rows: tuple[int, ...]
    variable_labels: dict[str, str]


class _State(msgspec.Struct):
    table: _Id
    steps: Annotated[tuple[_Step, ...], msgspec.Meta(max_length=1_000)]
    view: View


class _Finding(_State):
    id: _Id
    title: str
    note: str
    result: StoredResult
    screened: Screened | None


class _Contents(msgspec.Struct):
    origin: _Id
    tables: Annotated[tuple[_Table, ...], msgspec.Meta(max_length=MAX_READINGS + 1)]
    in_use: _State
    findings: Annotated[tuple[_Finding, ...], msgspec.Meta(max_length=MAX_FINDINGS)]
    search: Search


def is_project(name: str, content: bytes | str) -> bool:
    return content[_FIRST_NAME] == _MANIFEST.encode() or (
        name.lower().endswith(".beast") and content[:2] in (b"PK", b"P", b"")
    )


def to_bytes(project: Project) -> bytes:
    files = {_CONTENTS: msgspec.json.encode(_contents(project))}
    for table in project.tables:
        write_table(table.frame, buffer := io.BytesIO())
        files[_member(table.reading)] = buffer.getvalue()
    if sum(map(len, files.values())) > MAX_BYTES or len(files[_CONTENTS]) > _MAX_JSON_BYTES:
        raise bc.InputError(f"The project would exceed the limit of {MAX_BYTES // 10**6:,} MB.")
    sums = {name: zlib.crc32(data) for name, data in files.items()}
    manifest = msgspec.json.encode(_Manifest(FORMAT, VERSION, bc.__version__, sums))
    with zipfile.ZipFile(out := io.BytesIO(), "w") as archive:
        for name, data in {_MANIFEST: manifest, **files}.items():
            packing = zipfile.ZIP_DEFLATED if name == _CONTENTS else zipfile.ZIP_STORED
            archive.writestr(name, data, packing, compresslevel=1)
    return out.getvalue()


def from_bytes(name: str, data: bytes) -> Project:
    """`name` is the file's, by which a script finds it."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            _check(archive)
            contents = msgspec.json.decode(_read(archive, _CONTENTS), type=_Contents)
            tables = {
                own.id: _dataset(own, contents.origin, archive, name) for own in contents.tables
            }
        return _project(contents, tables, name)
    except bc.InputError as error:
        raise bc.InputError(f"{quoted(name)} could not be opened. {error}") from None
    except (*_FAULTS, *_MISFITS):
        raise bc.InputError(f"{quoted(name)} could not be opened. {_DAMAGED}") from None


def _member(reading: str) -> str:
    return f"table-{reading}.parquet"


def _read(archive: zipfile.ZipFile, name: str) -> bytes:
    """No more than the size that was checked, whatever the packed data would give."""
    with archive.open(name) as file:
        return file.read(archive.getinfo(name).file_size + 1)


def _check(archive: zipfile.ZipFile) -> None:
    members = archive.infolist()
    sizes = [own.file_size for own in members if own.filename.endswith(".json")]
    if sum(own.file_size for own in members) > MAX_BYTES or sum(sizes) > _MAX_JSON_BYTES:
        raise bc.InputError(
            f"It is too large: the limits are {MAX_BYTES // 10**6:,} MB in all, and "
            f"{_MAX_JSON_BYTES // 10**6} MB of JSON."
        )
    if any(own.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for own in members):
        raise bc.InputError(_DAMAGED)
    head = msgspec.json.decode(text := _read(archive, _MANIFEST), type=_Version)
    if head.format == FORMAT and head.version > VERSION:
        raise bc.InputError(
            f"It has format version {head.version}, and this release reads up to {VERSION}. "
            "Update BEAST Explorer."
        )
    listed = sorted(msgspec.json.decode(text, type=_Manifest).files.items())
    found = sorted((own.filename, own.CRC) for own in members if own.filename != _MANIFEST)
    if (head.format, head.version) != (FORMAT, VERSION) or found != listed:
        raise bc.InputError(_DAMAGED)


def _contents(project: Project) -> _Contents:
    def state(table: Dataset, own: tuple[steps.Step, ...], view: View) -> tuple[Any, Any, Any]:
        return table.reading, tuple(_Step(type(s).__name__, asdict(s)) for s in own), view

    dataset = project.dataset
    return _Contents(
        dataset.origin,
        tuple(map(_table, project.tables)),
        _State(*state(dataset, dataset.steps, project.view)),
        tuple(
            _Finding(*state(f.table, f.steps, f.view), f.id, f.title, f.note, f.result, f.screened)
            for f in project.study.findings
        ),
        project.search,
    )


def _table(dataset: Dataset) -> _Table:
    table = dataset.table or bc.Table(dataset.frame, (), {}, (), ())
    codes = ((c[0], str(c[1])) if isinstance(c, tuple) else str(c) for c in table.suspected_codes)
    return _Table(
        dataset.reading,
        dataset.title,
        dataset.example,
        dict(dataset.options),
        tuple(map(str, dataset.notes)),
        {str(name): str(kind) for name, kind in dataset.frame.dtypes.items()},
        tuple(codes),
        table.doubtful_rows,
        dict(table.variable_labels),
    )


def _dataset(stored: _Table, origin: str, archive: zipfile.ZipFile, name: str) -> Dataset:
    """Its code is made here: a file must never supply what a user is asked to run."""
    frame = read_table(_read(archive, _member(stored.id)), stored.types)
    choice = stored.example
    if choice and choice.name in EXAMPLES and choice.n in ROW_CHOICES:
        example = Dataset.of_example(choice)
        if example.reading == stored.id and example.frame.equals(frame):
            return example
    for code in stored.suspected_codes:
        float(code if isinstance(code, str) else code[1])
    code = (
        "import zipfile\n\nimport pandas as pd\n\n"
        f"frame = pd.read_parquet(zipfile.ZipFile({name!r}).open({_member(stored.id)!r}))"
    )
    found = stored.suspected_codes, stored.doubtful_rows, None, stored.variable_labels
    table = bc.Table(frame, stored.notes, {}, (), *found)
    whence: dict[str, Any] = {"origin": origin, "reading": stored.id, "options": stored.options}
    return Dataset(stored.title, frame, code, stored.notes, table=table, **whence)


def _project(contents: _Contents, tables: dict[str, Dataset], name: str) -> Project:
    def steps_of(state: _State) -> tuple[steps.Step, ...]:
        return tuple(msgspec.convert(own.fields, _STEPS[own.kind]) for own in state.steps)

    def finding(own: _Finding) -> Finding:
        drawn = {title: pictures.harmless(plot) for title, plot in own.result.pictures.items()}
        result, asked = replace(own.result, pictures=drawn), (steps_of(own), own.view)
        return Finding(own.id, own.title, own.note, tables[own.table], *asked, result, own.screened)

    findings, in_use = tuple(map(finding, contents.findings)), contents.in_use
    pvalues = [*contents.search.tests.values(), *(own.result.pvalue for own in findings)]
    if len({own.id for own in findings}) < len(findings) or not all(0 <= p <= 1 for p in pvalues):
        raise bc.InputError(_DAMAGED)
    dataset = tables[in_use.table].prepared(*steps_of(in_use))
    study = Study(findings, findings, names={dataset.origin: name})
    return Project(dataset, in_use.view, study, contents.search)
