"""Sources, encodings, workbooks and Parquet, and what is refused."""

import bz2
import datetime as dt
import decimal
import gzip
import io
import lzma
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlwt

import beast_core as bc
from beast_core._reading import limits

TEXT = "Größe,µ\n1.5,é\n2.5,ü\n4,€\n"
CLEAN = pd.DataFrame({"Größe": [1.5, 2.5, 4], "µ": ["é", "ü", "€"]})


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def xlsx(sheets, change=lambda book: None):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    change(book)
    book.save(buffer)
    return buffer.getvalue()


def xls(sheets):
    book, buffer = xlwt.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for i, row in enumerate(rows):
            for j, cell in enumerate(row):
                sheet.write(i, j, cell)
    book.save(buffer)
    return buffer.getvalue()


def ods(sheets):
    buffer = io.BytesIO()
    with pd.ExcelWriter(buffer, engine="odf") as writer:
        for name, rows in sheets.items():
            cells = pd.DataFrame([dict(enumerate(row)) for row in rows])
            cells.to_excel(writer, sheet_name=name, header=False, index=False)
    return buffer.getvalue()


def test_every_kind_of_source(tmp_path):
    path = tmp_path / "misnamed.xlsx"
    path.write_text(TEXT, encoding="utf-8")
    upload = io.BytesIO(TEXT.encode())
    with path.open(encoding="utf-8") as text, path.open("rb") as binary:
        for source in (path, str(path), text, binary, upload, upload, TEXT, TEXT.encode()):
            pd.testing.assert_frame_equal(bc.read_table(source).frame, CLEAN)


def test_text_in_an_open_file_is_never_a_path(tmp_path):
    path = tmp_path / "private.csv"
    path.write_text("a,b\n1,2\n")
    with pytest.raises(bc.InputError, match="no rows of data"):
        bc.read_table(io.StringIO(str(path)))


@pytest.mark.parametrize(
    "pack",
    [gzip.compress, bz2.compress, lzma.compress, lambda d: zipped({"a.csv": d, "__MACOSX/a": ""})],
)
def test_packed_text(pack):
    pd.testing.assert_frame_equal(bc.read_table(pack(TEXT.encode())).frame, CLEAN)


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(encoding):
    mark = "\ufeff" if encoding.startswith("utf-16") else ""
    table = bc.read_table((mark + TEXT).replace("\n", "\r\n").encode(encoding))
    pd.testing.assert_frame_equal(table.frame, CLEAN)
    assert bool(table.notes) != encoding.startswith("utf-8")


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("cp1251", ["город", "Москва", "Новосибирск", "Екатеринбург", "Нижний Новгород"]),
        ("cp1250", ["město", "Plzeň", "Třebíč"]),
        ("utf-16-le", ["Größe", "5 €", "mehr"]),
    ],
)
def test_a_guessed_encoding_shows_a_word_to_judge_it_by(encoding, words):
    data = "".join(f"{word},{k or 'n'}\n" for k, word in enumerate(words)).encode(encoding)
    guessed = bc.read_table(data)
    assert guessed.sample_word != words[0]
    assert f"If “{guessed.sample_word}” looks wrong, set the encoding" in guessed.notes[0]
    told = bc.read_table(data, encoding=encoding)
    assert (told.sample_word, list(told.frame[words[0]])) == (words[0], words[1:])


@pytest.mark.parametrize(("encoding", "cut"), [("utf-8", 2), ("utf-16", 1)])
def test_a_file_that_ends_inside_a_character_is_not_read_in_silence(encoding, cut):
    data = TEXT.encode(encoding)[:-cut]
    assert "looks wrong, set the encoding" in bc.read_table(data).notes[0]
    with pytest.raises(bc.InputError, match="cut off or damaged"):
        bc.read_table(data, encoding=encoding)


def test_the_encoding_can_be_set():
    data = "město,n\nPlzeň,1\n".encode("cp1250")
    assert bc.read_table(data, encoding="cp1250").frame["město"][0] == "Plzeň"
    with pytest.raises(bc.InputError, match="not valid utf-8"):
        bc.read_table(data, encoding="utf-8")


