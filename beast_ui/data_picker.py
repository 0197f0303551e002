"""The sidebar's choice of table: one of the visitor's own, or an example."""

from collections import Counter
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
from beast_ui.paths import PAGES
from beast_ui.text import literal, show_error
from beast_ui.workspace import current
from beast_ui.workspace.table import WorkTable
from beast_ui.workspace.workspace import Workspace

_BOX_WIDTH = 28  # characters


def pick_data(with_status: bool = True) -> Dataset:
    """`with_status` adds a failed upload's error and the way to the Data page."""
    state.catch_up()
    dataset, table = current.dataset(), current.table()
    titles = _titles(current.workspace())
    st.selectbox(
        "Data",
        titles,
        format_func=titles.__getitem__,
        label_visibility="collapsed",
        # A select box remembers its choice by title, so other titles need another box.
        **state.bound(f"data.name.{hash(tuple(titles.items()))}", table.id, _choose),
    )
    below = st.empty()  # always one element, so that the uploader stays open
    if len(titles[table.id]) > _BOX_WIDTH and titles[table.id] != dataset.title:
        below.caption(literal(titles[table.id]))  # the box cuts off the sheet and the version
    show_upload_button("data", "Upload your table", width="stretch")
    if with_status:
        _show_status(dataset)
    if (example := dataset.whole.example) and example.generated:
        _show_generator(example)
    return dataset


def _titles(workspace: Workspace) -> dict[str, str]:
    """By id: the visitor's own tables, the latest first, and then the examples."""
    examples = {name: example.title for name, example in EXAMPLES.items()}
    titles, seen = {}, Counter(examples.values())
    for table in workspace.tables:
        example = table.about.example
        if not (example and example.name == table.id):
            name = table.about.title if example else workspace.name_of(table)
            seen[name] += 1
            titles[table.id] = name if seen[name] == 1 else f"{name}, copy {seen[name]}"
    return dict(reversed(titles.items())) | {k: v for k, v in examples.items() if k not in titles}


def _choose(id: str) -> None:
    def choose() -> None:
        if current.workspace().table(id):
            current.choose(id)
        elif id in EXAMPLES:
            current.add(WorkTable.of(Dataset.of_example(ExampleChoice(id))))

    state.later(choose)


def _show_generator(example: ExampleChoice) -> None:
    left, right = st.columns(2)
    left.select_slider(
        "Rows",
        ROW_CHOICES,
        format_func="{:,}".format,
        help="How many rows to generate.",
        **state.bound("data.n", example.n, lambda n: state.later(_generate, n=n)),
    )
    right.slider(
        "Noise κ",
        0.0,
        1.0,
        step=0.05,
        help="The paper's noise level: 0 is the clearest signal, and 1 the faintest.",
        **state.bound(
            "data.noise", example.noise, lambda noise: state.later(_generate, noise=round(noise, 2))
        ),
    )


def _generate(**changes: Any) -> None:
    table = current.table()
    if (example := table.about.example) and example.generated:
        current.use(Dataset.of_example(replace(example, **changes)).prepared(*table.steps))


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
        state.later(
            session.uploading, OwnFile(PureWindowsPath(upload.name).name, upload.getvalue())
        )


def _read_pasted(key: str = "data") -> None:
    state.later(session.uploading, OwnFile("Pasted text", state.peek(f"{key}.pasted")))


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
