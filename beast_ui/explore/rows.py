"""What is held fixed, and how the rows relate to each other. Explore and Screen share both."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from beast_core.formatting import quoted
from beast_ui.dataset import Dataset
from beast_ui.explore import help
from beast_ui.explore.call import Call
from beast_ui.explore.designs import INDEPENDENT_ROWS, KEYWORDS, plain_design
from beast_ui.explore.view import MAX_LAGS, MAX_SEASON
from beast_ui.state import bound, bound_box
from beast_ui.text import literal
from beast_ui.workspace.views import change_call, change_design

_KINDS = {"": "Independent"} | {name: k.choice for name, k in KEYWORDS.items() if k.choice}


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


def show_rows_control(dataset: Dataset, call: Call, with_lags: bool = False) -> None:
    kind = call.row_kind

    def choose(new: str) -> None:
        design = {new: _likely_columns(dataset, call, new)} if new else {}
        if call.weights and call.with_design(design).takes_weights:
            design["weights"] = call.weights
        change_design(call, **INDEPENDENT_ROWS | design)

    binding = bound("rows.kind", kind, choose)
    st.selectbox("Rows are", _KINDS, format_func=_KINDS.__getitem__, help=help.ROWS_ARE, **binding)
    if kind == "cluster":
        subject = next(iter(call.rows[kind]), None)
        st.selectbox(
            KEYWORDS[kind].label,
            dict.fromkeys([*dataset.clusters, *call.rows[kind]]),
            index=None,
            placeholder=KEYWORDS[kind].placeholder,
            label_visibility="collapsed",
            **bound("rows.cluster", subject, lambda v: change_design(call, cluster=_one(v) or ())),
        )
        _show_columns(dataset, call, "time", "Common time", "No common time")
    elif kind:
        _show_columns(dataset, call, kind, KEYWORDS[kind].label, KEYWORDS[kind].placeholder)
    if kind == "time":
        season, lags = st.columns(2, gap="xsmall")
        box = _box(call, "season", lambda steps: steps)
        season.number_input(
            "Season", 2, MAX_SEASON, None, placeholder="None", help=help.SEASON, **box
        )
        if with_lags:
            box = _box(call, "lags", lambda steps: steps or 0)
            lags.number_input("Lags up to", 0, MAX_LAGS, help=help.LAGS, **box)


def show_weights_control(dataset: Dataset, call: Call) -> None:
    keyword, chosen = KEYWORDS["weights"], call.weights or ()

    def store(name: str | None) -> None:
        change_design(call, weights=_one(name))

    st.selectbox(
        keyword.label,
        dict.fromkeys([*keyword.candidates(dataset), *chosen]),
        index=None,
        format_func=dataset.short_name,
        placeholder=keyword.placeholder,
        disabled=not call.takes_weights,
        help=help.WEIGHTS,
        **bound("rows.weights", next(iter(chosen), None), store),
    )


def _one(name: str | None) -> tuple[str] | None:
    return (name,) if name else None


def _likely_columns(dataset: Dataset, call: Call, kind: str) -> tuple[str, ...]:
    """Those that the table makes plain, or for a series its only date."""
    if plain := plain_design(dataset, call.variables, call.adjust).get(kind):
        return plain
    dates = [name for name in dataset.times if dataset.roles.get(name) == "time"]
    dates = dates or [name for name in dataset.times if dataset.kinds[name] == "date"]
    return tuple(dates) if kind == "time" and len(dates) == 1 else ()


def _show_columns(dataset: Dataset, call: Call, name: str, label: str, placeholder: str) -> None:
    chosen = list(call.rows.get(name, ()))

    def store(columns: list[str]) -> None:
        # Subjects need no time, so there an empty choice is None, and not one still to be made.
        empty = () if name == call.row_kind else None
        change_design(call, **{name: tuple(columns) or empty})

    st.multiselect(
        label,
        dict.fromkeys([*KEYWORDS[name].candidates(dataset), *chosen]),
        max_selections=KEYWORDS[name].most,
        select_all=False,
        placeholder=placeholder,
        label_visibility="collapsed",
        **bound(f"rows.{name}.{call.row_kind}", chosen, store),
    )


def _box(call: Call, name: str, clean: Callable[[Any], Any]) -> dict[str, Any]:
    def store(value: Any) -> None:
        change_design(call, **{name: clean(value)})

    return bound_box(f"rows.{name}", getattr(call, name), store)
