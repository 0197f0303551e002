"""The view of the table in use, and the changes that the controls make to it."""

from dataclasses import replace
from typing import Any

from beast_ui.dataset import Dataset
from beast_ui.explore.call import Call
from beast_ui.explore.questions import QUESTIONS
from beast_ui.explore.view import View, carried_over, following_table
from beast_ui.workspace import current


def current_view(dataset: Dataset) -> View:
    """Tabs share a table's view. Only on an example does each keep the one in its address."""
    view = current.table().view
    if dataset.example:
        view = current.tab().linked_view = current.tab().linked_view or view
    if not set(view.call.columns) <= set(dataset.columns):
        view = carried_over(view, dataset)
    return following_table(dataset, view)


def show_view(view: View) -> None:
    """Make this what Explore shows next."""
    is_linked = current.dataset().example is not None
    current.tab().linked_view = view if is_linked else None
    current.update(view=view)


def shown_view() -> View:
    return current_view(current.dataset())


def change_view(**changes: Any) -> None:
    show_view(replace(shown_view(), **changes))


def change_call(**changes: Any) -> None:
    """A new test selects its own interaction again."""
    change_view(call=replace(shown_view().call, **changes), interaction=None, n_combined=None)


def change_design(shown: Call, **changes: Any) -> None:
    """Stop following the table. `shown` is the page's call, which on Screen is not the view's."""
    view = shown_view()
    start = shown if view.automatic else view.call
    call = replace(view.call, **start.row_fields | changes)
    change_view(call=call, automatic=False, interaction=None, n_combined=None)


def change_question(question: str) -> None:
    """Keep as many of the chosen variables as the new question takes."""
    dataset, asked = current.dataset(), QUESTIONS[question]
    names = shown_view().call.variables
    spare = [name for name in dataset.testable[:3] if name not in names]
    x, y = asked.divide((*names, *spare)[: max(len(names), 2)] if asked.sides[1:] else names)
    if asked.option in ("adjust", ""):
        change_call(
            question=question, x=x, y=y, adjust=shown_view().call.adjust if asked.option else ()
        )
        return
    # Most people want to know whether one variable is normal.
    numbers = [name for name in x if dataset.kinds[name] == "number"]
    normal = {"distribution": "norm", "parameters": Call.parameters, "fitted": True}
    change_call(question=question, x=tuple(numbers or x)[:1], y=(), adjust=(), **normal)
