"""A row that fits the columns is data, a doubt is named, and the options overrule every guess."""

import pandas as pd
import pytest

import beast_core as bc
from tests.core.reading.test_layout import BODY, CLEAN, HEADER, ROWS, TEXT, inserted, read

DOUBTS = {
    "failed reading after a gap": (inserted("\nAl,error,broken"), 6, "with words but no values"),
    "section label": (inserted("\nGroup B,,"), 6, "with words but no values"),
    "short section label": (inserted("Group B"), 5, "with words but no values"),
    "failed first reading": (HEADER + "Al,error,broken\n" + BODY, 2, "with words but no values"),
    "subtotal": (inserted("Summe,-0.25,50"), 5, "which may sum up others"),
    "named subtotal": (inserted("North total,-0.25,50"), 5, "which may sum up others"),
    "total that is none": (TEXT + "Total,3,4\n", 8, "which may sum up others"),
    "Max": (TEXT + "Max,6.25,31\n", 8, "which may sum up others"),
    "last row after a gap": (TEXT + "\nAl,1,error\n", 9, "set apart below the other rows"),
}


@pytest.mark.parametrize(("text", "line", "why"), DOUBTS.values(), ids=DOUBTS)
def test_a_doubtful_row_is_kept_and_named_until_it_is_dropped(text, line, why):
    table = read(text)
    assert (len(table.frame), table.doubtful_rows) == (7, (line,))
    assert f"Kept line {line}, {why}" in " ".join(table.notes)
    again = read(text, skip_rows=table.doubtful_rows)
    pd.testing.assert_frame_equal(again.frame, CLEAN)
    assert again.doubtful_rows == ()
    assert f"Left out line {line}, as you chose." in again.notes


def test_section_labels_need_no_gap_among_coded_rows():
    table = read("sample,mass\nGroup A,\nP1,1.5\nP2,2.5\nP3,\nGroup B,\nP4,0.5\nP5,3.5\n")
    assert (len(table.frame), table.doubtful_rows) == (7, (2, 6))


def test_a_failed_first_reading_without_a_label_is_no_row_of_units():
    table = read("a,b\nerror,error\n" + "".join(f"{k}.5,{k % 4}\n" for k in range(12)))
    assert (len(table.frame), table.doubtful_rows) == (13, (2,))


def test_a_sum_needs_a_label_to_be_dropped():
    table = read("a,b\n" + "".join(f"{x},{y}\n" for _, x, y in ROWS) + "14.25,95\n")
    assert (len(table.frame), table.doubtful_rows) == (7, (8,))
    assert list(read(TEXT + "Max,1,5\nTotal,15.25,100\n").frame["name"])[-1] == "Max"


@pytest.mark.parametrize("between", ["\nYearly figures\n", "Yearly figures,,\n"])
def test_the_same_header_under_a_title_begins_another_table(between):
    text = TEXT + between + HEADER + "All,20,300\nOdd,30,100\n"
    last = text.count("\n")
    table = read(text)
    pd.testing.assert_frame_equal(table.frame, CLEAN)
    assert (
        f"header row to {last - 2}. If it continues this one, set the last row to {last}."
        in (table.notes[0])
    )
    assert list(read(text, header_row=last - 2).frame["x"]) == [20, 30]
    assert list(read(text, first_row=last - 1).frame["x"]) == [20, 30]
    assert list(read(text, last_row=last).frame["x"].dropna()) == [*CLEAN["x"], 20, 30]


@pytest.mark.parametrize(
    "above",
    [
        "!title,control,treated\n!taxon,9606,9606\n" + "!note,some words,some words\n" * 70,
        "".join(f"Setting {k},{k}\n" for k in range(70)),
        "".join(f"Setting {k}: on\n" for k in range(70)),
        "Export,Line B,Shift 2\n",
    ],
    ids=range(4),
)
@pytest.mark.parametrize("copies", [1, 30])
def test_metadata_and_titles_are_not_data(above, copies):
    frame = read(above + HEADER + BODY * copies).frame
    pd.testing.assert_frame_equal(frame, pd.concat([CLEAN] * copies, ignore_index=True))


def test_ragged_lines_above_a_table_without_names():
    frame = read("PLACE,Sampleton,52.1\nDESIGN,1,2,3,4,5,6\n" + "2001,1,1,5.1,87\n" * 6).frame
    assert frame.shape == (6, 5)


def test_lines_padded_with_another_separator():
    table = read(TEXT.replace("\n", ";;\n") + ",,;;\n")
    pd.testing.assert_frame_equal(table.frame, CLEAN)
    assert table.notes == ("Removed the semicolons that pad the ends of lines.",)


ANSWERS = "1,Yes,No\n2,No,No\n3,Yes,Yes\n4,No,Yes\n"


@pytest.mark.parametrize("second", [",Response,Response", ",Antwort,Antwort"])
def test_a_second_header_over_answers(second):
    assert list(read(f"id,Cycle?,Swim?\n{second}\n{ANSWERS}").frame["id"]) == [1, 2, 3, 4]


