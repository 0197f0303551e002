"""Tables, their sheets and their versions: nothing goes unless the visitor removes it."""

import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import beast_core as bc
from beast_core import steps
from beast_ui.data import session
from beast_ui.explore.call import Call
from beast_ui.findings import drawing
from beast_ui.findings.report import versions_of
from beast_ui.workspace import desk as desk_module
from tests.ui.apps import (
    accept_offer,
    change,
    checked,
    control,
    dataset_of,
    notice_of,
    open_desk,
    open_page,
    press,
    send,
    set_dataset,
    tab_of,
    table_of,
    view_of,
    words,
    workspace_of,
)
from tests.ui.findings.making import keep

FILTER = steps.Filter("month", values=("July",))
CALL = Call(x=("x",), y=("y",), depth=2, n_resamples=199)


@pytest.fixture(autouse=True)
def no_drawing(monkeypatch):
    monkeypatch.setattr(drawing, "UNASKED_SECONDS", 0)


def frame(seed=0, rows=120):
    x, noise = np.random.default_rng(seed).normal(size=(2, rows)).round(3)
    return pd.DataFrame({"month": np.resize(["June", "July"], rows), "x": x, "y": x + noise})


def csv(table):
    return table.to_csv(index=False)


def workbook(**sheets):
    with pd.ExcelWriter(out := io.BytesIO()) as writer:
        for name, table in sheets.items():
            table.to_excel(writer, sheet_name=name, index=False)
    return out.getvalue()


def prepared(name="a.csv", content=None):
    """The Data page of a table with an option and a step."""
    app = send(open_page("data"), name, content or csv(frame()))
    change(app, "Missing codes", ["-1"])
    set_dataset(app, dataset_of(app).prepared(FILTER))
    return checked(app.run())


def is_prepared(app):
    return (dataset_of(app).steps, dataset_of(app).options.get("missing")) == ((FILTER,), ["-1"])


def on_page(app, name):
    return open_desk(name, tab_of(app).desk)


def test_other_tables_and_the_same_file_again_leave_the_steps():
    app = prepared()
    id = table_of(app).id
    assert is_prepared(change(change(app, "Data", "penguins"), "Data", id))
    assert not dataset_of(send(app, "b.csv", "p,q\n1,2\n3,5\n")).steps
    assert is_prepared(send(app, "renamed.csv", csv(frame())))
    assert table_of(app).id == id


def test_an_example_keeps_its_steps_beside_a_link_to_it():
    app = change(open_page("explore"), "Data", "penguins")
    step = steps.Filter("sex", values=("male",))
    set_dataset(app, dataset_of(app).prepared(step))
    assert dataset_of(change(change(app, "Data", "stars"), "Data", "penguins")).steps == (step,)
    app.query_params.update(data="penguins", depth="2")
    assert (dataset_of(checked(app.run())).steps, view_of(app).call.depth) == ((), 2)
    assert workspace_of(app).table("penguins").steps == (step,)


def test_each_sheet_is_a_table_and_a_new_version_has_them_all():
    app = prepared("a.xlsx", workbook(North=frame(0), South=frame(1)))
    assert not dataset_of(change(app, "Sheet", "South")).steps
    assert is_prepared(change(app, "Sheet", "North"))
    send(app, "a.xlsx", workbook(South=frame(2), North=frame(3)))
    assert is_prepared(app)
    assert dataset_of(app).whole.frame["x"].tolist() == frame(3)["x"].tolist()
    assert control(app, "Data").options[:4] == [
        f"a.xlsx, sheet “{sheet}”, version {k}"
        for sheet, k in (("North", 2), ("South", 2), ("South", 1), ("North", 1))
    ]


def test_a_new_version_takes_over_and_the_old_one_stays():
    app = prepared()
    old = table_of(app)
    assert is_prepared(send(app, "a.csv", csv(frame(1))))
    assert dataset_of(app).whole.frame["x"].tolist() == frame(1)["x"].tolist()
    assert "takes over the reading options and steps" in notice_of(app)
    assert workspace_of(app).table(old.id) is old
    assert not dataset_of(accept_offer(app)).steps
    assert control(app, "Data").options[:2] == ["a.csv (2)", "a.csv"]


def test_another_name_is_asked_about_and_other_columns_are_another_table():
    app = send(prepared(), "b.csv", csv(frame(1)))
    assert not dataset_of(app).steps
    assert is_prepared(accept_offer(app))
    assert control(app, "Data").options[0] == "b.csv, version 2"
    send(app, "b.csv", csv(frame(2).set_axis(["p", "q", "r"], axis="columns")))
    assert (notice_of(app), table_of(app).version) == ("", 1)


