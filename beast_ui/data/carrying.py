"""Reading options name columns and lines. They follow them when the table changes around them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from beast_core import InputError
from beast_core.formatting import listed
from beast_ui.data.option_names import LABELS
from beast_ui.data.own_file import OwnFile
from beast_ui.dataset import Dataset


@dataclass(frozen=True)
class Carried:
    dataset: Dataset
    lost: tuple[str, ...] = ()  # the options of which some part found no place

    @property
    def loss(self) -> str:
        """A sentence, or nothing."""
        names = listed([f"“{LABELS.get(name, name)}”" for name in self.lost])
        return (
            f"What was set under {names} no longer fits in full, so check it." if self.lost else ""
        )


def following_columns(file: OwnFile, origin: str, renamed: Sequence[str] = ()) -> Carried:
    """Reads the file. `renamed` are the names that its columns had before, in their order."""
    codes, texts = file.options.get("missing", []), file.options.get("as_text", [])
    everywhere = [code for code in codes if not isinstance(code, tuple)]
    try:
        return Carried(Dataset.of_file(file, origin))
    except InputError:
        if everywhere == codes and not texts:
            raise
    columns = list(file.with_options(missing=everywhere, as_text=None).read().frame.columns)
    names = dict(zip(renamed, columns, strict=True)) if len(renamed) == len(columns) else {}
    names |= {name: name for name in columns}
    pairs = [(names[c[0]], c[1]) for c in codes if isinstance(c, tuple) and c[0] in names]
    options = {"missing": everywhere + pairs, "as_text": [names[n] for n in texts if n in names]}
    lost = [name for name, new in options.items() if len(new) < len(file.options.get(name, ()))]
    return Carried(Dataset.of_file(file.with_options(**options), origin), tuple(lost))


def following_lines(file: OwnFile, origin: str, before: Dataset) -> Carried:
    """Reads a new version of a file. A line's number must not come to mean another line.

    So a line stays left out only if its text is found, as far from the start or from the end.
    """
    skipped, last = file.options.get("skip_rows", []), file.options.get("last_row")
    if not skipped and last is None:
        return following_columns(file, origin)
    file = file.with_options(skip_rows=None, last_row=None)
    whole = following_columns(file, origin).dataset
    old, new = _lines(before), _lines(whole)
    found: dict[str, Any] = {"skip_rows": [], "last_row": None}
    if len(old) and len(new):
        growth = int(new.index[-1] - old.index[-1])
        ends = [] if last is None else [n for n, text in old.loc[last + 1 :].items() if text][:1]
        shifts = _shifts([*skipped, *ends], growth, old, whole)
        found["skip_rows"] = [line + shifts[line] for line in skipped if line in shifts]
        if last is not None and (growth == 0 or (ends and ends[0] in shifts)):
            found["last_row"] = last + (shifts[ends[0]] if growth else 0)

    carried = following_columns(file.with_options(**found), origin)
    lost = list(carried.lost)
    if len(found["skip_rows"]) < len(skipped):
        lost.append("skip_rows")
    if last is not None and found["last_row"] is None:
        lost.append("last_row")
    return Carried(carried.dataset, tuple(lost))


def _shifts(lines: list[Any], growth: int, old: pd.Series, whole: Dataset) -> dict[Any, int]:
    """How far each line has moved, if it is found."""
    assert whole.file is not None
    places = [line + shift for line in lines for shift in (0, growth) if line + shift > 1]
    # Of a long file the reader shows only some lines, and among them those that it leaves out.
    new = _lines(Dataset.of_file(whole.file.with_options(skip_rows=places), whole.origin))
    return {
        line: shift
        for shift in (growth, 0)
        for line in lines
        if line in old.index and old[line] == new.get(line + shift)
    }


def _lines(dataset: Dataset) -> pd.Series:
    """Their text, by number."""
    lines = dataset.table.lines if dataset.table else None
    return pd.Series(dtype=str) if lines is None else lines["text"]
