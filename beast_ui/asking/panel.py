"""What stands before a verdict: a line on what was done, or a question in the verdict's place."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from beast_core import InputError, Result
from beast_ui import state
from beast_ui.asking import guesses
from beast_ui.asking.comparing import BothReadings
from beast_ui.asking.guesses import Guess
from beast_ui.data.preparing import editing
from beast_ui.dataset import Dataset
from beast_ui.explore.analysis import Analysis, fit_obstacle
from beast_ui.explore.call import Call
from beast_ui.explore.designs import INDEPENDENT_ROWS, plain_design
from beast_ui.explore.questions import Names
from beast_ui.explore.view import View
from beast_ui.jobs import run_job
from beast_ui.state import Writes
from beast_ui.text import literal, show_error, show_note_with_button, show_notes
from beast_ui.workspace import current
from beast_ui.workspace.views import change_design, change_view, shown_view

_AT_ONCE_SECONDS = 5  # there is no verdict until the check is done, so few would decline it
_FOLLOW = "Let the table decide"


def show_what_was_done(dataset: Dataset, view: View) -> None:
    """A line for each thing that the table made plain. Always one element."""
    call = view.call
    plain = dataset.diagnosis(call.variables, call.adjust).plain
    with st.empty().container(gap="xxsmall"):
        if dataset.steps and dataset.steps[0] in dataset.whole.plain_steps:
            undo = partial(state.later, _undoing_counts)
            show_note_with_button(dataset.outcomes[0].note, "Undo", undo, "done-counts")
        elif dataset.whole.plain_steps and guesses.COUNTS in view.declined:
            again = partial(_forget, "declined", guesses.COUNTS)
            text = "Each row is taken as one case, and the counts are ignored."
            show_note_with_button(text, "Ask again", again, "undone-counts")
        if view.automatic and plain and not fit_obstacle(call):
            undo = partial(change_design, call, **INDEPENDENT_ROWS)
            text = "Take the rows as independent and unweighted."
            show_note_with_button(plain.reason, "Undo", undo, "done-design", text)
        elif _overrules_table(dataset, view):
            follow = partial(change_view, automatic=True)
            show_note_with_button(
                "The rows are taken as you set them.", _FOLLOW, follow, "done-set"
            )


def _overrules_table(dataset: Dataset, view: View) -> bool:
    plain = plain_design(dataset, view.call.variables, view.call.adjust)
    return not view.automatic and plain != view.call.rows


def offer_independent_rows(call: Call) -> None:
    """The way on, where related rows stand in the way of a test of fit."""
    st.button(
        "Take the rows as independent", on_click=partial(change_design, call, **INDEPENDENT_ROWS)
    )


def offer_to_ask_again(dataset: Dataset, view: View) -> None:
    """For the page's Settings."""
    if view.declined or view.confirmed:
        forget = partial(change_view, declined=(), confirmed=())
        show_note_with_button(
            "Your answers on this table are kept.", "Ask again", forget, "answers"
        )
    if not view.automatic and not _overrules_table(dataset, view):
        follow = partial(change_view, automatic=True)
        show_note_with_button("The rows are taken as you set them.", _FOLLOW, follow, "rows-set")


def may_test(dataset: Dataset, view: View, tested: Names) -> bool:
    """If not, it has shown the question or the reason that stands in the way."""
    for guess in guesses.censored_times(dataset, view.call.variables):
        if guess.key in view.confirmed:
            st.subheader("This test does not apply to a censored time.", anchor=False)
            st.markdown(literal(guess.obstacle))
            st.button(
                "Ask again", on_click=partial(_forget, "confirmed", guess.key), type="tertiary"
            )
            return False
    if question := guesses.first_question(dataset, view, tested):
        ask(question)
    return question is None


def may_show(analysis: Analysis) -> bool:
    """Whether the verdict stands. Always one element, so that the plots stay drawn."""
    view, built_in = analysis.view, analysis.built_in
    key = f"built in {sorted(view.call.variables)}"
    with st.container(gap="xxsmall"):
        if built_in and key not in view.confirmed:
            st.subheader("A dependence is built in here.", anchor=False)
            st.markdown(literal(built_in))
            st.button("Show the test anyway", on_click=partial(_remember, "confirmed", key))
            return False
        if not is_settled("explore.guesses", analysis.dataset, [view], analysis.result):
            return False
        show_notes(filter(None, [built_in]))
    return True


def is_settled(
    slot: str, dataset: Dataset, views: Sequence[View], result: Result | None = None
) -> bool:
    """Whether no guess changes these tests' verdicts. If one does, it is asked."""
    open_keys = [[guess.key for guess in guesses.open_guesses(dataset, view)] for view in views]
    if not any(open_keys):
        return True
    key = dataset.key, str(open_keys), *((view.call, view.level) for view in views)
    what = "the check of the table"
    found = run_job(
        slot, key, lambda _: BothReadings.of(dataset, views, result), what, _AT_ONCE_SECONDS
    )
    if found:
        ask(found[0])
    return found == []


def ask(guess: Guess) -> None:
    st.subheader(literal(guess.question), anchor=False)
    st.markdown(literal(f"The result depends on your answer. {guess.hint}"))
    with st.container(horizontal=True):
        # With the question in their keys, a double click cannot answer the next one.
        yes, no = partial(state.later, _accepting, guess), partial(_remember, "declined", guess.key)
        st.button("Yes", f"ask.yes.{guess.key}", on_click=yes, width=96)
        st.button("No", f"ask.no.{guess.key}", on_click=no, width=96)
    if refusal := editing.refusal():
        show_error(refusal)


def _remember(answers: str, key: str) -> None:
    change_view(**{answers: tuple(sorted({*getattr(shown_view(), answers), key}))})


def _forget(answers: str, key: str) -> None:
    change_view(**{answers: tuple(sorted({*getattr(shown_view(), answers)} - {key}))})


def _accepting(guess: Guess) -> Writes | None:
    if not (guess.options or guess.steps or guess.revised or guess.design is not None):
        _remember("confirmed", guess.key)
        return None
    before = current.dataset()
    try:
        table = guess.table(before)
    except InputError as error:
        return editing.refusing(error.plain)
    if table is not before:
        current.use(table)
    if guess.design is not None:
        change_view(call=guess.call(shown_view().call), automatic=False, interaction=None)
    return None


def _undoing_counts() -> None:
    """This also answers the question whether they are counts."""
    dataset = current.dataset()
    # The second of two quick clicks finds the step gone.
    if dataset.steps and dataset.steps[0] in dataset.whole.plain_steps:
        _remember("declined", guesses.COUNTS)
        current.use(dataset.whole.prepared(*dataset.steps[1:]))
