"""Everything that Explore shows, as one value: the source of controls, links and snippets."""

from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from beast_core import identifiers
from beast_ui import state
from beast_ui.dataset import Dataset
from beast_ui.examples import EXAMPLES
from beast_ui.explore.call import Call
from beast_ui.explore.designs import plain_design
from beast_ui.explore.questions import QUESTIONS

TABS = {
    "details": "Details",  # only where the design has some
    "interactions": "Interactions",
    "combined": "Combined picture",
    "null": "Null distribution",
    "sensitivity": "Sensitivity",
    "others": "Other tests",
    "export": "Export",
}
MAX_DEPTH = 6
MAX_SUBSAMPLES = 2_048
MAX_LAGS = 1_000
MAX_SEASON = 100_000
MAX_SEED = 2**32 - 1
RESAMPLE_CHOICES = (99, 199, 499, 999, 4_999, 9_999, 99_999)
SUBSAMPLINGS = ("auto", "random", "smoothed")
NULLS = ("auto", "resample", "gaussian")
LEVELS = (0.1, 0.05, 0.01, 0.001)
_MOST_CANDIDATES = 50  # for the first pair


@dataclass(frozen=True)
class View:
    call: Call = field(default_factory=Call)
    level: float = 0.05
    colour: str | None = None
    interaction: str | None = None  # a label, or None for the leading pattern
    groups: tuple[str, ...] = ()  # the strata drawn in original units, if not the largest
    n_combined: int | None = None  # interactions in the combined picture, if not the significant
    log: tuple[str, ...] = ()  # the variables drawn on a log axis
    tab: str = "details"
    automatic: bool = False  # whether the design follows the table. A stored view names its own
    declined: tuple[str, ...] = ()  # the keys of the questions on this table that got a no
    confirmed: tuple[str, ...] = ()  # and of those whose yes changes neither table nor call


def default_view(dataset: Dataset) -> View:
    return following_table(dataset, View(opening_call(dataset), automatic=True))


def following_table(dataset: Dataset, view: View) -> View:
    """With the design that the table makes plain for its variables, if it is automatic."""
    if not view.automatic:
        return view
    call = view.call.with_design(plain_design(dataset, view.call.variables, view.call.adjust))
    if call.row_kind == "time" and (example := dataset.whole.example):
        call = replace(call, lags=EXAMPLES[example.name].design.get("lags", 0))
    return view if call == view.call else replace(view, call=call)


def opening_call(dataset: Dataset) -> Call:
    """With the design that an example states, from which a link inherits what it does not name."""
    example = EXAMPLES[dataset.example.name] if dataset.example else None
    if example and example.x:
        x, y = example.x, example.y
    elif example:
        x, y = tuple(dataset.testable[:-1]), (dataset.testable[-1],)
    else:
        x, y = _first_pair(dataset)
    call = Call("response" if len(x) > 1 else "pair", x, y)
    return replace(call, **example.design) if example else call


def _first_pair(dataset: Dataset) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Measurements make a better first picture than flags or dates. They keep the file's order."""
    candidates = dataset.testable[:_MOST_CANDIDATES]
    searched = dataset.frame[candidates] if candidates[2:] else dataset.frame
    left_out = {*identifiers(searched)} - dataset.roles.keys()  # a role overrules the guess

    describing = {name for names in plain_design(dataset).values() for name in names}

    def dullness(name: str) -> tuple[bool, ...]:
        head, kind = dataset.frame[name].head(1000), dataset.kinds[name]
        count, is_measured = head.nunique(), kind not in ("category", "date")
        flaws = count < 2, head.isna().mean() > 0.5, count < 3 or not is_measured, count < 12
        return flaws[0], name in describing, name.lower() not in ("x", "y"), *flaws[1:]

    best = sorted((name for name in candidates if name not in left_out), key=dullness)[:2]
    names = sorted(
        best,
        key=lambda name: (
            name.lower() == "y",
            dataset.kinds[name] != "date",
            candidates.index(name),
        ),
    )
    return tuple(names[:1]), tuple(names[1:])


