"""The Data page's list of steps, the suggestions, and the form of a new step."""

from functools import partial

import streamlit as st

from beast_core import to_csv
from beast_core.formatting import counted, named, quoted
from beast_core.steps import Counts, Merge, Split, Step
from beast_ui import state
from beast_ui.data.preparing import controls, editing, help
from beast_ui.data.preparing.editing import Draft
from beast_ui.data.preparing.forms import FORMS, NEW_COLUMN
from beast_ui.dataset import Dataset, StepOutcome
from beast_ui.jobs import kept
from beast_ui.text import literal, show_error

_MOST_SUGGESTIONS = 3
# The preview's built-in download has only the rows on show, and does not guard users' text.
_NO_PARTIAL_DOWNLOAD = """<style>
[class*="st-key-data-rows"] [aria-label="Download as CSV"] { display: none }
</style>"""


def show_steps(dataset: Dataset) -> None:
    st.html(_NO_PARTIAL_DOWNLOAD)
    draft = editing.draft()
    with st.container(border=True, gap="xsmall"):
        _show_actions(dataset, draft)
        with st.container(gap="xxsmall"):
            for place, outcome in enumerate(dataset.outcomes):
                _show_step(place, outcome, is_open=draft is not None and draft.place == place)
            if dataset.steps:
                rows, columns = dataset.frame.shape
                size = f"{counted(rows, 'row')} and {counted(columns, 'column')}"
                st.caption(f"{size} after the steps")
        if draft is not None:
            _show_form(draft, is_new=draft.place == len(dataset.steps))
            return
        if refusal := editing.refusal():
            show_error(refusal)
        with st.container(horizontal=True, gap="xsmall"):
            for step in dataset.suggestions[:_MOST_SUGGESTIONS]:
                _show_suggestion(step)


def _show_actions(dataset: Dataset, draft: Draft | None) -> None:
    def start(action: str | None) -> None:
        kinds = (kind for kind, form in FORMS.items() if form.action == action)
        state.later(editing.starting, next(kinds, None))

    chosen = FORMS[draft.kind].action if draft and draft.place == len(dataset.steps) else None
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.pills(
            "**Prepare**",
            dict.fromkeys(form.action for form in FORMS.values()),
            help=help.PREPARE,
            **state.bound("data.step.action", chosen, start),
        )
        st.download_button(
            "Download table",
            partial(to_csv, dataset.frame),
            "prepared.csv",
            help=help.DOWNLOAD,
            on_click="ignore",
            icon=":material/download:",
            type="tertiary",
        )


def _show_step(place: int, outcome: StepOutcome, is_open: bool) -> None:
    text = literal(f"{place + 1}. {outcome.note}")
    if outcome.skipped:
        form = FORMS[type(outcome.step)]
        title = f"{place + 1}\\. Skipped ({(form.formula or form.action).lower()})."
        text = f":orange[:material/warning: {title}] {literal(outcome.note)}"
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown(text, width="stretch")
        for label, icon, work, about in (
            ("Change", "edit", editing.reopening, help.CHANGE),
            ("Remove", "close", editing.removing, help.REMOVE),
        ):
            st.button(
                label,
                # With the step in it, a double click cannot hit the one that moves up.
                key=f"data.step.{label}.{place}.{hash(outcome.step)}",
                icon=f":material/{icon}:",
                type="tertiary",
                disabled=is_open,
                help=about,
                on_click=partial(state.later, work, outcome.step),
            )


def _show_form(draft: Draft, is_new: bool) -> None:
    form = FORMS[draft.kind]
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        if form.formula:
            _choose_formula(draft)
        form.show(draft)
        if form.action == NEW_COLUMN:
            controls.new_name(draft)
    note, fits = kept("step", (draft.before.key, draft.step), partial(editing.preview, draft))
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False):
        # Never disabled: the click that ends someone's typing must also count.
        st.button(
            "Add step" if is_new else f"Save step {draft.place + 1}",
            type="primary",
            help=help.SAVE,
            on_click=partial(state.later, editing.saving),
        )
        st.button("Cancel", help=help.CANCEL, on_click=partial(state.later, editing.starting, None))
        refusal = editing.refusal()
        st.caption(literal(f"Preview: {note}" if fits else "" if refusal else note))
    if refusal:
        show_error(refusal)


def _choose_formula(draft: Draft) -> None:
    kinds = {form.formula: kind for kind, form in FORMS.items() if form.formula}

    def choose(formula: str) -> None:
        state.later(editing.changing_kind, kinds[formula])

    binding = state.bound("data.step.formula", FORMS[draft.kind].formula, choose)
    st.selectbox("Formula", kinds, help=help.FORMULA, width=170, **binding)


def _show_suggestion(step: Step) -> None:
    if isinstance(step, Merge):
        label = f"Merge spellings in {quoted(step.column)}: {named(step.groups[0])}"
        if len(step.groups) > 1:
            label += f", and {len(step.groups) - 1:,} more"
        text = help.SUGGESTED_MERGE
    elif isinstance(step, Split):
        label, text = f"Split {quoted(step.column)} into yes/no columns", help.SUGGESTED_SPLIT
    else:
        assert isinstance(step, Counts)
        label, text = f"Take {named(step.columns)} as counts of rows", help.SUGGESTED_COUNTS
    st.button(
        literal(label),
        key=f"data.step.suggested.{hash(step)}",
        icon=":material/lightbulb:",
        type="primary" if isinstance(step, Counts) else "secondary",
        help=text,
        on_click=partial(state.later, editing.adding, step),
    )
