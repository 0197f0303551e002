"""Each way of laying out one small table gives that table, and says what was skipped."""

import io

import pandas as pd
import pytest

import beast_core as bc

ROWS = [
    ("Ann", 1.5, 12),
    ("Bob", -2.25, 7),
    ("Cy", 0.5, 31),
    ("Di", 4.75, 18),
    ("Ed", 3.5, 2),
    ("Flo", 6.25, 25),
]
CLEAN = pd.DataFrame(ROWS, columns=["name", "x", "y"])
HEADER = "name,x,y\n"
BODY = "".join(f"{name},{x},{y}\n" for name, x, y in ROWS)
TEXT = HEADER + BODY


def read(text, **options):
    return bc.read_table(io.StringIO(text), **options)


def inserted(line):
    return TEXT.replace("Di,", f"{line}\nDi,")


LAYOUTS = {
    "semicolons": (TEXT.replace(",", ";"), "semicolons"),
    "tabs": (TEXT.replace(",", "\t"), "tabs"),
    "pipes": (TEXT.replace(",", "|"), "pipes"),
    "spaces": (TEXT.replace(",", " "), "spaces"),
    "aligned": (CLEAN.to_string(index=False), "spaces"),
    "tabs and spaces": (TEXT.replace(",", "\t", 5).replace(",", "  "), "spaces"),
    "runs of tabs": (TEXT.replace(",", "\t").replace("Di\t", "Di\t\t"), "spaces"),
    "decimal commas": (TEXT.replace(",", ";").replace(".", ","), "comma as the decimal"),
    "spaces, decimal commas": (TEXT.replace(",", " ").replace(".", ","), "comma as the decimal"),
    "sep line": ("sep=:\n" + TEXT.replace(",", ":"), "separated by “:”"),
    "title": ("Trial 7, second run\n\n" + TEXT, "line 1 above the table: “Trial 7 second run”"),
    "padded title": ("Trial 7,,\n,,\n" + TEXT, "line 1 above"),
    "title of three words": ("My best trial\n" + TEXT.replace(",", " "), "line 1 above"),
    "settings": ("Device,X1\nRate,50\nGain,2\nRuns,6\n\n" + TEXT, "lines 1 to 4 above"),
    "settings without a gap": ("Device,X1\nRate,50\nGain,2\n" + TEXT, "lines 1 to 3 above"),
    "comments": ('# a "quote, and, more, commas\n#\n' + TEXT, "2 lines of # comments"),
    "commented header": ("# made today\n# " + TEXT, "Line 2 starts with #"),
    "commented header, spaces": ("# " + TEXT.replace(",", " "), "Line 1 starts with #"),
    "inner comment": (inserted("# recalibrated, at, 5, pm"), "# comments in line 5"),
    "units": (HEADER + ",mm,kg\n" + BODY, "line 2 under the header"),
    "units of every column": (HEADER + "[-],[mm],[kg]\n" + BODY, "line 2 under the header"),
    "no units": (HEADER + ",-,-\n" + BODY, "line 2 under the header"),
    "descriptions": (HEADER + "Who?,How far?,How many?\n" + BODY, "line 2 under the header"),
    "group names": (",Measures,\n" + TEXT, "line 1 above"),
    "repeated group names": ("Who,Measures,Measures\n" + TEXT, "line 1 above"),
    "footnotes": (TEXT + "\nSource: a survey, 2020\n* estimated\n", "lines 9 and 10 below"),
    "padded footnote": (TEXT + "Source: a survey,,\n", "line 8 below"),
    "footnote without a line end": (TEXT + "Exported by a program", "line 8 below"),
    "row count": (TEXT + "\nRows,6\n", "line 9 below"),
    "total": (TEXT + "Total,14.25,95\n", "line 8 below the data, as totals"),
    "summaries": (TEXT + "\nMean,2.4,15.8\nSD,3.1,11\n", "lines 9 and 10 below the data, as tot"),
    "total without a label": (TEXT + ",,95\n", "as totals"),
    "empty rows": (inserted("\n,,\n  "), "3 empty rows: lines 5 to 7"),
    "empty columns": (TEXT.replace(",", ",,"), "2 empty columns"),
    "empty first column": ("".join(f",{s}\n" for s in TEXT.split()), "1 empty column"),
    "named empty column": ("name,x,y,z\n" + BODY.replace("\n", ",\n"), "without values: “z”"),
    "separator ends each row": (HEADER + BODY.replace("\n", ",\n"), "1 empty column"),
    "repeated header": (inserted("name,x,y"), "repeated header in line 5"),
    "second table": (TEXT + "\nOther\nsite,low,high\nA,1,2\nB,3,4\n", "header row to 10"),
    "row numbers": (CLEAN.to_csv(), "numbers the rows"),
    "printed by pandas": (CLEAN.to_string(), "numbers the rows"),
    "each line in quotes": ("".join(f'"{s}"\n' for s in TEXT.split()), "one quoted field"),
    "markdown": (
        "".join(f"| {s} |\n" for s in (HEADER + "---,---:,---:\n" + BODY).split()).replace(
            ",", " | "
        ),
        "line 2 under the header",
    ),
    "code fence": (f"```csv\n{TEXT}```\n", "line 9 below"),
}