@pytest.mark.parametrize("write", [xlsx, xls, ods])
def test_workbooks(write):
    rows = [[], [None, "A title"], [None, *CLEAN], *([None, *row] for row in CLEAN.to_numpy())]
    data = write({"About": [["Read me"], ["Made in 2020"]], "Data": rows, "More": [["a"], [1]]})
    table = bc.read_table(data)
    pd.testing.assert_frame_equal(table.frame, CLEAN)
    assert table.sheets == ("About", "Data", "More")
    assert table.settings["header_row"] == 3
    assert table.notes[0] == "Read sheet “Data”. The workbook also has “About” and “More”."
    assert list(bc.read_table(data, sheet="More").frame["a"]) == [1]


def test_a_sheet_by_position_and_one_that_is_not_there():
    data = xlsx({"A": [["a"], [1]], "B": [["b"], [2]], "C": []})
    assert list(bc.read_table(data, sheet=1).frame) == ["b"]
    with pytest.raises(bc.InputError, match=r"no sheet 'D'. Choose from “A”, “B” and “C”"):
        bc.read_table(data, sheet="D")
    with pytest.raises(bc.InputError, match="“C” is empty"):
        bc.read_table(data, sheet="C")


def test_a_sheet_keeps_its_types():
    day, hours = dt.datetime(2024, 2, 1), dt.timedelta(hours=30)
    rows = [
        ["group", "stored", "typed", "day", "time", "took", "ok"],
        ["A", 1.234, "1.234,5", day, dt.time(9, 30), hours, True],
        [None, 2.345, "2.000", day + hours, dt.time(17), hours / 30, False],
        ["B", "#DIV/0!", 1.234, day, dt.time(0, 1), hours, True],
    ]
    frame = bc.read_table(xlsx({"A": rows}, lambda book: book["A"].merge_cells("A2:A3"))).frame
    assert list(frame.iloc[1]) == ["A", 2.345, 2000, *rows[2][3:]]
    np.testing.assert_array_equal(frame["stored"], [1.234, 2.345, np.nan])
    assert frame["typed"][2] == 1.234


def test_leading_zeros_stay_in_a_text_cell_and_are_noted_in_text():
    table = bc.read_table(xlsx({"A": [["zip", "month"], ["01000", "01"], [75001, "12"]]}))
    assert table.frame.to_dict("list") == {"zip": ["01000", "75001"], "month": [1, 12]}
    assert "Left “zip” as text, to keep the leading zeros" in table.notes[0]
    (note,) = bc.read_table("zip,month\n75001,01\n01000,12\n").notes
    assert note.startswith("Dropped the leading zeros of values such as “01000” in “zip”.")


def test_the_reading_process_finds_libraries_where_this_one_does(tmp_path, monkeypatch):
    data = xlsx({"A": [["a"], [1]]})
    (tmp_path / "python_calamine.py").write_text("import a_library_that_is_not_there")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(bc.InputError, match="needs the python-calamine package"):
        bc.read_table(data)


def test_a_day_or_more_among_times_is_a_duration():
    def as_times(book):
        for cell in book["A"]["B"]:
            cell.number_format = "h:mm"

    hours = [1, 23.5, 24, 30, 1680]
    data = xlsx({"A": [["k", "took"], *([k, h / 24] for k, h in enumerate(hours))]}, as_times)
    assert list(bc.read_table(data).frame["took"] / pd.Timedelta(hours=1)) == hours


def edited(data, part, *changes):
    archive = zipfile.ZipFile(io.BytesIO(data))
    files = {name: archive.read(name) for name in archive.namelist()}
    for old, new in changes:
        assert old in files[part]
        files[part] = files[part].replace(old, new)
    return zipped(files)


def test_hidden_rows_and_errors_are_named():
    rows = [["x", "y"], [1, 5], [2, "#DIV/0!"], [3, 7], [4, "#N/A"], [5, 2]]

    def hide(book):
        book["Data"].row_dimensions[4].hidden = True

    data = xlsx({"Clean": [["a"], [1]], "Data": rows}, hide)
    table = bc.read_table(data, sheet="Data")
    assert table.notes == (
        "Read 2 cells with a formula's error as missing, such as “#DIV/0!” in row 3.",
        "Kept row 4, which the sheet hides: “3 7”. Drop what does not belong to the data.",
    )
    again = bc.read_table(data, sheet="Data", skip_rows=table.doubtful_rows)
    assert list(again.frame["x"]) == [1, 2, 4, 5]
    assert again.lines.loc[4].tolist() == ["left out", "3 | 7"]
    assert bc.read_table(data, sheet="Clean").notes == ()


