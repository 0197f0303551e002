"""A file or pasted text, with the options to read it by."""

import io
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from beast_core import Table, read_table


@dataclass(frozen=True, eq=False)
class OwnFile:
    name: str  # without its folder
    content: bytes | str  # kept, so that it can be read again in another way
    options: Mapping[str, Any] = field(default_factory=dict)  # those that are not the default
    other_sheets: Mapping[str | None, Mapping[str, Any]] = field(default_factory=dict)
    automatic_sheet: str | None = None  # the one that the reader chooses, once it has been left

    def read(self) -> Table:
        # Never the bare string, which the reader could take for a path on the server.
        source = io.StringIO(self.content) if isinstance(self.content, str) else self.content
        return read_table(source, **self.options)

    def with_options(self, **changes: Any) -> "OwnFile":
        options = {**self.options, **changes}
        unset = [name for name, value in options.items() if value in (None, [], {})]
        unset += ["transpose", "identifiers"] if not options.get("transpose") else []
        return replace(self, options={k: v for k, v in options.items() if k not in unset})

    def with_sheet(self, sheet: str | None, shown: str | None) -> "OwnFile":
        """Options belong to one sheet. `shown` is the one in use, if the file could be read."""
        automatic = self.automatic_sheet if "sheet" in self.options else shown
        saved = {**self.other_sheets, self.options.get("sheet", automatic): self.options}
        options = saved.get(sheet or automatic, {})
        moved = replace(self, options=options, other_sheets=saved, automatic_sheet=automatic)
        return moved.with_options(sheet=sheet)

    @property
    def code(self) -> str:
        options = "".join(f", {name}={value!r}" for name, value in self.options.items())
        if isinstance(self.content, str):
            imports, source = "import io\n\n", f"io.StringIO({self.content!r})"
        elif "\n" in self.name or "\r" in self.name:  # such a string would be read as a table
            imports, source = "from pathlib import Path\n\n", f"Path({self.name!r})"
        else:
            imports, source = "", repr(self.name)
        return f"{imports}frame = bc.read_table({source}{options}).frame"
