"""Nothing is rounded or shifted in silence, and the same bytes always give the same table."""

import io
import os
import subprocess
import sys
from decimal import Decimal

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import beast_core as bc
from tests.core.reading.test_values import read

BIG = 2**53


def read_parquet(column, **options):
    pq.write_table(pa.table({"x": column}), buffer := io.BytesIO())
    table = bc.read_table(buffer.getvalue(), **options)
    return table.frame["x"], " ".join(table.notes)


@pytest.mark.parametrize("above", ["", "\n", " \t\n# a\n\t# b\n\n"])
def test_a_leading_tab_is_a_blank_name(above):
    frame = bc.read_table(f"{above}\t\ta\tb\nAnn\t4\t1\t2\nBob\t6\t3\t5\n").frame
    assert frame[["a", "b"]].to_dict("list") == {"a": [1, 3], "b": [2, 5]}


@pytest.mark.parametrize("separator", "\t;|")
def test_thousands_commas_do_not_split_a_narrow_table(separator):
    rows = "".join(f"{city}{separator}{k},234,567\n" for k, city in enumerate("ABC", 1))
    frame = bc.read_table(f"city{separator}people\n{rows}").frame
    assert frame["people"].tolist() == [1_234_567, 2_234_567, 3_234_567]


@pytest.mark.parametrize("gaps", [[], [""], ["NA"], ["oops"]])
@pytest.mark.parametrize("first", [BIG, -(2**63), 2**63 - 2, 2**64 - 4])
@pytest.mark.parametrize("separator", [",", ";"])
def test_whole_numbers_of_64_bits_stay_exact(separator, first, gaps):
    numbers = [first + k for k in range(4)]
    column, notes = read([*numbers[:2], *gaps, *numbers[2:]], separator)
    assert column.dropna().tolist() == numbers
    assert "Rounded" not in notes


@pytest.mark.parametrize(
    "cells",
    [
        [2**64, 2**64 + 1],
        [2**64, "", 2**64 + 1],
        [-1, 2**63 + 1],
        [0.5, BIG + 1],
        ["1,5", BIG + 1],
        [1, f"+{BIG + 1}"],
        [1, f"{BIG + 1}.0"],
        [1, f"{BIG + 1:,}"],
    ],
)
def test_a_rounded_whole_number_is_noted(cells):
    assert f"Rounded numbers such as “{cells[-1]}”" in read(cells)[1]


def test_floats_that_lose_nothing_are_not_noted():
    assert read([0.5, "6.02e23", "2.E30", "-inf", 2**70, f"{BIG}.0"])[1] == ""


def test_a_long_missing_code_spares_its_neighbours():
    numbers = [BIG, BIG + 1, BIG + 2]
    for column, _ in (read(numbers, missing=[BIG + 1]), read_parquet(numbers, missing=[BIG + 1])):
        assert column.dropna().tolist() == [BIG, BIG + 2]


@pytest.mark.parametrize(
    ("first", "kind"),
    [
        (BIG, pa.int64()),
        (2**63, pa.uint64()),
        (Decimal(BIG), pa.decimal128(38, 0)),
        (Decimal(2**63), pa.decimal128(38, 2)),
        (BIG, pa.duration("ns")),
        (BIG, pa.timestamp("ns", "UTC")),
        (1, pa.time64("ns")),
    ],
)
def test_parquet_with_nulls_stays_exact(first, kind):
    column, _ = read_parquet(pa.array([first, None, first + 1], kind))
    assert [getattr(value, "value", value) for value in column.dropna()] == [first, first + 1]


def test_a_rounded_parquet_decimal_is_noted():
    assert "Rounded numbers" in read_parquet([Decimal(10**30 + 1), None])[1]


@pytest.mark.parametrize("zone", ["", "Z"])
def test_iso_timestamps_keep_nanoseconds(zone):
    cells = [f"2024-01-01T10:00:00.00000000{k}{zone}" for k in range(3)]
    column, notes = read(cells)
    assert (column.tolist(), notes) == (list(map(pd.Timestamp, cells)), "")


@pytest.mark.parametrize("form", ["{}", "2 days {}", "31.01.2024 {}", "2024-01-31T{}+01:00"])
def test_other_times_keep_them_too(form):
    column, _ = read([form.format(f"10:00:00.00000000{k}") for k in range(3)])
    assert column.diff()[1:].tolist() == [pd.Timedelta(1, "ns")] * 2


@pytest.mark.parametrize(("separator", "mark"), [(";", ","), ("\t", ".")])
@pytest.mark.parametrize("row", [["1.5", "2,5"], ["2,5", "1.5"]])
def test_a_tie_between_decimal_marks_goes_by_the_separator(separator, mark, row):
    table = bc.read_table(f"a{separator}b\n{separator.join(row)}\n", separator=separator)
    assert table.settings["decimal"] == mark


def test_hash_randomisation_changes_nothing(pytestconfig):
    months = "".join(f"{k:02}.2023;{k},25\n" for k in range(1, 13))
    files = [
        f"month;y\n{months}".encode(),
        b"a;b;c\n13/01/2024;01/13/2024;01/02/2024\n14/01/2024;01/14/2024;03/02/2024\n",
        b"a,b,c\n5 kg,$1,Yes\n300 g,2%,yes\n6 kg,$3,NA\n200 g,4%,?\n",
        "город,x\nМосква,1\nКазань,2\n".encode("cp1251"),
        "miasto,x\nŁódź,1\nGdańsk,2\n".encode("cp1250"),
    ]
    code = f"""
import beast_core as bc
for table in map(bc.read_table, {files!a}):
    print(ascii([table.frame.to_csv(), table.notes, table.settings]))
"""
    outputs = {
        subprocess.check_output(
            [sys.executable, "-c", code],
            cwd=pytestconfig.rootpath,
            env=os.environ | {"PYTHONHASHSEED": seed},
        )
        for seed in "0123"
    }
    assert len(outputs) == 1
