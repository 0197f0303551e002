"""Quick changes interrupt a run, and the old run and its widgets live on for a moment."""

from itertools import count
from unittest.mock import Mock

import pytest
import streamlit as st
from streamlit.runtime.scriptrunner import StopException
from streamlit.runtime.state import SafeSessionState, SessionState, session_state_proxy

from beast_core import Plan
from beast_core.steps import Filter
from beast_ui import data_picker, jobs, state
from beast_ui.data import session
from beast_ui.data.own_file import OwnFile
from beast_ui.data.preparing import editing
from beast_ui.workspace import current

TEXT = "a;b\n1,5;2\n3;4\n"


@pytest.fixture(autouse=True)
def access(monkeypatch):
    """Streamlit's own session state. It calls this wherever it can stop a run."""
    check = Mock()
    held = SafeSessionState(SessionState(), check)
    monkeypatch.setattr(session_state_proxy, "get_session_state", lambda: held)
    return check


def test_a_run_gets_its_own_result_when_an_older_one_ends_beside_it(monkeypatch):
    def run(key):
        return jobs.run_job(
            "test", key, lambda _: Plan(0, lambda _: f"result of {key}"), "the test"
        )

    # The older run ends just as the newer one clears its progress bar.
    places = [Mock(empty=lambda: run("old")), Mock(), Mock()]
    monkeypatch.setattr(st, "empty", lambda: places.pop(0))
    assert run("new") == "result of new"
    assert run("new") == "result of new"


def test_a_widget_stores_only_real_changes():
    stored = []
    report = state.bound("depth", 3, stored.append)["on_change"]
    for value in (3, 4, 4, 3):
        st.session_state["depth"] = value
        report()
    assert stored == [4, 3]


def filter_rows():
    state.later(editing.starting, Filter)
    state.later(editing.changing, column="b", values=["4"])
    state.later(editing.saving)


@pytest.mark.parametrize(
    ("callback", "title", "values"),
    [
        (data_picker._read_upload, "new.csv", [1.5, 3]),
        (data_picker._read_pasted, "Pasted text", [1.5, 3]),
        (lambda: session.read_again(missing=["7"]), "old.csv", [8]),
        (filter_rows, "old.csv", [7]),
    ],
)
def test_a_change_of_table_survives_a_stop_anywhere(access, monkeypatch, callback, title, values):
    read = Mock(side_effect=OwnFile.read)
    monkeypatch.setattr(OwnFile, "read", lambda file: read(file))
    upload = Mock(getvalue=TEXT.encode)
    upload.name = "new.csv"
    st.session_state.update({"data.upload": upload, "data.pasted": TEXT})
    for passed in count():
        st.session_state["tab"] = current.Tab()
        state.later(session.uploading, OwnFile("old.csv", "a,b\n7,4\n8,5\n"))
        state.catch_up()
        read.reset_mock()
        access.side_effect = [None] * passed + [StopException] * 99
        try:
            callback()
            state.catch_up()
        except StopException:
            access.side_effect = None
            state.catch_up()
        else:
            break
        table = current.dataset()
        assert (table.title, table.frame["a"].dropna().tolist()) == (title, values)
        assert len(current.workspace().tables) == 1 + (title != "old.csv")
        assert read.call_count <= 1
    assert passed >= 3  # the places at which the run could be stopped


def test_work_that_fails_does_not_block_the_session():
    state.later(lambda: 1 / 0)
    state.later(lambda: {"next": True})
    with pytest.raises(ZeroDivisionError):
        state.catch_up()
    state.catch_up()
    assert st.session_state["next"]
