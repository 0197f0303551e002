"""The Data page, the uploader, and the code that rebuilds a table."""

import pandas as pd
import pytest

import beast_core as bc
from beast_core.report import columns_table
from beast_core.steps import Filter
from beast_ui.data.own_file import OwnFile
from beast_ui.dataset import Dataset
from tests.ui.apps import (
    ODD_NAMES,
    change,
    checked,
    dataset_of,
    open_page,
    words,
)

TRIAL = "Trial 7\ndose;mass;site;day;at;took;who\n" + "".join(
    f"{k},5;{-200 if k in (3, 4) else 20 + k};{'ABC'[k % 3]};{k + 1:02}.01.2024;{k}:30;"
    f"{3 * k}:00:00;p{k}\n"
    for k in range(20)
)


def upload(app, name, content):
    data = content.encode() if isinstance(content, str) else content
    return checked(app.file_uploader[0].set_value((name, data, "text/csv")).run())


def click(app, label):
    return checked(next(b for b in app.button if label in b.label.replace("\\", "")).click().run())


def dataset(app):
    return dataset_of(app)


def assert_code_rebuilds(made):
    scope = {"bc": bc}
    exec(made.code, scope)
    pd.testing.assert_frame_equal(scope["frame"], made.frame)


@pytest.fixture
def trial(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "it's.csv").write_text(TRIAL)
    return upload(open_page("data"), "it's.csv", TRIAL)


def test_the_page_shows_the_table_its_notes_and_its_columns(trial):
    assert "Skipped line 1 above the table: “Trial 7”." in words(trial)
    rows, columns = (element.value for element in trial.dataframe)
    assert list(rows["dose"][:2]) == [0.5, 1.5]
    types = ["Number", "Number", "Category", "Date", "Time", "Duration", "Text"]
    assert list(columns["Type"]) == types
    assert [sum(counts) for counts in columns["Histogram"][:6]] == [20] * 6


def test_a_columns_summary():
    frame = pd.DataFrame({"x": [1, 1, 3, 4, None], "y": [float("inf"), -1e308, 1e308, 0, 0]})
    x, y = columns_table(frame[["x", "y"]]).to_dict("records")
    assert (x["Missing"], x["Ties"], x["Histogram"]) == (1, 50, [2, 0, 1, 1])
    assert (y["Highest"], sum(y["Histogram"])) == ("∞", 4)


def test_one_click_makes_a_code_missing_and_the_list_undoes_it(trial):
    click(trial, "Make -200 missing")
    assert list(trial.dataframe[1].value["Missing"][:2]) == [0, 2]
    assert_code_rebuilds(dataset(trial))
    change(trial, "Missing codes", [])
    assert dataset(trial).frame["mass"].min() == -200


def test_each_guess_can_be_overridden():
    app = upload(
        open_page("data"), "a.csv", "é;b\n1,234;01/02/2024\n5;03/04/2024\n".encode("cp1252")
    )
    assert list(dataset(app).frame.iloc[0]) == [1.234, pd.Timestamp("2024-02-01")]
    change(change(app, "Decimal mark", "."), "Order of dates", False)
    assert list(dataset(app).frame.iloc[0]) == [1234, pd.Timestamp("2024-01-02")]
    assert dataset(change(app, "Encoding", "cp1251")).columns == ["й", "b"]
    assert dataset(change(app, "Header row", 0)).columns == ["column 1", "column 2"]
    assert dataset(change(app, "Separator", "|")).frame.shape == (3, 1)
    upload(app, "genes.csv", "gene,a,b\nTP53,1,2\nMYC,4,3\n")
    assert dataset(app).file.options == {}
    checked(app.toggle[0].set_value(True).run())
    assert dataset(app).columns == ["row name", "TP53", "MYC"]
    assert len(dataset(change(app, "Identifier columns", 2)).frame) == 1


def test_another_sheet_has_its_own_header(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "book.xlsx") as book:
        pd.DataFrame({"a": [1, 5], "b": [3, 2]}).to_excel(book, index=False, startrow=2)
        pd.DataFrame({"c": [7]}).to_excel(book, sheet_name="$x$", index=False)
    file = OwnFile("book.xlsx", path.read_bytes(), {"header_row": 3})
    app = change(open_page("data", Dataset.of_file(file)), "Sheet", "$x$")
    assert dataset(app).frame.to_dict("list") == {"c": [7]}


def test_odd_names_stay_text_in_the_code_and_on_the_page():
    text = pd.DataFrame([ODD_NAMES, ODD_NAMES[::-1]], columns=ODD_NAMES).assign(n=[1, 2]).to_csv()
    made = Dataset.of_file(OwnFile("Pasted text", text, {"missing": ["'); 1/0 #"]}))
    for name in ODD_NAMES:
        assert_code_rebuilds(filtered := made.prepared(Filter(name, values=[name])))
    app = open_page("data", filtered)
    assert list(app.dataframe[0].value) == [*ODD_NAMES, "n"]


@pytest.mark.parametrize("page", ["explore", "data"])
def test_a_failed_upload_keeps_the_table(page):
    app = upload(open_page(page), "good.csv", TRIAL)
    before = dataset(app)
    upload(app, "bad.pdf", b"%PDF-1.7")
    assert "“bad.pdf” could not be read. This is a PDF" in words(app)
    assert dataset(app) is before
    assert not click(app, "Dismiss").error


def test_options_can_rescue_a_file_that_failed():
    app = upload(open_page("data"), "a.txt", "a:b\n1,5:2\n3:4,5,6\n7,5:1\n2,5:4\n")
    assert app.error
    assert dataset(change(app, "Separator", ":")).columns == ["a", "b"]
    assert not app.error


def test_another_sheet_can_rescue_a_workbook(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "book.xlsx") as book:
        pd.DataFrame(columns=list("abc")).to_excel(book, sheet_name="Form", index=False)
        pd.DataFrame({"d": [7]}).to_excel(book, sheet_name="Data", index=False)
    app = upload(open_page("data"), "book.xlsx", path.read_bytes())
    assert "This was sheet “Form”, of “Form” and “Data”." in words(app)
    assert dataset(checked(app.sidebar.text_input[0].set_value("Data").run())).columns == ["d"]


def test_pasted_text_is_a_table_and_never_a_path(tmp_path):
    (path := tmp_path / "private.csv").write_text("secret,b\n1,2\n")
    app = open_page("data")
    app.text_area[0].set_value(str(path))
    assert "no rows of data" in words(click(app, "Read the text"))
    app.text_area[0].set_value("a\tb\n1\t2\n5\t3")
    assert dataset(click(app, "Read the text")).frame.to_dict("list") == {"a": [1, 5], "b": [2, 3]}
    assert_code_rebuilds(dataset(app))


def test_a_wide_table_is_shown_in_pages():
    frame = pd.DataFrame({f"gene {k}": [k, 1.5] for k in range(500)})
    app = open_page("data", Dataset("wide.csv", frame, ""))
    assert list(change(app, "Columns shown", 480).dataframe[0].value) == list(frame)[480:]
    checked(app.main.text_input[0].set_value("GENE 499").run())
    assert list(app.dataframe[1].value["Column"]) == ["gene 499"]
    assert "No column has that" in words(checked(app.main.text_input[0].set_value("?").run()))