@pytest.mark.parametrize(("text", "note"), LAYOUTS.values(), ids=LAYOUTS)
def test_a_layout_gives_the_clean_table_and_a_note(text, note):
    table = read(text)
    pd.testing.assert_frame_equal(table.frame, CLEAN)
    assert note in " ".join(table.notes)


@pytest.mark.parametrize(
    "text",
    [
        TEXT,
        TEXT.rstrip(),
        TEXT + "\n\n,,\n",
        TEXT.replace("\n", "\r\n"),
        TEXT.replace("\n", "\r"),
        TEXT.replace("\n", "\r\r\n"),
        TEXT.replace(",", " , "),
        TEXT.replace("Bob,-2.25", '"Bob", "-2.25"'),
        CLEAN.to_csv(index=False, quoting=1),
    ],
)
def test_a_clean_file_has_no_notes(text):
    table = read(text)
    pd.testing.assert_frame_equal(table.frame, CLEAN)
    assert table.notes == ()


@pytest.mark.parametrize(
    "first", ["Ann,1.5,12", "Ann,?,12", "Ann,NA,NA", "Ann,,12", "Ann,<0.1,12", "#1,1.5,12"]
)
def test_a_file_without_a_header_keeps_its_first_row(first):
    table = read(BODY.replace("Ann,1.5,12", first))
    assert list(table.frame) == ["column 1", "column 2", "column 3"]
    assert len(table.frame) == 6
    assert "no header" in " ".join(table.notes)


@pytest.mark.parametrize(
    "names",
    [
        "name,2019,2020",
        "name,x,2020",
        "name,2020-01-01,2020-02-01",
        "name,5mg,10mg",
        "sample,0.5,2",
        "#,x,y",
    ],
)
def test_names_may_look_like_values(names):
    assert list(read(f"{names}\n{BODY}").frame) == names.split(",")


def test_wavelengths_and_default_names_are_headers():
    body = "".join(f"0.{k}1,0.{9 - k},0.5{k},0.2\n" for k in range(8))
    for names in ("400.5,410.5,420.5,430.5", "0,1,2,3"):
        assert list(read(f"{names}\n{body}").frame) == names.split(",")
    assert len(read("1,2,3\n4,5,6\n7,8,9\n").frame) == 3


@pytest.mark.parametrize(
    "row", ["Al,NA,NA", "Al,ND,<LOD", "Al,,", "Al,absent,absent", "#7,1,2", "Max,1,2"]
)
@pytest.mark.parametrize("position", [0, 1, 3, 6])
def test_an_odd_row_of_data_is_kept(row, position):
    lines = BODY.split()
    lines.insert(position, row)
    frame = read(HEADER + "\n".join(lines) + "\n").frame
    assert list(frame) == ["name", "x", "y"]
    assert list(frame["name"]) == [line.split(",")[0] for line in lines]


