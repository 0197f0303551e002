"""Controls for the fields of a step. Each shows the draft, and hands a change to `editing`."""

import contextlib
import datetime as dt
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import streamlit as st

from beast_core.limits import MAX_CATEGORIES
from beast_core.steps import values_of
from beast_ui import state, typed_numbers
from beast_ui.data.preparing import editing, help
from beast_ui.data.preparing.editing import Draft
from beast_ui.jobs import kept

_WIDTH, _NARROW, _WIDE = 200, 140, 340
_MOST_VALUES = 300  # that a list offers
_MOST_NUMBERS = 12  # beyond which a range is handier than a list
_MATCHING = dict.fromkeys(("values", "text", "low", "high"))
_SCALES = ("number", "date", "time", "duration")
_MODES = {False: "Keep", True: "Leave out"}
_BASES = {"e": "e (natural)", "2": "2", "10": "10"}
_ROLES = {
    "number": "Number",
    "ordered": "Ordered",
    "category": "Category",
    "time": "Time",
    "identifier": "Identifier",
}


def _bound(draft: Draft, name: str, value: object, changes: Callable[[Any], Any]) -> dict[str, Any]:
    def store(new: object) -> None:
        state.later(editing.changing, **changes(new))

    return state.bound(f"data.step.{draft.kind.__name__}.{name}", value, store)


def _field(draft: Draft, name: str, *resets: str) -> dict[str, Any]:
    """A change also empties the fields in `resets`."""
    return _bound(draft, name, draft.value(name), lambda new: dict.fromkeys(resets) | {name: new})


def column(
    draft: Draft,
    name: str,
    label: str,
    text: str,
    names: Iterable[str],
    *resets: str,
    placeholder: str = "Choose a column",
) -> None:
    # A skipped step may name a column that is gone.
    names = dict.fromkeys([*names, *filter(None, [draft.value(name)])])
    options: dict[str, Any] = {"placeholder": placeholder, "help": text, "width": _WIDTH}
    chosen = draft.value(name) or None
    binding = _bound(draft, name, chosen, lambda new: dict.fromkeys(resets) | {name: new})
    st.selectbox(label, names, index=None, **options, **binding)


def several(draft: Draft, name: str, label: str, text: str, choices: Iterable[str]) -> None:
    chosen = list(draft.value(name) or ())
    _list(label, text, choices, chosen, _bound(draft, name, chosen, lambda new: {name: new}))


def _list(label: str, text: str, choices: Iterable[str], chosen: list[str], binding: Any) -> None:
    choices = dict.fromkeys([*choices, *chosen])
    st.multiselect(
        label, choices, select_all=False, placeholder="Choose", help=text, width=_WIDE, **binding
    )


def _choice(label: str, text: str, titles: Mapping[Any, str], **options: Any) -> None:
    st.selectbox(label, titles, format_func=titles.__getitem__, help=text, width=_NARROW, **options)


def new_name(draft: Draft, label: str = "Name", text: str = help.NAME, name: str = "name") -> None:
    binding = _bound(draft, name, draft.value(name), lambda new: {name: new.strip()})
    st.text_input(label, placeholder="Automatic", help=text, width=_NARROW, **binding)


def numbers(draft: Draft, *other_kinds: str) -> list[str]:
    """The columns to calculate with."""
    dataset = draft.before
    return [
        name
        for name, kind in dataset.kinds.items()
        if kind in ("number", *other_kinds)
        or (kind == "binary" and dataset.frame[name].dtype.kind == "b")
    ]


def _words(draft: Draft) -> list[str]:
    return [str(name) for name, dtype in draft.before.frame.dtypes.items() if dtype.kind == "O"]


def _values(draft: Draft, most: int = _MOST_VALUES) -> list[str] | None:
    """Those of the chosen column, if they are few enough for a list."""
    dataset, name = draft.before, draft.value("column")

    def few() -> list[str] | None:
        values = dataset.frame[name]
        many = values.head(10 * most).nunique() > most or values.nunique() > most
        return None if many else values_of(values)

    return kept("values", (dataset.key, name, most), few) if name in dataset.columns else None


