"""The weight variable that an SPSS file declares."""

import struct

import pandas as pd
import pyreadstat
import pytest

import beast_core as bc
from beast_core import steps
from beast_core._reading.notes import WEIGHTS

NUMBERS = {"AGE": [30.0, 40.0, 50.0], "WT": [2.0, 1.0, 3.0], "N": [1.0, 2.0, 4.0]}


def sav(tmp_path, index, width=8, **options):
    """The columns are a string of this width, a date, and the numbers."""
    days = pd.date_range("2024-01-01", periods=3)
    frame = pd.DataFrame({"WHO": ["x" * width, "b", "c"], "DAY": days} | NUMBERS)
    pyreadstat.write_sav(frame, str(tmp_path / "t.sav"), **options)
    data = (tmp_path / "t.sav").read_bytes()
    return data[:76] + struct.pack("=i", index) + data[80:]


@pytest.mark.parametrize("compress", [False, True])
@pytest.mark.parametrize(("width", "segments"), [(1, 1), (9, 2), (255, 32), (256, 33), (600, 76)])
def test_the_weight_is_found_after_strings_of_any_length(width, segments, compress, tmp_path):
    data = sav(
        tmp_path,
        segments + 3,
        width,
        compress=compress,
        column_labels={"WHO": "Name", "AGE": "Age in years!"},
        missing_ranges={"AGE": [{"lo": 97, "hi": 99}, -1]},
    )
    table = bc.read_table(data)
    assert table.weights == table.frame.attrs[WEIGHTS] == "WT"
    assert "The file names “WT” as the weight of its rows." in table.notes


@pytest.mark.parametrize("index", [0, -1, 1, 2, 7, 2**31 - 1])
def test_an_index_that_points_at_no_number_is_ignored(index, tmp_path):
    table = bc.read_table(sav(tmp_path, index, width=9))
    assert (table.weights, table.frame.attrs, table.notes) == (None, {}, ())


def test_the_name_is_the_one_in_the_frame(tmp_path):
    data = sav(tmp_path, 4).replace(b"=WT\t", b"= N\t")
    table = bc.read_table(data)
    assert (table.weights, list(table.frame)[3:]) == ("N", ["N", "N (2)"])


def test_a_big_endian_file():
    header = b"$FL2@(#)".ljust(64) + struct.pack(">5id", 2, 3, 0, 3, 2, 100)
    variables = [(0, b"A"), (8, b"WHO"), (0, b"WT")]
    records = [struct.pack(">6i8s", 2, w, 0, 0, 0, 0, name.ljust(8)) for w, name in variables]
    rows = struct.pack(">2i" + "d8sd" * 2, 999, 0, 1, b"Ann     ", 2, 3, b"Bob     ", 4)
    data = (header + b"01 Jan 2412:00:00").ljust(176) + b"".join(records) + rows
    assert bc.read_table(data).weights == "WT"


def test_a_portable_file(tmp_path):
    pyreadstat.write_por(pd.DataFrame(NUMBERS), str(tmp_path / "t.por"))
    text = b"".join((tmp_path / "t.por").read_bytes().splitlines())
    text = text.replace(b"70/3/AGE", b"62/WT70/3/AGE")
    data = b"\r\n".join(text[k : k + 80].ljust(80, b"Z") for k in range(0, len(text), 80))
    assert bc.read_table(data).weights == "WT"
    assert bc.read_table(tmp_path / "t.por").weights is None


def test_a_transposed_table_has_no_weights(tmp_path):
    table = bc.read_table(sav(tmp_path, 4), transpose=True)
    assert (table.weights, table.frame.attrs) == (None, {})


def test_the_name_survives_a_step(tmp_path):
    frame = bc.read_table(sav(tmp_path, 4)).frame
    assert steps.Logarithm("AGE").apply(frame).frame.attrs[WEIGHTS] == "WT"
