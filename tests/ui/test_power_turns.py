"""A study waits for other studies, and stands back for other visitors' pages."""

from contextlib import ExitStack

import pytest

from beast_ui.power import turns


class CancelledError(Exception):
    pass


def cancel():
    raise CancelledError


def test_a_study_that_waits_for_its_turn_can_be_cancelled_and_blocks_nobody():
    with (
        turns.taking_a_turn(lambda: None),
        pytest.raises(CancelledError),
        turns.taking_a_turn(cancel),
    ):
        pytest.fail("Two studies ran at once.")
    with pytest.raises(CancelledError), turns.taking_a_turn(cancel) as tick:
        tick()
    assert not turns._turn.locked()


def test_a_study_pauses_while_a_page_runs_and_not_otherwise(monkeypatch):
    monkeypatch.setattr(turns, "_WORK_SECONDS", 0)
    monkeypatch.setattr(turns, "_MAX_PAUSE_SECONDS", 600)
    page, ticks = ExitStack(), []

    def tick():
        ticks.append(bool(turns._drawing))
        if len(ticks) == 5:
            page.close()

    with turns.taking_a_turn(tick) as polite_tick:
        polite_tick()
        page.enter_context(turns.drawing_a_page())
        polite_tick()
    assert ticks == [False, True, True, True, True]