def filter_rows(draft: Draft) -> None:
    column(draft, "column", "Filter rows by", help.FILTER, draft.before.columns, *_MATCHING)
    if (name := draft.value("column")) not in draft.before.columns:
        return
    _choice("Rows that match", help.MODE, _MODES, **_field(draft, "leave_out"))
    kind, rows = draft.before.kinds[name], len(draft.before.frame)
    has_range = kind in _SCALES
    values = _values(draft, min(_MOST_NUMBERS, rows // 2) if has_range else _MOST_VALUES)
    # A saved step keeps its way of matching, whatever has become of its column.
    is_range = (draft.value("low"), draft.value("high")) != (None, None)
    if draft.value("values") or (values is not None and not is_range and not draft.value("text")):
        chosen = list(draft.value("values"))
        binding = _bound(draft, "values", chosen, lambda new: _MATCHING | {"values": new})
        _list("Values", help.VALUES, values or (), chosen, binding)
    elif has_range and not draft.value("text"):
        _end(draft, "low", "From", kind)
        _end(draft, "high", "To", kind)
    else:
        binding = _field(draft, "text", "low", "high")
        st.text_input("Text", help=help.TEXT, width=_WIDTH, **binding)


def _end(draft: Draft, name: str, label: str, kind: str | None) -> None:
    """A step holds dates and times as ISO text."""
    options: dict[str, Any] = {"value": None, "help": help.RANGE, "width": _NARROW}

    def binding(read: Callable[[Any], object], write: Callable[[Any], object]) -> dict[str, Any]:
        value = None
        with contextlib.suppress(TypeError, ValueError):  # an open end, or one of another kind
            value = read(draft.value(name))
        return _bound(
            draft, f"{name}.{kind}", value, lambda new: {name: None if new is None else write(new)}
        )

    if kind == "date":
        options |= {"min_value": dt.date.min, "max_value": dt.date.max}
        st.date_input(label, format="YYYY-MM-DD", **options, **binding(dt.date.fromisoformat, str))
    elif kind == "time":
        minutes = binding(dt.time.fromisoformat, lambda time: time.isoformat("minutes"))
        st.time_input(label, step=60, **options, **minutes)
    else:
        number = binding(
            typed_numbers.to_text, lambda text: typed_numbers.from_text(text) if text else None
        )
        st.text_input(label, help=help.RANGE, width=_NARROW, **number)


def role(draft: Draft) -> None:
    column(draft, "column", "Column", help.ROLE_COLUMN, draft.before.columns, "levels")
    binding = _field(draft, "role", "levels")
    _choice("Role", help.ROLE, _ROLES, index=None, placeholder="Choose", **binding)
    is_words = draft.before.kinds.get(draft.value("column")) not in _SCALES
    if draft.value("role") == "ordered" and is_words and (values := _values(draft)):
        several(draft, "levels", "From lowest to highest", help.LEVELS, values)


def merge(draft: Draft) -> None:
    column(draft, "column", "Column", help.MERGE_COLUMN, _words(draft), "groups")
    if draft.value("column") is None:
        return
    if (values := _values(draft)) is None:
        st.caption(f"Values can be merged in a column that has at most {_MOST_VALUES} of them.")
    groups = [list(group) for group in draft.value("groups") or ()]

    def changes(k: int) -> Callable[[list[str]], Any]:
        return lambda new: {"groups": list(filter(None, [*groups[:k], new, *groups[k + 1 :]]))}

    for k, group in enumerate([*groups, []] if all(len(g) > 1 for g in groups) else groups):
        others = {value for other in groups if other is not group for value in other}
        free = [value for value in values or () if value not in others]
        binding = _bound(draft, f"groups.{k}", group, changes(k))
        _list("And merge" if k else "Values to merge", help.GROUP, free, group, binding)


def counts(draft: Draft) -> None:
    several(draft, "columns", "Counts", help.COUNTS, numbers(draft))
    if len(draft.value("columns") or ()) > 1:
        new_name(draft, "They differ in", help.COUNTS_NAME)
    several(draft, "drop", "Also drop", help.DROP, draft.before.columns)


def stack(draft: Draft) -> None:
    several(draft, "columns", "Columns", help.STACK, draft.before.columns)
    others = (name for name in draft.before.columns if name not in (draft.value("columns") or ()))
    column(draft, "subject", "Subject", help.SUBJECT, others, placeholder="Automatic")
    new_name(draft, "They differ in", help.STACK_NAME)
    new_name(draft, "They measure", help.STACK_VALUE, "value_name")


def split(draft: Draft) -> None:
    column(draft, "column", "Column", help.SPLIT, _words(draft))
    st.text_input("Separator", help=help.SEPARATOR, width=_NARROW, **_field(draft, "separator"))
    st.checkbox("Empty means no", help=help.EMPTY_IS_NO, **_field(draft, "empty_is_no"))


def logarithm(draft: Draft) -> None:
    column(draft, "column", "Of", help.NUMBER, numbers(draft))
    _choice("Base", help.BASE, _BASES, **_field(draft, "base"))
    st.checkbox("Add 1 first", help=help.PLUS_ONE, **_field(draft, "plus_one"))


def ratio(draft: Draft) -> None:
    column(draft, "column", "Of", help.NUMBER, numbers(draft))
    column(draft, "by", "Divided by", help.BY, numbers(draft))


def difference(draft: Draft) -> None:
    column(draft, "column", "Of", help.DIFFERENCE, numbers(draft, "date"))
    column(draft, "minus", "Minus", help.DIFFERENCE, numbers(draft, "date"))


def mean(draft: Draft) -> None:
    items, reverse = list(draft.value("columns") or ()), draft.value("reverse")

    def changes(new: list[str]) -> dict[str, Any]:
        return {"columns": new, "reverse": [name for name in reverse if name in new]}

    binding = _bound(draft, "columns", items, changes)
    _list("Items", help.ITEMS, numbers(draft, "ordered"), items, binding)
    several(draft, "reverse", "Reversed items", help.REVERSE, items)
    most = max(len(items) - 1, draft.value("fewest") or 1)
    options: dict[str, Any] = {"placeholder": "All", "help": help.FEWEST, "width": _NARROW}
    st.selectbox("Items needed", range(1, most + 1), None, **options, **_field(draft, "fewest"))


def bins(draft: Draft) -> None:
    column(draft, "column", "Of", help.NUMBER, numbers(draft))
    cuts = list(map(typed_numbers.to_text, draft.value("cuts")))

    def changes(typed: list[str]) -> dict[str, Any]:
        return {"cuts": list(dict.fromkeys(map(typed_numbers.from_text, typed)))}

    options: dict[str, Any] = {"disabled": bool(cuts), "help": help.BINS, "width": _NARROW}
    st.selectbox("Equal groups", range(2, MAX_CATEGORIES + 1), **options, **_field(draft, "count"))
    st.multiselect(
        "Or cut at",
        cuts,
        accept_new_options=True,
        select_all=False,
        placeholder="Type a number",
        help=help.CUTS,
        width=_WIDTH,
        **_bound(draft, "cuts", cuts, changes),
    )


def residuals(draft: Draft) -> None:
    column(draft, "column", "Response", help.RESPONSE, numbers(draft))
    others = (name for name in draft.before.covariates if name != draft.value("column"))
    several(draft, "predictors", "Predictors", help.PREDICTORS, others)
