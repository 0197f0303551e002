"""The sidebar's choice of table: an example, or the visitor's own file."""

from dataclasses import replace
from typing import Any

import pandas as pd
import streamlit as st

from beast_ui import state
from beast_ui.dataset import Dataset, ExampleChoice
from beast_ui.examples import EXAMPLES
from beast_ui.text import show_error

ROW_CHOICES = (32, 64, 128, 256, 512, 1_024, 2_048, 10_000, 100_000)
_OWN = "own"


def pick_data() -> Dataset:
    dataset = state.dataset()
    own: Dataset | None = st.session_state.get("own_dataset")
    choice = dataset.example or ExampleChoice()
    titles = {name: example.title for name, example in EXAMPLES.items()}
    titles = titles if own is None else {_OWN: own.title} | titles

    def use(**changes: Any) -> None:
        is_own = own is not None and changes.get("name") == _OWN
        state.use_dataset(own if own and is_own else Dataset.of_example(replace(choice, **changes)))

    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall", wrap=False):
        st.selectbox(
            "Data",
            titles,
            format_func=titles.__getitem__,
            help="An example, or your own table, which stays on the computer that runs this app.",
            **state.bound(
                "data.name", choice.name if dataset.example else _OWN, lambda v: use(name=v)
            ),
        )
        with st.popover("Upload"):
            st.file_uploader(
                "Your table", key="data.upload", on_change=_read_upload, help="A CSV file."
            )
    if error := st.session_state.pop("data.error", None):
        show_error(error)
    if dataset.example and choice.generated:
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


def _read_upload() -> None:
    upload = st.session_state["data.upload"]
    if upload is None:
        return
    try:
        frame = pd.read_csv(upload)
    except ValueError as error:
        st.session_state["data.error"] = f"“{upload.name}” could not be read: {error}"
        return
    code = f"import pandas as pd\n\nframe = pd.read_csv({upload.name!r})"
    st.session_state["own_dataset"] = Dataset(upload.name, frame, code)
    state.use_dataset(st.session_state["own_dataset"])
