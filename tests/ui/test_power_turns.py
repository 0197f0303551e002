"""A study waits for other studies, and stands back for other visitors' pages."""

import threading

import pytest
from streamlit.testing.v1 import AppTest

from beast_ui.power import turns


class CancelledError(Exception):
    pass


def cancel():
    raise CancelledError


def test_a_study_that_waits_for_its_turn_can_be_cancelled_and_blocks_nobody():
    with turns.own_turn(lambda: None), pytest.raises(CancelledError), turns.own_turn(cancel):
        pytest.fail("Two studies ran at once.")
    with pytest.raises(CancelledError), turns.own_turn(cancel) as tick:
        tick()
    assert not turns._turn.locked() and not turns._studying


def test_a_study_pauses_while_a_page_runs_and_not_otherwise(monkeypatch):
    monkeypatch.setattr(turns, "_WORK_SECONDS", 0)
    monkeypatch.setattr(turns, "_MAX_PAUSE_SECONDS", 600)
    done, ticks = threading.Event(), []
    page = threading.Thread(target=done.wait, name=turns._SCRIPT_THREAD, daemon=True)

    def tick():
        ticks.append(page.is_alive())
        if len(ticks) == 5:
            done.set()
            page.join()

    with turns.own_turn(tick) as polite_tick:
        polite_tick()
        page.start()
        polite_tick()
    assert ticks == [False, True, True, True, True]


def test_streamlit_names_its_thread_as_expected_and_a_study_does_not_wait_for_itself():
    def script():
        import streamlit as st

        from beast_ui.power import turns

        st.text(turns._pages_are_running())
        with turns.own_turn(lambda: None):
            st.text(turns._pages_are_running())

    page = AppTest.from_function(script, default_timeout=120).run()
    assert [text.value for text in page.text] == ["True", "False"]
