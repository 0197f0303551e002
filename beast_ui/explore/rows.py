"""What is held fixed, and how the rows relate to each other. Explore and Screen share both."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import streamlit as st

import beast_core as bc
from beast_core.formatting import listed, quoted
from beast_ui.dataset import Dataset
from beast_ui.explore import help
from beast_ui.explore.analysis import Analysis
from beast_ui.explore.call import HOW_RELATED, INDEPENDENT_ROWS, Call
from beast_ui.explore.view import MAX_LAGS, MAX_SEASON, change_call, current_view
from beast_ui.jobs import kept, last_result
from beast_ui.state import bound, bound_box
from beast_ui.text import literal

_KINDS = {"": "Independent", "cluster": "Repeated within…", "time": "A series in…"}


def show_adjust_control(dataset: Dataset, call: Call) -> None:
    st.multiselect(
        "Adjust for",
        dataset.covariates,
        format_func=dataset.short_name,
        select_all=False,
        placeholder="Nothing",
        help=help.ADJUST,
        **bound("explore.adjust", list(call.adjust), lambda v: change_call(adjust=tuple(v))),
    )


def show_types(dataset: Dataset, call: Call) -> None:
    """Offered only for the chosen columns that can be taken either way."""

    def setter(name: str) -> Callable[[bool], None]:
        return lambda _: change_call(retyped=tuple(sorted({*call.retyped} ^ {name})))

    for name in call.other_types(dataset):
        binding = bound(f"explore.category.{name}", call.is_category(dataset, name), setter(name))
        st.checkbox(literal(f"{quoted(name)} is a category"), help=help.CATEGORY, **binding)


def use_rows(kind: str, columns: Iterable[str]) -> None:
    change_call(**INDEPENDENT_ROWS | ({kind: tuple(columns)} if kind else {}))


def show_rows_control(dataset: Dataset, with_lags: bool = False) -> None:
    call = current_view(dataset).call
    kind = call.row_kind

    def choose(new: str) -> None:
        dates = [name for name in dataset.times if dataset.roles.get(name) == "time"]
        dates = dates or [name for name in dataset.times if dataset.kinds[name] == "date"]
        _, check = last_result("rows")
        if check and check.keyword == new and set(check.columns) <= set(dataset.columns):
            use_rows(new, check.columns)
        else:
            use_rows(new, dates if new == "time" and len(dates) == 1 else ())

    binding = bound("rows.kind", kind, choose)
    st.selectbox("Rows are", _KINDS, format_func=_KINDS.__getitem__, help=help.ROWS_ARE, **binding)
    if kind == "cluster":
        subject = next(iter(call.rows[kind]), None)
        st.selectbox(
            "Subject",
            dict.fromkeys([*dataset.clusters, *call.rows[kind]]),
            index=None,
            placeholder="Choose the subject's column",
            label_visibility="collapsed",
            **bound("rows.cluster", subject, _use_subject),
        )
        _show_time(dataset, call, "Common time", "No common time", _use_common_time)
    elif kind == "time":
        _show_time(dataset, call, "Time", "A date, or year and month", partial(use_rows, kind))
        season, lags = st.columns(2, gap="xsmall")
        box = _box(call, "season", lambda steps: steps)
        season.number_input(
            "Season", 2, MAX_SEASON, None, placeholder="None", help=help.SEASON, **box
        )
        if with_lags:
            box = _box(call, "lags", lambda steps: steps or 0)
            lags.number_input("Lags up to", 0, MAX_LAGS, help=help.LAGS, **box)


def _use_subject(name: str | None) -> None:
    change_call(cluster=(name,) if name else ())


def _use_common_time(names: list[str]) -> None:
    """Subjects need no time, so an empty choice is None and not one still to be made."""
    change_call(time=tuple(names) or None)


def _show_time(
    dataset: Dataset, call: Call, label: str, placeholder: str, store: Callable[[list[str]], None]
) -> None:
    chosen = list(call.time or ())
    st.multiselect(
        label,
        dict.fromkeys([*dataset.times, *chosen]),
        select_all=False,
        placeholder=placeholder,
        label_visibility="collapsed",
        **bound(f"rows.time.{call.row_kind}", chosen, store),
    )


def _box(call: Call, name: str, clean: Callable[[Any], Any]) -> dict[str, Any]:
    return bound_box(f"rows.{name}", getattr(call, name), lambda v: change_call(**{name: clean(v)}))


def row_check(analysis: Analysis) -> bc.RowCheck | None:
    return kept(
        "rows", analysis.key, lambda: bc.check_rows(analysis.result, analysis.dataset.frame)
    )


def offer_design(check: bc.RowCheck) -> None:
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.warning(literal(check.reason), icon=":material/warning:")
        if check.keyword is None:
            return
        label = f"Take rows as {HOW_RELATED[check.keyword]} {listed(check.columns)[:30]}"
        apply = partial(use_rows, check.keyword, check.columns)
        text = "Changes “Rows are”, for a p-value that allows for this."
        st.button(literal(label), on_click=apply, type="primary", help=text)