def test_an_ods_sheet_with_a_hidden_row_and_a_long_duration():
    rows = [["k", "took"], [1, "long"], ["hide", "2:00:00"], [3, "3:00:00"]]
    text = b'<table:table-cell office:value-type="string" office:string-value="%s">'
    data = edited(
        ods({"Other": [["a"], [1], [2]], "Data": rows}),
        "content.xml",
        (
            text % b"long",
            b'<table:table-cell office:value-type="time" office:time-value="PT30H00M00S">',
        ),
        (
            b"<table:table-row>" + text % b"hide",
            b'<table:table-row table:visibility="collapse">' + text % b"2",
        ),
    )
    table = bc.read_table(data, sheet="Data")
    assert list(table.frame["took"] / pd.Timedelta(hours=1)) == [30, 2, 3]
    assert table.doubtful_rows == (3,)
    assert bc.read_table(data, sheet="Other").doubtful_rows == ()


def test_parquet_keeps_a_range_index_and_periods():
    months = pd.PeriodIndex(["2020-01", None, "2020-03"], freq="M")
    frame = pd.DataFrame({"month": months}, pd.RangeIndex(2000, 2006, 2, name="year"))
    read = bc.read_table(frame.to_parquet()).frame
    assert list(read["year"]) == [2000, 2002, 2004]
    assert list(read["month"]) == [pd.Timestamp("2020-01"), pd.NaT, pd.Timestamp("2020-03")]
    assert list(bc.read_table(frame.reset_index(drop=True).to_parquet()).frame) == ["month"]


def test_old_parquet_timestamps_keep_far_years_and_nanoseconds():
    far = pa.array([dt.datetime(9999, 12, 31), dt.datetime(1500, 1, 1)])
    fine = pa.array([1, 2], pa.timestamp("ns"))
    table, buffer = pa.table({"far": far, "fine": fine}), io.BytesIO()
    pq.write_table(table, buffer, use_deprecated_int96_timestamps=True, store_schema=False)
    frame = bc.read_table(buffer.getvalue()).frame
    assert (list(frame["far"].dt.year), list(frame["fine"].dt.nanosecond)) == ([9999, 1500], [1, 2])


def test_parquet_keeps_its_types():
    frame = pd.DataFrame(
        {
            "x": np.float32([1.5, -99.99, 3]),
            "n": [1, 2, 3],
            "when": pd.date_range("2024-01-01", periods=3, tz="Europe/Paris"),
            "grade": pd.Categorical(["b", "c", "a"], ["c", "b", "a"], ordered=True),
            "ok": [True, False, True],
            "text": ["u", None, "w"],
        }
    )
    extra = frame.assign(lists=[[1], [], [2]], price=[decimal.Decimal("1.25")] * 3)
    data = extra.set_axis(pd.Index(["p", "q", "r"], name="who")).to_parquet()
    table = bc.read_table(data, keep_codes=True)
    pd.testing.assert_frame_equal(table.frame[list(frame)], frame)
    assert list(table.frame) == ["who", *frame, "price"]
    assert "Left out “lists”" in table.notes[0]
    assert table.suspected_codes == ("-99.99",)
    assert bc.read_table(data, missing=[-99.99]).frame["x"].count() == 2
    assert bc.read_table(data).frame["x"].count() == 2
    genes = pd.DataFrame({"gene": ["a", "b"], "s1": [1.5, 2.5], "s2": [3.5, None]}).to_parquet()
    assert list(bc.read_table(genes, transpose=True).frame["a"]) == [1.5, 3.5]


