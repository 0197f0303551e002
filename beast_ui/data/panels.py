"""The parts of the Data page."""

from typing import Any

import pandas as pd
import streamlit as st

from beast_core.formatting import counted, some
from beast_core.report import columns_table
from beast_ui.data import help, session
from beast_ui.data.lines import show_drop_buttons, show_lines
from beast_ui.data.option_names import in_words
from beast_ui.dataset import Dataset
from beast_ui.examples import EXAMPLES
from beast_ui.text import literal, show_error, show_notes
from beast_ui.workspace import current
from beast_ui.workspace.workspace import Workspace

_ROWS_SHOWN = 1_000
_COLUMNS_SHOWN = 40
_ROW_HEIGHT = 28


def show_failure() -> None:
    if failure := session.failure():
        show_error(failure.message)
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption("The options in the sidebar apply to this file, and may make it readable.")
            st.button("Dismiss", on_click=session.dismiss, help="Go on with the table in use.")


def show_heading(dataset: Dataset) -> None:
    rows, columns = dataset.frame.shape
    table = current.table()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(literal(current.workspace().name_of(table)), anchor=False)
        if not table.plain_example:
            st.button(
                "Remove this table",
                f"data.remove.{table.id}",
                help.REMOVE,
                on_click=current.change_once,
                args=(Workspace.without_table, table.id),
                icon=":material/delete:",
                type="tertiary",
            )
    size = f"{counted(rows, 'row')} and {counted(columns, 'column')}."
    if example := dataset.whole.example:
        st.markdown(f"{size} {literal(EXAMPLES[example.name].about)}")
        st.caption("To use your own table, upload it in the sidebar.")
    elif dataset.table and not dataset.file:
        how = f"The project holds the table as it was read. {in_words(dataset.options)}"
        again = "To read it another way, upload the file itself again; your findings stay."
        st.markdown(literal(f"{size} {how} {again}"))
    elif dataset.whole.notes:
        st.markdown(f"{size} Check the notes; the sidebar can overrule each guess.")
    else:
        st.markdown(f"{size} The file was read as it stands, with nothing left out.")
    with st.container(gap="xxsmall"):
        show_notes(dataset.notes)


def show_suspected_codes(dataset: Dataset) -> None:
    """A button for each doubt that the notes raise: on codes, and on rows."""
    file, table = dataset.file, dataset.table
    if not (file and table and (table.suspected_codes or table.doubtful_rows)) or session.failure():
        return
    given, holders = file.options.get("missing", []), dataset.whole.code_holders
    suspects = table.suspected_codes
    spelled = {code: str(code[1] if isinstance(code, tuple) else code) for code in suspects}
    with st.container(horizontal=True, gap="xsmall"):
        for text in holders:
            st.button(
                literal(f"Make {text} missing"),
                icon=":material/block:",
                help="In the columns that the note names. Undo it under Missing codes.",
                on_click=session.read_again,
                kwargs={"missing": [*given, *(c for c in suspects if spelled[c] == text)]},
            )
        if taken := [text for text in dict.fromkeys(spelled.values()) if text not in holders]:
            st.button(
                literal(f"Keep {some(taken)}"),
                icon=":material/undo:",
                help="As values, not as missing. Undo it under Keep suspected codes.",
                on_click=session.read_again,
                kwargs={"keep_codes": True},
            )
        noun = "line" if "separator" in table.settings else "row"
        show_drop_buttons(file, table.doubtful_rows, noun)


def choose_columns(dataset: Dataset) -> list[str]:
    """All of a narrow table's, and a page of a wide one's."""
    names = dataset.columns
    if len(names) <= _COLUMNS_SHOWN:
        return names
    left, right, _ = st.columns([2, 2, 3])
    key = f"data.columns.{dataset.whole.key}"
    if text := left.text_input("Find a column", help=help.FIND, key=key).strip().casefold():
        names = [name for name in names if text in name.casefold()]
    count = len(names)
    start = right.selectbox(
        "Columns shown",
        range(0, count, _COLUMNS_SHOWN),
        format_func=lambda k: f"{k + 1:,} to {min(k + _COLUMNS_SHOWN, count):,} of {count:,}",
        help=help.PAGE,
        key=f"{key}.{text}",
    )
    if not names:
        st.info("No column has that in its name. Change or clear the search.")
    return names[start or 0 :][:_COLUMNS_SHOWN]


