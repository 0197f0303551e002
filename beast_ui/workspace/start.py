"""What `beast-explorer` tells its server. Started in any other way, a server saves nothing."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:  # the library loads only after the server has started
    from beast_ui.data.own_file import OwnFile
    from beast_ui.dataset import Dataset


@dataclass
class Start:
    save_in: Path | None = None
    ticket: str | None = None  # shows once that a browser is that of the user who gave the command
    file: "OwnFile | None" = None  # a table or a project, which every visitor gets
    dataset: "Dataset | None" = None  # that table, read


START = Start()