def test_a_dropped_line_follows_its_text_and_no_other_line_takes_its_place():
    lines = [*csv(frame(rows=3_000)).splitlines(), "End of file", "Thank you"]
    app = send(open_page("data"), "a.csv", "\n".join(lines))
    change(change(app, "Dropped rows", []), "Last row", 3_001)
    app.session_state["pending"].work.append(
        lambda: session.read_again(skip_rows=[5, 1_500, 2_000])
    )
    checked(app.run())
    lines[1_999] = "June,0.5,0.25"  # corrected, so it must come back
    lines.insert(100, "June,9,9")
    send(app, "a.csv", "\n".join(lines))
    assert dataset_of(app).options == {"skip_rows": [5, 1_501], "last_row": 3_002}
    assert "“Dropped rows” no longer fits" in notice_of(app)


def test_a_code_of_one_column_outlasts_another_header_row():
    rows = "".join(f"{k + 40},{99 if k % 9 == 0 else k % 4 + 1}\n" for k in range(90))
    app = press(send(open_page("data"), "a.csv", f"First,Second\nq1,q2\n{rows}"), "Make 99 missing")
    for header in (2, 1, 2):
        change(change(app, "First row", 3), "Header row", header)
        assert dataset_of(app).frame.isna().sum().tolist() == [0, 10]
    change(change(app, "First row", None), "Header row", None)
    assert "no longer fits" in notice_of(checked(app.toggle[0].set_value(True).run()))
    assert dataset_of(accept_offer(app)).frame.iloc[:, 1].isna().sum() == 10


def test_a_removed_step_or_table_comes_back():
    app = prepared()
    assert not dataset_of(press(app, "Remove")).steps
    assert dataset_of(press(app, "Remove this table")).title == "Brightest stars"
    assert is_prepared(press(press(app, "Undo"), "Undo"))


def test_two_tabs_agree_on_a_table_and_each_keeps_its_link():
    first = on_page(prepared(), "explore")
    second = on_page(first, "explore")
    change(first, "Depth", 2)
    assert control(change(second, "Test", "max_bet"), "Depth").value == 2
    for app, depth in ((first, "1"), (second, "4")):
        app.query_params.update(data="penguins", depth=depth)
        checked(app.run())
    assert [control(checked(app.run()), "Depth").value for app in (first, second)] == [1, 4]


def run_again(new):
    app = keep(on_page(prepared(), "explore"), CALL)
    return press(send(on_page(app, "findings"), "a.csv", csv(new)), "Run again")


def test_a_finding_is_run_again_with_its_own_steps_and_counts_once():
    app = run_again(frame(1, rows=150))
    (finding,) = workspace_of(app).findings
    july = frame(1, rows=150).query("month == 'July'")
    right = bc.beast(july.x, july.y, depth=2, n_resamples=199, rng=0)
    assert (finding.result.statistic, finding.result.n) == (pytest.approx(right.statistic), 75)
    assert versions_of(finding).set_index("Figure").loc["Rows used"].tolist() == ["60", "75"]
    assert "a.csv, version 2. Step 1. Kept the 75 of 150 rows" in words(app)
    assert "2 tests were run" in words(app)  # with the one that Explore opened on
    (finding,) = workspace_of(press(app, "Undo")).findings
    assert (finding.result.n, finding.earlier) == (60, ())


@pytest.mark.parametrize(
    ("new", "reason"),
    [
        (frame(1).rename(columns={"month": "Month"}), "Its step 1 does not fit"),
        (frame(1).rename(columns={"y": "Y"}), "Its table lacks “y”"),
        (frame(1).assign(subject=np.arange(120) // 8), "It needs another design"),
        (
            frame(1)
            .assign(x=abs(frame(1).x), y=abs(frame(2).x))
            .assign(x=lambda t: t.x.mask(t.index % 5 == 0, -200))
            .assign(y=lambda t: t.y.mask(t.index % 5 == 0, -200)),
            "Does -200 stand for a missing value",
        ),
    ],
)
def test_a_finding_is_not_run_again_where_the_result_would_be_wrong(new, reason):
    app = run_again(new)
    assert reason in words(app)
    assert workspace_of(app).findings[0].table.version == 1


def test_a_finding_keeps_its_design_on_a_new_version():
    table = frame().assign(patient=np.arange(120) // 4)
    app = send(open_page("explore"), "a.csv", csv(table))
    keep(app, replace(CALL, cluster=("patient",)))
    app = press(send(on_page(app, "findings"), "a.csv", csv(table.head(101))), "Run again")
    (finding,) = workspace_of(app).findings
    assert (finding.table.version, finding.table.view.call.cluster) == (2, ("patient",))


def test_a_full_workspace_refuses_and_removes_nothing(monkeypatch):
    app = prepared()
    monkeypatch.setattr(desk_module, "_MAX_HELD_BYTES", 1_000)
    assert "remove a table" in notice_of(send(app, "b.csv", "p,q\n1,2\n3,5\n"))
    assert is_prepared(app)
    assert dataset_of(change(app, "Data", "penguins")).example