def show_rows(dataset: Dataset, names: list[str]) -> None:
    if dataset.table is None or dataset.table.lines is None:
        show_head(dataset.frame, names)
        return
    table, lines = st.tabs(["Table", "Lines of the file"], key="data.tab", on_change="rerun")
    if lines.open:
        with lines:
            show_lines(dataset.table.lines)
    else:
        with table:
            show_head(dataset.frame, names)


def show_head(frame: pd.DataFrame, names: list[str]) -> None:
    """Its rows keep their numbers in the table, from 1."""
    first = frame[names].head(_ROWS_SHOWN)
    head = pd.DataFrame({name: _readable(column) for name, column in first.items()})
    formats: dict[Any, Any] = {
        k: config
        for k, name in enumerate(names, 1)
        if (config := _exact_format(head[name])) is not None
    }
    st.dataframe(
        head.set_axis(head.index + 1),
        column_config=formats,
        height=_ROW_HEIGHT * min(len(head), 8) + 37,
        row_height=_ROW_HEIGHT,
        placeholder="missing",
    )
    if len(frame) > len(head):
        st.caption(f"The first {len(head):,} rows are shown. Everything else uses them all.")


def _readable(column: pd.Series) -> pd.Series:
    """The browser would round a duration to "a day". In some zones, a day has no midnight."""
    if column.dtype.kind == "m":
        return column.map(_clock, na_action="ignore").astype("str")
    return column.dt.tz_localize(None) if isinstance(column.dtype, pd.DatetimeTZDtype) else column


def _clock(duration: pd.Timedelta) -> str:
    days, hours, minutes, seconds, milli, micro, nano = abs(duration).components
    fraction = f".{milli:03}{micro:03}{nano:03}".rstrip("0").rstrip(".")
    sign = "−" if duration < pd.Timedelta(0) else ""
    return f"{sign}{24 * days + hours}:{minutes:02}:{seconds:02}{fraction}"


def _exact_format(column: pd.Series) -> object:
    """This page is for checking, so values are not rounded as they are elsewhere."""
    if column.dtype.kind == "f":
        return st.column_config.NumberColumn(format="%.12g")
    if column.dtype.kind == "M" and (column.dropna() == column.dropna().dt.normalize()).all():
        return st.column_config.DatetimeColumn(format="YYYY-MM-DD")
    return None


def show_columns(dataset: Dataset, names: list[str]) -> None:
    key, summary = st.session_state.get("data.summary", (None, None))
    if key != (dataset.key, names):
        summary = columns_table(dataset.frame[list(names)])
        summary.loc[[dataset.roles.get(n) == "identifier" for n in names], "Type"] = "Identifier"
        st.session_state["data.summary"] = (dataset.key, names), summary
    labels = dataset.table.variable_labels if dataset.table else {}
    about = ["Label"] if labels else []
    config = st.column_config
    st.dataframe(
        summary.assign(Label=summary["Column"].map(labels)) if labels else summary,
        column_order=[
            "Column",
            *about,
            "Type",
            "Missing",
            "Ties",
            "Lowest",
            "Histogram",
            "Highest",
        ],
        column_config={
            "Column": config.TextColumn(width=240),
            "Label": config.TextColumn(help=help.LABEL),
            "Type": config.TextColumn(help=help.TYPE),
            "Missing": config.NumberColumn(format="localized", help=help.MISSING_COUNT),
            "Ties": config.NumberColumn(format="%.0f%%", help=help.TIES),
            "Lowest": config.TextColumn(alignment="right"),
            "Histogram": config.BarChartColumn(y_min=0, help=help.HISTOGRAM),
        },
        hide_index=True,
        height="content",
        placeholder="",
    )
