"""What the reading options and their values are called, in controls, on the page and in reports."""

from collections.abc import Mapping
from typing import Any

from beast_core.formatting import some

LABELS = {
    "sheet": "Sheet",
    "header_row": "Header row",
    "first_row": "First row",
    "last_row": "Last row",
    "skip_rows": "Dropped rows",
    "separator": "Separator",
    "decimal": "Decimal mark",
    "day_first": "Order of dates",
    "encoding": "Encoding",
    "missing": "Missing codes",
    "keep_codes": "Keep suspected codes",
    "as_text": "Keep as text",
    "transpose": "Variables are in rows",
    "identifiers": "Identifier columns",
}
CHOICES: dict[str, Mapping[Any, str]] = {
    "separator": {
        "\t": "Tabs",
        ";": "Semicolons",
        "|": "Pipes",
        ",": "Commas",
        " ": "Spaces",
        ":": "Colons",
    },
    "decimal": {".": "Point", ",": "Comma"},
    "day_first": {True: "Day first", False: "Month first"},
    "encoding": {
        "utf-8": "UTF-8",
        "utf-16": "UTF-16",
        "cp1252": "Western",
        "mac_roman": "Western, Mac",
        "cp1250": "Central European",
        "cp1251": "Cyrillic",
        "cp1253": "Greek",
        "cp1254": "Turkish",
        "gb18030": "Chinese, simplified",
        "big5": "Chinese, traditional",
        "cp932": "Japanese",
        "cp949": "Korean",
    },
}


def code_title(code: object) -> str:
    """A pair is a column and its code. From a project file it comes as a list."""
    return f"{code[1]} in {code[0]}" if isinstance(code, tuple | list) and code[1:] else str(code)


def in_words(options: Mapping[str, Any]) -> str:
    """As a sentence, or nothing if none was set."""
    parts = [_in_words(name, value) for name, value in options.items()]
    return f"Reading options: {'; '.join(parts)}." if parts else ""


def _in_words(name: str, value: object) -> str:
    label = LABELS.get(name, name).lower()
    if isinstance(value, tuple | list):
        return f"{label}: {some(list(map(code_title, value)))}"
    if name in ("transpose", "keep_codes"):
        return label
    titles = {str(choice): title for choice, title in CHOICES.get(name, {}).items()}
    return f"{label}: {titles.get(str(value), value or 'none')}"