def current_view(dataset: Dataset) -> View:
    """The session's view. A table of one's own returns with its last, as far as that applies."""
    view: View | None = st.session_state.get("view")
    last = state.stored("view.last", dict[str, tuple[str, View]])  # with the origin, by title
    key, title = st.session_state.get("view.dataset", (None, None))
    if view is None or (key, title) != (dataset.key, dataset.title):
        (origin, before), is_other = last.get(dataset.title, ("", None)), title != dataset.title
        if view is not None and not is_other:
            before = view  # an answer may have come since it was last noted
        if view is None:
            view = default_view(dataset)
        elif is_other and dataset.example:
            view = replace(default_view(dataset), level=view.level, tab=view.tab)
        else:
            view = _carried_over(before if before and is_other else view, dataset)
        view = _with_what_was_said(view, before or View(automatic=True), origin, dataset)
        show_view(dataset, view)
    if (followed := following_table(dataset, view)) is not view:
        show_view(dataset, followed)
    last[dataset.title] = dataset.origin, followed
    return followed


def show_view(dataset: Dataset, view: View) -> None:
    """Make this what Explore shows next. Other pages call it before they switch there."""
    st.session_state.update(view_writes(dataset, view))


def view_writes(dataset: Dataset, view: View) -> state.Writes:
    return {"view": view, "view.dataset": (dataset.key, dataset.title)}


def _carried_over(view: View, dataset: Dataset) -> View:
    call = view.call
    is_complete = call.x and len(call.variables) >= call.asked.fewest
    if not is_complete or not set(call.variables) <= set(dataset.testable):
        return replace(default_view(dataset), level=view.level, tab=view.tab)
    adjust = tuple(name for name in call.adjust if name in dataset.covariates)
    retyped = tuple(name for name in call.retyped if name in dataset.testable)
    return replace(
        view,
        call=replace(call, adjust=adjust, subsample_size=None, retyped=retyped),
        colour=view.colour if view.colour in dataset.columns else None,
        interaction=None,
        groups=(),
        log=(),
        n_combined=None,
    )


def _with_what_was_said(view: View, before: View, origin: str, dataset: Dataset) -> View:
    """What was said of a table holds when it returns, if the columns are there.

    Another file of the same name keeps a design that names its columns, but no answer.
    """
    is_same, columns = origin == dataset.origin, set(before.call.row_columns)
    holds = columns <= set(dataset.columns) and (is_same or bool(columns))
    return replace(
        view,
        call=replace(view.call, **before.call.row_fields),
        automatic=before.automatic or not holds,
        declined=before.declined if is_same else (),
        confirmed=before.confirmed if is_same else (),
    )


def change_view(**changes: Any) -> None:
    state.change("view", **changes)


def change_call(**changes: Any) -> None:
    """A new test selects its own interaction again."""
    call = replace(st.session_state["view"].call, **changes)
    change_view(call=call, interaction=None, n_combined=None)


def change_design(shown: Call, **changes: Any) -> None:
    """Stop following the table. `shown` is the page's call, which on Screen is not the view's."""
    view: View = st.session_state["view"]
    start = shown if view.automatic else view.call
    call = replace(view.call, **start.row_fields | changes)
    change_view(call=call, automatic=False, interaction=None, n_combined=None)


def change_question(question: str) -> None:
    """Keep as many of the chosen variables as the new question takes."""
    call, asked = st.session_state["view"].call, QUESTIONS[question]
    names = call.variables
    spare = [name for name in state.dataset().testable[:3] if name not in names]
    x, y = asked.divide((*names, *spare)[: max(len(names), 2)] if asked.sides[1:] else names)
    if asked.option == "adjust":
        change_call(question=question, x=x, y=y)
        return
    # Most people want to know whether one variable is normal.
    numbers = [name for name in x if state.dataset().kinds[name] == "number"]
    normal = {"distribution": "norm", "parameters": Call.parameters, "fitted": True}
    change_call(question=question, x=tuple(numbers or x)[:1], y=(), adjust=(), **normal)
