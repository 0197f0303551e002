"""CSV that a spreadsheet cannot misread."""

import csv

import pandas as pd

from beast_core._spreadsheet import to_csv
from beast_core.report import columns_table

RISKY = ["=1+1", "+a", "-a", "@a", " =a", "\ta", "\r=a", "'a", "010-100", "1-1", "001"]
PLAIN = ["a=b", 'é, "b"\nc', "a\r=b", "2024"]


def test_text_is_marked_reversibly_and_numbers_are_not(tmp_path):
    texts = RISKY + PLAIN
    frame = pd.DataFrame({"=name": texts, "kind": pd.Categorical(texts), "z": -1.5})
    to_csv(frame, tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as file:
        header, *rows = csv.reader(file)
    marked = [f"'{text}" for text in RISKY] + PLAIN
    assert header == ["'=name", "kind", "z"]
    assert rows == [[text, text, "-1.5"] for text in marked]


def test_missing_text_stays_empty():
    assert to_csv(pd.DataFrame({"a": ["x", None], "b": 1}, index=[5, 5])) == "a,b\r\nx,1\r\n,1\r\n"


def test_cells_may_be_lists_as_in_the_table_of_columns():
    table = columns_table(pd.DataFrame({"=a": [1, 2, 2], "b": None}))
    first, second = csv.DictReader(to_csv(table).splitlines())
    assert (first["Column"], first["Histogram"], second["Histogram"]) == ("'=a", "[1, 2]", "")
    assert to_csv(pd.DataFrame({"a": [[1], "=b", 1, True]})).split() == [
        "a",
        "[1]",
        "'=b",
        "1",
        "True",
    ]
