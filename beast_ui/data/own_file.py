"""A file or pasted text, with the options to read it by."""

import inspect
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

    def read(self) -> Table:
        # Never the bare string, which the reader could take for a path on the server.
        source = io.StringIO(self.content) if isinstance(self.content, str) else self.content
        return read_table(source, **self.options)

    def with_options(self, **changes: Any) -> "OwnFile":
        options = {**self.options, **changes}
        unset = [name for name, value in options.items() if value in (None, [], {})]
        unset += [] if options.get("keep_codes") else ["keep_codes"]
        unset += ["transpose", "identifiers"] if not options.get("transpose") else []
        return replace(self, options={k: v for k, v in options.items() if k not in unset})

    def with_stored(self, options: Mapping[str, Any]) -> "OwnFile":
        """With options that JSON has held. It made lists of the pairs of a column and its code."""
        known = inspect.signature(read_table).parameters.keys() - {"source"}
        codes = [tuple(c) if isinstance(c, list) else c for c in options.get("missing", ())]
        given = {name: value for name, value in options.items() if name in known}
        return replace(self, options={}).with_options(**given | {"missing": codes})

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
