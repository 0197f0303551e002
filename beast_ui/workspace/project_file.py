"""The project file: a workspace's members in a zip, with a list of their checksums."""

import io
import zipfile
import zlib
from dataclasses import replace
from pathlib import PurePath

import msgspec

import beast_core as bc
from beast_core.formatting import quoted
from beast_core.limits import MAX_BYTES
from beast_ui.explore.parameters import unusable
from beast_ui.explore.view import default_view
from beast_ui.screen.choices import Choices
from beast_ui.workspace import records, version_1
from beast_ui.workspace.reading import About, Reading
from beast_ui.workspace.records import VERSION, Contents
from beast_ui.workspace.table import WorkTable
from beast_ui.workspace.workspace import Workspace

FORMAT = "BEAST Explorer project"
_MAX_JSON_BYTES = 2 * 10**8
_MANIFEST, _CONTENTS = "beast.json", "project.json"
_FIRST_NAME = slice(30, 30 + len(_MANIFEST))  # where a zip names its first member
_DAMAGED = "It is cut off or damaged, or was changed by another program."
_TOO_LARGE = (
    f"too large: the limits are {MAX_BYTES // 10**6:,} MB in all, and "
    f"{_MAX_JSON_BYTES // 10**6} MB of JSON."
)


class _Version(msgspec.Struct):
    """What every version's manifest begins with."""

    format: str
    version: int


class _Manifest(_Version):
    written_by: str
    files: dict[str, int]  # each one's CRC-32


def is_project(name: str, content: bytes | str) -> bool:
    return content[_FIRST_NAME] == _MANIFEST.encode() or (
        name.lower().endswith(".beast") and content[:2] in (b"PK", b"P", b"")
    )


def file_name(workspace: Workspace) -> str:
    """That of the project which it came from, since the script reads its tables from there."""
    tables = [*(finding.table for finding in workspace.findings), *workspace.tables]
    names = [table.about.project for table in tables]
    names += [f"{PurePath(t.about.title).stem}.beast" for t in tables if not t.plain_example]
    return next(filter(None, names), "study.beast")


def obstacle(workspace: Workspace) -> str | None:
    """Why it cannot be saved as a project, as far as that is known without writing it."""
    sizes = {table.about.id: table.about.nbytes for table in workspace.every_table}
    if sum(sizes.values()) > MAX_BYTES:
        return f"A project holds {MAX_BYTES // 10**6:,} MB of tables. Remove one on the Data page."
    return None


def to_bytes(workspace: Workspace) -> bytes:
    workspace = replace(workspace, undos=())  # what was removed is not handed on
    files = {_CONTENTS: msgspec.json.encode(records.contents_of(workspace))}
    files |= {name: write() for name, write in sorted(records.members_of(workspace).items())}
    if _is_too_large({name: len(data) for name, data in files.items()}):
        raise bc.InputError(f"The project would be {_TOO_LARGE}")
    sums = {name: zlib.crc32(data) for name, data in files.items()}
    manifest = msgspec.json.encode(_Manifest(FORMAT, VERSION, bc.__version__, sums))
    with zipfile.ZipFile(out := io.BytesIO(), "w") as archive:
        for name, data in {_MANIFEST: manifest, **files}.items():
            is_packed = name.endswith(".json") and name != _MANIFEST
            packing = zipfile.ZIP_DEFLATED if is_packed else zipfile.ZIP_STORED
            archive.writestr(name, data, packing, compresslevel=1)
    return out.getvalue()


def from_bytes(name: str, data: bytes) -> Workspace:
    """`name` is the file's, by which a script finds it."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return _workspace(archive, name)
    except bc.InputError as error:
        raise bc.InputError(f"{quoted(name)} could not be opened. {error}") from None
    except (zipfile.BadZipFile, zlib.error, *records.DAMAGE):
        raise bc.InputError(f"{quoted(name)} could not be opened. {_DAMAGED}") from None


def _workspace(archive: zipfile.ZipFile, name: str) -> Workspace:
    if _checked_version(archive) == 1:
        contents, added = version_1.migrated(_read(archive, _CONTENTS))
    else:
        contents, added = msgspec.json.decode(_read(archive, _CONTENTS), type=Contents), {}

    def read(member: str) -> bytes:
        return added.get(member) or _read(archive, member)

    def make_reading(about: About) -> Reading:
        return Reading.of(records.dataset_of(replace(about, project=name), read), project=name)

    workspace = records.workspace_of(contents, read, make_reading)
    return replace(workspace, tables=tuple(map(_usable, workspace.tables)))


def _usable(table: WorkTable) -> WorkTable:
    """A file may ask for what the controls cannot show."""
    dataset = table.dataset()
    if unusable(dataset, table.view):
        table = replace(table, view=default_view(dataset))
    return replace(table, choices=Choices()) if not table.choices.are_on_offer else table


def _read(archive: zipfile.ZipFile, name: str) -> bytes:
    """No more than the size that was checked, whatever the packed data would give."""
    with archive.open(name) as file:
        return file.read(archive.getinfo(name).file_size + 1)


def _is_too_large(sizes: dict[str, int]) -> bool:
    of_json = sum(size for name, size in sizes.items() if name.endswith(".json"))
    return sum(sizes.values()) > MAX_BYTES or of_json > _MAX_JSON_BYTES


def _checked_version(archive: zipfile.ZipFile) -> int:
    members = archive.infolist()
    if _is_too_large({member.filename: member.file_size for member in members}):
        raise bc.InputError(f"It is {_TOO_LARGE}")
    if {member.compress_type for member in members} - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
        raise bc.InputError(_DAMAGED)
    head = msgspec.json.decode(text := _read(archive, _MANIFEST), type=_Version)
    if head.format == FORMAT and head.version > VERSION:
        raise bc.InputError(
            f"It has format version {head.version}, and this release reads up to {VERSION}. "
            "Update BEAST Explorer."
        )
    listed = sorted(msgspec.json.decode(text, type=_Manifest).files.items())
    found = sorted((m.filename, m.CRC) for m in members if m.filename != _MANIFEST)
    if head.format != FORMAT or head.version < 1 or found != listed:
        raise bc.InputError(_DAMAGED)
    return head.version