REFUSALS = {
    "empty": (lambda: b"", "empty"),
    "blank": (lambda: b"\xef\xbb\xbf \r\n", "empty"),
    "random": (lambda: np.random.default_rng(0).bytes(5000), "binary"),
    "zeros": (lambda: bytes(5000), "binary"),
    "pdf": (lambda: b"%PDF-1.7\n1,2\n", "PDF"),
    "spss": (lambda: b"$FL2@(#) IBM SPSS", "SPSS"),
    "page": (lambda: b"<!DOCTYPE html>\n<p>Not found", "web page"),
    "json": (lambda: b'[{"a": 1, "b": 2},\n{"a": 3, "b', "JSON is cut off or damaged in line 2"),
    "cut gzip": (lambda: gzip.compress(TEXT.encode())[:-9], "cut off"),
    "cut xlsx": (lambda: xlsx({"A": [[1]]})[:-200], "cut off"),
    "cut xls": (lambda: xls({"A": [[1]]})[:1500], "cut off"),
    "cut parquet": (lambda: CLEAN.to_parquet()[:-20], "cut off"),
    "two files": (lambda: zipped({"a.csv": TEXT, "b.csv": TEXT}), "“a.csv” and “b.csv”"),
    "no file": (lambda: "nowhere.csv", "no file “nowhere.csv”"),
    "folder": (lambda: ".", "cannot be opened"),
    "address": (lambda: "file:///table.csv", "never fetched"),
    "frame": (lambda: CLEAN, "not a DataFrame"),
}


@pytest.mark.parametrize(("make", "cause"), REFUSALS.values(), ids=REFUSALS)
def test_a_refusal_names_its_cause(make, cause):
    with pytest.raises(bc.InputError, match=cause):
        bc.read_table(make())


@pytest.mark.parametrize(
    "option",
    [
        {"separator": ", "},
        {"decimal": ";"},
        {"encoding": "klingon"},
        {"encoding": "zip"},
        {"header_row": -1},
        {"first_row": 0},
        {"last_row": 2.5},
        {"skip_rows": 3},
        {"skip_rows": [0]},
        {"sheet": 1.5},
        {"day_first": "yes"},
        {"keep_codes": "yes"},
        {"missing": [None]},
        {"missing": {"a": [1]}},
        {"ordered": ["a", "b"]},
        {"as_text": "a"},
        {"identifiers": -1},
    ],
)
def test_a_bad_option_is_named(option):
    with pytest.raises(bc.InputError, match=f"^{next(iter(option))} "):
        bc.read_table(TEXT, **option)


def test_the_limits_are_well_above_the_largest_tables_promised():
    limits.check_shape(2_000_000, 20)
    limits.check_shape(2_000, 20_000)
    limits.check_size(2 * 20_000_000 * len("-0.12345678901234567,"))


@pytest.mark.parametrize(
    "make",
    [
        lambda: b"1,2\n" * 30_000,
        lambda: gzip.compress(bytes(200_000)),
        lambda: zipped({"a.csv": bytes(200_000)}),
        lambda: zipped({"xl/workbook.xml": bytes(200_000)}),
        lambda: pd.DataFrame({"a": ["x" * 1000] * 200}).to_parquet(),
    ],
)
def test_the_limit_on_unpacked_size(make, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 100_000)
    monkeypatch.setattr(limits, "MAX_WORKBOOK_BYTES", 100_000)
    with pytest.raises(bc.InputError, match="unpacked size is over the limit"):
        bc.read_table(make())


@pytest.mark.parametrize(
    "make",
    [
        lambda: b"1,2,3\n" * 40,
        lambda: b"1 2\n" * 40 + b"1 " * 50,
        lambda: xlsx({"A": [[1, 2, 3]] * 40}),
        lambda: pd.DataFrame(np.ones((40, 3)), columns=list("abc")).to_parquet(),
    ],
)
def test_the_limit_on_cells(make, monkeypatch):
    monkeypatch.setattr(limits, "MAX_CELLS", 100)
    with pytest.raises(bc.InputError, match="the limit is 100 cells"):
        bc.read_table(make())


def test_the_limits_on_columns_and_lines():
    with pytest.raises(bc.InputError, match="100,001 columns"):
        bc.read_table(("1," * 100_000 + "1\n") * 2)
    with pytest.raises(bc.InputError, match="line is longer"):
        bc.read_table(b"a" * 10_000_001)


def test_a_stray_cell_in_a_far_corner_is_refused_without_harm():
    data = xlsx({"A": [["a"], [1]]}, lambda book: book["A"].cell(1_048_576, 16_384, "x"))
    with pytest.raises(bc.InputError, match="delete the stray cells"):
        bc.read_table(data)
