"""The sidebar's choice of table: an example, or the visitor's own file."""

from dataclasses import replace
from functools import partial
from pathlib import PureWindowsPath
from typing import Any

import streamlit as st

from beast_core.formatting import counted
from beast_ui import state
from beast_ui.data import help, session
from beast_ui.data.own_file import OwnFile
from beast_ui.dataset import ROW_CHOICES, Dataset, ExampleChoice
from beast_ui.examples import EXAMPLES
from beast_ui.findings.opening import REFUSAL, SET_ASIDE, going_back, uploading
from beast_ui.findings.replacing import ask_if_needed
from beast_ui.paths import PAGES
from beast_ui.text import show_error

_OWN = "own"


def pick_data(with_status: bool = True) -> Dataset:
    """`with_status` adds a failed upload's error and the way to the Data page."""
    state.catch_up()
    ask_if_needed()
    dataset = state.dataset()
    example = dataset.whole.example
    own: Dataset | None = st.session_state.get("own_dataset") if example else dataset
    choice = example or ExampleChoice()
    titles = {name: example.title for name, example in EXAMPLES.items()}
    titles = titles if own is None else {_OWN: own.title} | titles
    # A select box remembers its choice by title, so another title needs another box.
    key = "data.name" if own is None else f"data.name.{own.title}"

    def use(**changes: Any) -> None:
        nonlocal choice  # a second change can come before the next run
        if changes.get("name") == _OWN:
            state.later(lambda: session.using(st.session_state.get("own_dataset", dataset)))
        else:
            choice = replace(choice, **changes)
            steps = dataset.steps if example and example.name == choice.name else ()
            state.later(lambda: session.using(Dataset.of_example(choice).prepared(*steps)))

    st.selectbox(
        "Data",
        titles,
        format_func=titles.__getitem__,
        help="An example, or your own table, which stays on the computer that runs this app.",
        **state.bound(key, choice.name if example else _OWN, lambda v: use(name=v)),
    )
    show_upload_button("data", "Upload your table", width="stretch")
    if refusal := st.session_state.pop(REFUSAL, None):
        show_error(refusal)
    if (later := st.session_state.get(SET_ASIDE)) and later.origin == dataset.origin:
        st.button(
            "Back to my later preparation",
            help="A finding opened with its own steps. This brings back those that you had.",
            on_click=partial(state.later, going_back, later),
            icon=":material/undo:",
        )
    if with_status:
        _show_status(dataset)
    if example and choice.generated:
        left, right = st.columns(2)
        left.select_slider(
            "Rows",
            ROW_CHOICES,
            format_func="{:,}".format,
            help="How many rows to generate.",
            **state.bound("data.n", choice.n, lambda n: use(n=n)),
        )
        right.slider(
            "Noise κ",
            0.0,
            1.0,
            step=0.05,
            help="The paper's noise level: 0 is the clearest signal, and 1 the faintest.",
            **state.bound("data.noise", choice.noise, lambda noise: use(noise=round(noise, 2))),
        )
    return dataset


def show_upload_button(key: str, label: str, **look: Any) -> None:
    with st.popover(label, icon=":material/upload:", **look):
        read = partial(_read_upload, key)
        st.file_uploader("Your table", key=f"{key}.upload", on_change=read, help=help.UPLOAD)
        with st.form(f"{key}.paste", border=False):
            st.text_area("Or paste it", key=f"{key}.pasted", height=100, help=help.PASTE)
            read = partial(_read_pasted, key)
            st.form_submit_button("Read the text", on_click=read, help=help.PASTE)


def _read_upload(key: str = "data") -> None:
    if (upload := state.peek(f"{key}.upload")) is not None:
        state.later(uploading, OwnFile(PureWindowsPath(upload.name).name, upload.getvalue()))


def _read_pasted(key: str = "data") -> None:
    state.later(uploading, OwnFile("Pasted text", state.peek(f"{key}.pasted")))


def _show_status(dataset: Dataset) -> None:
    if failure := session.failure():
        show_error(failure.message)
        with st.container(horizontal=True):
            _link_to_data_page("Reading options", "tune")
            st.button("Dismiss", type="tertiary", on_click=session.dismiss, help="Hide this error.")
        return
    notes = dataset.whole.notes
    parts = [f"{counted(len(notes), 'note')} on reading"] if notes else []
    skipped = sum(outcome.skipped for outcome in dataset.outcomes)
    parts += [counted(len(dataset.steps), "step")] if dataset.steps else []
    parts += [f"{skipped} skipped"] if skipped else []
    parts += [counted(len(dataset.suggestions), "suggestion")] if dataset.suggestions else []
    if parts:
        _link_to_data_page(", ".join(parts), "warning" if skipped else "info")


def _link_to_data_page(label: str, icon: str) -> None:
    if st.button(
        f":primary[{label}]",
        icon=f":material/{icon}:",
        type="tertiary",
        help="Open the Data page, which shows how the table was read and prepared.",
    ):
        st.switch_page(PAGES / "data.py")