def test_the_header_row_can_be_set():
    assert list(read("1,2\n3,4\n5,6\n", header_row=1).frame) == ["1", "2"]
    assert list(read("a,b\n\nc,d\n5,6\n", header_row=3).frame) == ["c", "d"]
    assert list(read("a,b\nc,d\n", header_row=0).frame["column 1"]) == ["a", "c"]
    second = read(LAYOUTS["second table"][0], header_row=10).frame
    assert second.to_dict("list") == {"site": ["A", "B"], "low": [1, 3], "high": [2, 4]}
    with pytest.raises(bc.InputError, match="past the end"):
        read(TEXT, header_row=40)


def test_a_long_preamble():
    table = read("".join(f"!key {k}\n" for k in range(300)) + HEADER + BODY * 60)
    assert table.frame.shape == (360, 3)
    assert "lines 1 to 300 above" in table.notes[0]


def test_a_timestamp_between_spaces_has_one_name():
    frame = read("when x\n2020-01-02 10:00 1.5\n2020-01-02 11:00 0.5\n").frame
    assert list(frame.iloc[0]) == [pd.Timestamp("2020-01-02 10:00"), 1.5]


def test_two_narrow_columns_under_settings():
    table = read("Device,X1\nRate,50\nOperator,Ann\ntime,signal\n0,1.5\n1,2.5\n2,0.5\n3,4\n")
    assert table.frame.to_dict("list") == {"time": [0, 1, 2, 3], "signal": [1.5, 2.5, 0.5, 4]}


@pytest.mark.parametrize("header", ['"x" "y"', '"" "x" "y"'])
def test_row_names_from_r(header):
    frame = read(f'{header}\n"Mazda RX4" 21 6\n"Fiat 128" 32.4 4\n"Valiant" 18.1 6\n').frame
    assert list(frame) == ["row name", "x", "y"]
    assert list(frame.iloc[1]) == ["Fiat 128", 32.4, 4]


def test_names_become_distinct_and_tidy():
    table = read('" a  b ",x,x,,x (2),"two\nlines"\n1,2,3,4,5,6\n9,8,7,6,5,4\n')
    assert list(table.frame) == ["a b", "x", "x (3)", "column 4", "x (2)", "two lines"]
    assert len(table.notes) == 2


@pytest.mark.parametrize("header", ["id,A,,B,\n,mean,sd,mean,sd", ",A,,B,\nid,mean,sd,mean,sd"])
def test_two_rows_of_names_are_joined(header):
    frame = read(f"{header}\n1,2,3,4,5\n6,5,7,1,2\n3,3,9,1,0\n").frame
    assert list(frame) == ["id", "A mean", "A sd", "B mean", "B sd"]


def test_aligned_columns_may_have_blanks_and_spaces():
    frame = read(
        "city          low temp   high\n"
        "New York           1.5     12\n"
        "Boston                      7\n"
        "Salt Lake City     0.5\n"
        "Rome               4.5     18\n"
        "Los Angeles                21\n"
    ).frame
    assert list(frame) == ["city", "low temp", "high"]
    assert frame.fillna(0).to_numpy().tolist() == [
        ["New York", 1.5, 12],
        ["Boston", 0, 7],
        ["Salt Lake City", 0.5, 0],
        ["Rome", 4.5, 18],
        ["Los Angeles", 0, 21],
    ]


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("x\n1\n2\n3\n", [1, 2, 3]),
        ("1.5\n2\n3\n", [1.5, 2, 3]),
        ("body mass\n1,5\n2,25\n3,5\n", [1.5, 2.25, 3.5]),
        ("city\nNew York\nRome\nOslo\n", ["New York", "Rome", "Oslo"]),
        ("when\n2020-01-02 10:00\n", [pd.Timestamp("2020-01-02 10:00")]),
    ],
)
def test_one_column(text, values):
    assert read(text).frame.to_numpy().tolist() == [[value] for value in values]


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ('"Di, ""the"" boss"', 'Di, "the" boss'),
        ('"Di\nand Jo"', "Di\nand Jo"),
        ('"Di \\"D\\", Jr"', 'Di "D", Jr'),
        ("Di 5'9\"", "Di 5'9\""),
        ('"Di', '"Di'),
        ("Di;Jo|Al\tEm", "Di;Jo|Al\tEm"),
    ],
)
def test_awkward_text_stays_in_its_cell(written, meant):
    frame = read(TEXT.replace("Di", written)).frame
    pd.testing.assert_frame_equal(frame, CLEAN.replace({"name": {"Di": meant}}))


