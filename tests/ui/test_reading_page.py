"""The Data page shows how a file was read, and overrules it."""

import numpy as np
import pandas as pd
import pyreadstat
import pytest

import beast_core as bc
from beast_ui.data.own_file import OwnFile
from beast_ui.dataset import Dataset
from beast_ui.text import literal
from tests.ui.apps import (
    change,
    checked,
    control,
    dataset_of,
    open_page,
    words,
)

LAB = """\
Trial <b>7</b>
sample,mass
P1,1.5
P2,2.5

Group B,late
P3,0.5
Subtotal,9
P4,4.5
P5,3.5
Source: our lab
"""


def page_of(content, name="table"):
    return open_page("data", Dataset.of_file(OwnFile(name, content)))


def frame(app):
    return dataset_of(app).frame


def click(app, label):
    return checked(control(app, label).click().run())


def test_the_lines_are_shown_as_written_and_marked():
    app = page_of(LAB)
    app.session_state["data.tab"] = "Lines of the file"
    shown = checked(app.run()).dataframe[0].value
    assert list(shown["text"]) == LAB.splitlines()
    lines = shown.groupby("role")["line"].agg(list).to_dict()
    data = [3, 4, 7, 9, 10]
    assert lines == {"left out": [1, 5, 11], "header": [2], "doubtful": [6, 8], "data": data}


def test_doubtful_rows_are_dropped_by_a_button_and_brought_back():
    app = click(page_of(LAB), "Drop line 8")
    assert list(frame(app)["sample"]) == ["P1", "P2", "Group B", "P3", "P4", "P5"]
    assert len(frame(change(app, "Dropped rows", []))) == 7
    click(app, "Drop the 2 doubtful lines")
    assert list(frame(app)["mass"]) == [1.5, 2.5, 0.5, 4.5, 3.5]
    scope = {"bc": bc}
    exec(dataset_of(app).code, scope)
    pd.testing.assert_frame_equal(scope["frame"], frame(app))


def test_the_first_and_last_row_can_be_set_and_a_bad_one_keeps_the_table():
    app = page_of(LAB)
    assert control(app, "Last row").placeholder == "Automatic: 10"
    change(change(app, "First row", 4), "Last row", 7)
    assert list(frame(app)["sample"]) == ["P2", "Group B", "P3"]
    assert "The last row, 3, comes before the first row, 4" in words(change(app, "Last row", 3))
    assert len(frame(app)) == 3


def test_an_unmistakable_code_is_missing_until_it_is_kept():
    app = page_of("mass,q\n1.5,Agree\n-9999,Disagree\n2.5,Don't know\n4,Neutral\n")
    assert list(frame(app).count()) == [3, 3]
    assert not [button for button in app.button if button.label.startswith("Make")]
    assert list(frame(click(app, literal("Keep -9999 and Don't know"))).count()) == [4, 4]
    assert "keep_codes=True" in dataset_of(app).code
    assert list(frame(click(app, literal("Make Don't know missing"))).count()) == [4, 3]
    assert list(
        frame(checked(app.toggle("data.option.keep_codes").set_value(False).run())).count()
    ) == [3, 3]
    assert "keep_codes" not in dataset_of(app).code


def test_a_word_is_shown_as_it_was_read(tmp_path):
    pd.DataFrame({"city": ["Z~rich"]}).to_stata(tmp_path / "a.dta", version=114)
    for data in (b"city,n\nZ~rich,1\n", (tmp_path / "a.dta").read_bytes()):
        app = page_of(data.replace(b"Z~rich", "Zürich".encode("mac_roman")))
        assert "A word as it was read: “ZŸrich”" in words(app)
        assert "A word as it was read: “Zürich”" in words(change(app, "Encoding", "mac_roman"))


def test_a_dropped_row_must_be_a_number():
    app = change(page_of(LAB), "Dropped rows", ["six"])
    assert "“six” is not a line's number" in words(app)
    assert len(frame(app)) == 7


