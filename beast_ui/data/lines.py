"""The file's own lines, marked with what they were read as, and buttons to drop doubtful ones."""

import pandas as pd
import streamlit as st

from beast_ui.data import help, session
from beast_ui.data.own_file import OwnFile

_MOST_BUTTONS = 4
_ROWS_IN_VIEW = 12
_ROW_HEIGHT = 28
# Translucent, so that they suit both themes. The role is written out too.
_LOOKS = {
    "header": "background-color: rgba(0, 114, 178, 0.22)",
    "data": "",
    "doubtful": "background-color: rgba(230, 159, 0, 0.28)",
    "left out": "background-color: rgba(128, 128, 128, 0.22)",
}


def show_drop_buttons(file: OwnFile, doubtful: tuple[int, ...], noun: str) -> None:
    """`noun` is what the notes call a line."""
    choices = {f"Drop {noun} {line:,}": [line] for line in doubtful[:_MOST_BUTTONS]}
    if len(doubtful) > 1:
        choices[f"Drop the {len(doubtful):,} doubtful {noun}s"] = list(doubtful)
    for label, lines in choices.items():
        st.button(
            label,
            icon=":material/playlist_remove:",
            help=help.DROP,
            on_click=session.read_again,
            kwargs={"skip_rows": [*file.options.get("skip_rows", ()), *lines]},
        )


def show_lines(lines: pd.DataFrame) -> None:
    shown = lines.reset_index()
    config = st.column_config
    st.dataframe(
        shown.style.apply(lambda _: shown["role"].map(_LOOKS)),
        column_config={
            "line": config.NumberColumn("Line", format="localized", width=70),
            "role": config.TextColumn("Read as", width=90, help=help.ROLE),
            "text": config.TextColumn("Text", width=900),
        },
        hide_index=True,
        height=_ROW_HEIGHT * min(len(shown), _ROWS_IN_VIEW) + 37,
        row_height=_ROW_HEIGHT,
    )
    caption = (
        "To read other lines, set the header row, the first row or the last row in the sidebar."
    )
    if len(lines) < lines.index[-1]:
        caption += " Of this long file, the ends are shown, and the lines where the role changes."
    st.caption(caption)