def test_two_stray_quotes_do_not_swallow_the_rows_between_them():
    table = read(TEXT.replace("Bob", '"Bob').replace("Ed", 'Ed"'))
    assert list(table.frame["y"]) == list(CLEAN["y"])
    assert "quote without a partner" in table.notes[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (TEXT.replace("Di,", "Di, Jr,"), "Line 5 has 4 fields where 3 are expected"),
        (TEXT.replace("Di,4.75", "Di").replace(",", " "), "Line 5 has 2 fields"),
        ("x,y\n1,2,5\n1,3,5\n2,4,5\n", "not row names"),
        (TEXT[:-7], "cut off: its last line, 7, stops after 2 of 3"),
        (TEXT + '"Gu', "cut off: it ends inside quotes"),
        (HEADER, "no rows of data"),
        (",,\n,,\n", "empty"),
        ("# only\n# comments\n", "only comments"),
    ],
)
def test_rows_that_do_not_line_up_are_refused(text, cause):
    with pytest.raises(bc.InputError, match=cause):
        read(text)


def test_short_rows_are_padded_with_a_note():
    table = read(TEXT.replace("4.75,18", "4.75"))
    assert list(table.frame["y"].isna()) == [False, False, False, True, False, False]
    assert "Too few fields in line 5" in table.notes[0]


def test_a_total_among_the_rows_stays_with_a_warning():
    table = read(inserted("Total,1,50") + "Total,2,45\n")
    assert len(table.frame) == 8
    assert "Kept lines 5 and 9, which may sum up others: “Total 1 50”" in table.notes[0]


GENES = "gene\t{}\ts1\ts2\ts3\nTP53\t{}\t1.5\t2\t0.5\nMYC\t{}\t4.5\tNA\t6.5\nMYC\t{}\t7\t8.5\t9.5\n"


@pytest.mark.parametrize(
    "second",
    [
        ("Entrez_Gene_Id", 7157, 4609, ""),
        ("number", 7157, 4609, 17),
        ("description", "tumour protein", "oncogene", "oncogene"),
    ],
)
def test_transposing_sets_identifiers_aside(second):
    table = read(GENES.format(*second), transpose=True)
    assert table.frame.fillna(-1).to_dict("list") == {
        "row name": ["s1", "s2", "s3"],
        "TP53": [1.5, 2, 0.5],
        "MYC": [4.5, -1, 6.5],
        "MYC (2)": [7, 8.5, 9.5],
    }
    assert f"Set aside as identifiers: “{second[0]}”" in " ".join(table.notes)


def test_transposing_counts_and_mixed_rows():
    counts = "id,a,b,c\n7157,10,0,3\n4609,25,7,1\n17,4,9,12\n"
    assert list(read(counts, transpose=True).frame["4609"]) == [25, 7, 1]
    assert list(read(counts, transpose=True, identifiers=2).frame["4609"]) == [7, 1]
    mixed = read("what,a,b,c\nsex,f,m,f\nage,31,45,27\nmass,60.5,80,55\n", transpose=True).frame
    assert list(mixed.iloc[1]) == ["b", "m", 45, 80]
    bare = read("1.5,2,0.5\n4,1,6\n", transpose=True).frame
    assert bare.to_dict("list") == {"column 1": [1.5, 2, 0.5], "column 2": [4, 1, 6]}