def test_each_sheet_keeps_its_own_options(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "book.xlsx") as book:
        for sheet in "AB":
            cells = pd.DataFrame({"x": ["8,763", "1,250", "7"], "y": [1, 2, 3]})
            cells.to_excel(book, sheet_name=sheet, index=False)
    app = page_of(path.read_bytes(), "book.xlsx")
    change(change(app, "Decimal mark", ","), "Missing codes", ["7"])
    assert list(frame(app)["x"].dropna()) == [8.763, 1.25]
    assert list(frame(change(app, "Sheet", "B"))["x"]) == [8763, 1250, 7]
    assert control(app, "Decimal mark").value is None
    assert list(frame(change(app, "Sheet", "A"))["x"].dropna()) == [8.763, 1.25]


def test_dates_where_a_day_has_no_midnight_and_long_durations():
    table = pd.DataFrame(
        {
            "at": pd.DatetimeIndex(["2022-09-11 12:00"] * 3, tz="America/Santiago"),
            "took": pd.to_timedelta(["36:30:00", None, "-00:00:01.5"]),
        }
    )
    shown = page_of(table.to_parquet()).dataframe[0].value
    assert shown["at"].iloc[0] == pd.Timestamp("2022-09-11 12:00")
    assert list(shown["took"].dropna()) == ["36:30:00", "−0:00:01.5"]


def test_variable_labels_are_shown_and_a_damaged_file_keeps_the_table(tmp_path):
    path = tmp_path / "survey.sav"
    pyreadstat.write_sav(pd.DataFrame({"q1": [1, 2, 4]}), str(path), column_labels=["Your age"])
    app = page_of(path.read_bytes())
    assert list(app.dataframe[-1].value["Label"]) == ["Your age"]
    checked(app.file_uploader[0].set_value(("cut.sav", path.read_bytes()[:-9], "text/csv")).run())
    assert "The SPSS file is cut off or damaged" in words(app)
    assert list(frame(app)["q1"]) == [1, 2, 4]


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("x\n1\n2\n3\n99\n", "add it to the missing codes"),
        ("x\n1\n2\n3\n-999\n", "keep the suspected codes"),
        ("x;y\n1,234;1\n5;2\n", "set the decimal mark"),
        ("x\n01/02/2024\n03/04/2024\n", "set the order of dates"),
        ("x\n" + "1\n2\nlate\n" * 9, "add them to the missing codes"),
    ],
    ids=range(5),
)
def test_notes_speak_of_controls_and_not_of_arguments(text, advice):
    notes = " ".join(Dataset.of_file(OwnFile("table", text)).notes)
    assert advice in notes
    assert "=" not in notes


def test_a_column_is_kept_as_text_until_its_name_goes():
    app = page_of("chromosome,mass\n" + "1,2.5\n2,1.5\n3,4.5\n4,0.5\nX,3.5\n")
    assert frame(app)["chromosome"].count() == 4
    assert list(frame(change(app, "Keep as text", ["chromosome"]))["chromosome"]) == list("1234X")
    assert "as_text=['chromosome']" in dataset_of(app).code
    assert len(frame(change(app, "Header row", 0))) == 6


def test_a_doubtful_row_is_asked_about_only_if_the_verdict_depends_on_it():
    def opened(rows):
        text = "\n".join(["sample,x,y", *rows])
        return open_page("explore", Dataset.of_file(OwnFile("table", text)))

    rows = [f"P{k},{k * 7 % 20},{k % 9}" for k in range(20)]
    app = opened([*rows[:9], "Subtotal,72,36", *rows[9:]])
    assert dataset_of(app).table.doubtful_rows == (11,)
    assert words(app).startswith("There is no evidence")
    assert "left out" not in words(app)
    rows = []
    for k, block in enumerate(np.random.default_rng(0).integers(10, 99, (30, 4, 2))):
        rows += [f"P{k}{j},{x},{y}" for j, (x, y) in enumerate(block)]
        rows.append("Subtotal,{},{}".format(*block.sum(axis=0)))
    app = opened(rows)
    assert words(app).startswith("Should lines 6, 11")
    assert words(checked(control(app, "Yes").click().run())).startswith("There is no evidence")
