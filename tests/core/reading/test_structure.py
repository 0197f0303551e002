"""The reader's folders stand alone, and a format needs only its entry in the list."""

import ast
import re
from pathlib import Path
from types import SimpleNamespace

import pyarrow as pa
import pytest

import beast_core as bc
from beast_core._reading import reader
from beast_core._reading.formats import known


@pytest.mark.parametrize("folder", ["formats", "layout", "values"])
def test_a_folder_imports_no_other_folder(folder):
    paths = (Path(reader.__file__).parent / folder).glob("*.py")
    code = "".join(path.read_text(encoding="utf-8") for path in paths)
    assert set(re.findall(r"_reading(?:\.| import )(formats|layout|values|reader)\b", code)) == {
        folder
    }


def test_a_listed_format_is_read_instead_of_refused(monkeypatch):
    columns = ["x", "y"], [pa.array([1.5, -999]), pa.array(["1,5", "2,5"])]
    matlab = SimpleNamespace(
        recognises=lambda data, is_text: data.startswith(b"MATLAB 5.0 MAT"),
        read=lambda data, options, notes: columns,
    )
    monkeypatch.setattr(known, "_FORMATS", [*known._FORMATS, matlab])
    frame = bc.read_table(b"MATLAB 5.0 MAT", missing=[-999]).frame
    assert frame.sum().to_dict() == {"x": 1.5, "y": 4}


def is_possessive(pattern):
    bare = re.sub(r"\\.|\[\^?\]?(?:\\.|[^\]\\])*\]", "x", pattern)  # escapes and classes
    return bool(re.search(r"(?:[*+?]|\{[\d,]+\})\+|\(\?>", bare))


def test_possessive_patterns_are_noticed():
    assert all(map(is_possessive, ["a*+", "(a|b)++", "[+]?+", "a{2,}+", "(?>a)", r"\\*+"]))
    assert not any(map(is_possessive, [r"\++", "[*+]+", r"a*\+", r"\(?>"]))


def test_no_pattern_is_possessive_or_atomic(pytestconfig):
    """Early releases of Python 3.11, such as Debian 12's, match them wrongly."""
    root, found = pytestconfig.rootpath, []
    folders = ("beast_core", "beast_ui", "pages", "benchmarks")
    for path in [root / "app.py", *(p for name in folders for p in (root / name).rglob("*.py"))]:
        for node in ast.walk(ast.parse(path.read_bytes())):
            text = node.value if isinstance(node, ast.Constant) else None
            text = text.decode("latin-1") if isinstance(text, bytes) else text
            if isinstance(text, str) and is_possessive(text):
                found.append(f"{path.name}:{node.lineno}")
    assert found == []
