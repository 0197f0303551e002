"""The sample worksheet: a project of one example table, and questions as blocks of text."""

import tomllib

import streamlit as st

from beast_ui import state
from beast_ui.dataset import Dataset, ExampleChoice, digest
from beast_ui.findings.finding import TextBlock
from beast_ui.paths import ASSETS
from beast_ui.workspace import current
from beast_ui.workspace.joining import joined
from beast_ui.workspace.table import WorkTable
from beast_ui.workspace.workspace import Workspace

_HELP = "Adds questions on the penguins to your findings. A teacher can rewrite and save them."


def sample() -> Workspace:
    sheet = tomllib.loads((ASSETS / "worksheet.toml").read_text(encoding="utf-8"))
    table = WorkTable.of(Dataset.of_example(ExampleChoice(sheet["example"])))
    blocks = tuple(TextBlock(digest(block["title"]), **block) for block in sheet["blocks"])
    return Workspace((table,), table.id, blocks)


def offer_sample() -> None:
    def add() -> None:
        state.later(current.switch, joined, sample())

    if not any(isinstance(item, TextBlock) for item in current.workspace().items):
        st.button("Open a sample worksheet", help=_HELP, on_click=add, icon=":material/school:")