def test_an_answer_without_a_number_stays():
    assert len(read(f"id,Cycle?,Swim?\n,Yes,No\n{ANSWERS}").frame) == 5
    assert read("Cycle?,Swim?\nAnswer,Answer\n" + "Yes,No\nNo,Yes\n" * 2).doubtful_rows == (2,)


def test_a_second_header_names_tick_boxes():
    frame = read("id,Which?,,Age\n,Car,Bus,Response\n1,Car,,18\n2,,Bus,30\n3,Car,Bus,44\n").frame
    assert list(frame) == ["id", "Car", "Bus", "Age"]
    assert list(frame.iloc[1]) == [2, False, True, 30]


@pytest.mark.parametrize(
    "text",
    [
        "Dear all, here are the data that you asked for.\nThey were collected in 2020.\n"
        "Please tell me, if you can, what you think of them.\n",
        "The first batch went well, and we kept it.\nThe second batch went off, so we did not.\n",
    ],
)
def test_prose_is_no_table(text):
    with pytest.raises(bc.InputError, match="looks like prose"):
        read(text)
    assert len(read(text, separator="\t", header_row=0).frame) == text.count("\n")


def test_the_first_and_last_row_overrule_the_guesses():
    text = HEADER + ",mm,kg\n" + BODY + "Total,14.25,95\n"
    assert [read(text).settings[name] for name in ("first_row", "last_row")] == [3, 8]
    assert len(read(text, first_row=2, last_row=9).frame) == 8
    assert list(read(text, first_row=5, last_row=6).frame["name"]) == ["Cy", "Di"]
    assert list(read("#1,2\n#2,4\n", first_row=1).frame["column 2"]) == [2, 4]
    assert len(read("x,y\n1,2\n#3,4\n5,6\n", first_row=2, last_row=4).frame) == 3
    pd.testing.assert_frame_equal(read(inserted("1,2,3,4"), skip_rows=[5]).frame, CLEAN)
    pd.testing.assert_frame_equal(read(TEXT + "Gu,1", last_row=7).frame, CLEAN)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"first_row": 5, "last_row": 4}, "last row, 4, comes before the first row, 5"),
        ({"first_row": 2, "header_row": 2}, "first row, 2, must come after the header row"),
        ({"first_row": 99}, "No row of data is left"),
        ({"skip_rows": range(2, 8)}, "No row of data is left"),
    ],
)
def test_rows_that_cannot_be_chosen(options, cause):
    with pytest.raises(bc.InputError, match=cause):
        read(TEXT, **options)


def test_each_line_is_shown_as_written_with_its_role():
    lines = {
        "# made today": "left out",
        "name, x": "header",
        '"Ann': "data",
        'Lee", 1': "data",
        "": "left out",
        "Group B,": "doubtful",
        "Bob,2": "data",
        "Cy,3": "data",
        "Source: a survey": "left out",
    }
    shown = read("\r\n".join(lines) + "\r\n").lines
    assert list(shown.index) == list(range(1, 10))
    assert list(zip(shown["text"], shown["role"], strict=True)) == list(lines.items())


def test_a_long_file_shows_its_ends_and_what_is_odd():
    lines = ["name,x", *(f"é{k:030},{k}" for k in range(70_000))]
    lines[40_000] = "Group B,error"
    shown = read("\n".join(lines)).lines
    assert len(shown) < 700
    assert list(shown["text"]) == [lines[number - 1] for number in shown.index]
    assert list(shown["role"][[1, 40_000, 40_001, 70_001]]) == [
        "header",
        "data",
        "doubtful",
        "data",
    ]


def test_other_names_after_a_gap_begin_another_table_without_a_title():
    table = read(TEXT + "\nsite,low,high\nA,1,2\nB,3,4\n")
    pd.testing.assert_frame_equal(table.frame, CLEAN)
    assert "another table, in lines 9 to 11" in table.notes[0]


def test_the_first_row_takes_the_names_just_above_it():
    frame = read("a,b\n1,2\n3,4\n5,6\n\nlow,high\n7,8\n9,1\n", first_row=7).frame
    assert frame.to_dict("list") == {"low": [7, 9], "high": [8, 1]}


def test_words_that_come_again_below_are_no_header():
    frame = read("red,yes\nblue,no\nred,no\nblue,yes\n").frame
    assert list(frame["column 1"]) == ["red", "blue", "red", "blue"]


def test_a_remark_between_spaces_is_skipped_and_named():
    table = read(inserted("lamp was changed here").replace(",", " "))
    pd.testing.assert_frame_equal(table.frame, CLEAN)
    assert "Skipped line 5, with no values" in table.notes[1]


def test_a_footnote_above_the_total_is_skipped():
    table = read(TEXT + "Source: a survey,,\nTotal,14.25,95\n")
    pd.testing.assert_frame_equal(table.frame, CLEAN)
    assert "line 8 below the data, as footnotes" in table.notes[1]
