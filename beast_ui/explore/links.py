"""A view of an example as URL parameters. Their names and meanings must never change."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import asdict, fields, replace
from typing import Any, TypeAlias

import streamlit as st

from beast_core import Interaction
from beast_core.formatting import listed
from beast_ui import state
from beast_ui.dataset import ROW_CHOICES, Dataset, ExampleChoice
from beast_ui.examples import EXAMPLES
from beast_ui.explore import view as views
from beast_ui.explore.call import INDEPENDENT_ROWS, Call
from beast_ui.explore.distributions import DISTRIBUTIONS
from beast_ui.explore.methods import METHODS
from beast_ui.explore.questions import QUESTIONS
from beast_ui.explore.view import View
from beast_ui.paths import PAGES

Parameters: TypeAlias = dict[str, list[str]]
Parser: TypeAlias = Callable[[list[str]], Any]  # raises ValueError on what it cannot use

_MAX_COUNT = 2**31
# What mail, search and social sites add to a link.
_TRACKING = re.compile(
    r"(utm|mc|mtm|pk|hsa|gad|mkt|vero|oly)?_.*|.*(clid|clkid|braid|shid|sltid)"
    r"|ref(_.*|errer)?|source|igsh|si|trk|usp",
    re.IGNORECASE,
)


def follow_link() -> None:
    """Open the view in the address, if it names one and this session did not write it there."""
    parameters = {name: v for name, v in _address().items() if not _TRACKING.fullmatch(name)}
    is_ours = parameters.keys() & {"data", "n", "noise", "strata", *_flat(View())}
    if not is_ours or parameters == st.session_state.get("link.seen"):
        return
    dataset, view, unused = from_parameters(parameters)
    state.use_dataset(dataset)
    views.show_view(dataset, view)
    st.session_state["link.unused"] = view, unused
    st.session_state["link.seen"] = parameters  # last, so that a stopped run does not lose the link


def link_note(view: View) -> str | None:
    """What could not be used of the link, while its view is on show."""
    opened, unused = st.session_state.get("link.unused", (None, []))
    if view is not opened or not unused:
        return None
    names = listed([f"“{name[:30]}”" for name in unused[:8]])
    return f"Part of this link could not be used: {names}. The defaults stand in for it."


def update_link(dataset: Dataset, view: View) -> None:
    if (parameters := _own_address(dataset, view)) != _address():
        st.query_params.from_dict(parameters)


def open_in_explore(dataset: Dataset, view: View) -> None:
    """With its address at once. Written later, that would cost a second press of Back."""
    views.show_view(dataset, view)
    st.switch_page(PAGES / "explore.py", query_params=_own_address(dataset, view))


def _own_address(dataset: Dataset, view: View) -> Parameters:
    parameters = to_parameters(dataset, view)
    if parameters == {"data": [ExampleChoice().name]}:
        parameters = {}
    st.session_state["link.seen"] = parameters
    return parameters


def to_parameters(dataset: Dataset, view: View) -> Parameters:
    """What differs from the example's opening view. A visitor's own table gives nothing."""
    choice = dataset.example
    if choice is None:
        return {}
    chosen, defaults = _flat(view), _flat(views.default_view(dataset))
    changed = {name: value for name, value in chosen.items() if value != defaults[name]}
    generated = {"n": choice.n, "noise": choice.noise} if choice.generated else {}
    return {name: _texts(v) for name, v in ({"data": choice.name} | generated | changed).items()}


def _texts(value: Any) -> list[str]:
    """An empty text takes back what the example opens with."""
    values = value if isinstance(value, tuple) else (value,)
    return [str(item) for item in values if item is not None] or [""]


def from_parameters(parameters: Parameters) -> tuple[Dataset, View, list[str]]:
    """The table, the view, and the names of the parameters that could not be used."""
    parsers = {"data": _one_of(EXAMPLES), "n": _one_of(ROW_CHOICES), "noise": _number(float, 0, 1)}
    source = _parse(parameters, parsers)
    choice = ExampleChoice(**{"name" if name == "data" else name: v for name, v in source.items()})
    dataset = Dataset.of_example(choice)
    values = _parse(parameters, _view_parsers(dataset))
    default = views.default_view(dataset)
    _drop_contradictions(values, default.call)
    unused = [name for name in parameters if name not in source | values]
    if strata := values.pop("strata", None):  # one column to adjust for, taken as a category
        values["adjust"] = (strata,)
        if dataset.kinds[strata] not in (None, "binary", "category"):
            values["retyped"] = (*values.get("retyped", ()), strata)
    names = {field.name for field in fields(Call)}
    call = replace(default.call, **{k: v for k, v in values.items() if k in names})
    view = replace(default, call=call, **{k: v for k, v in values.items() if k not in names})
    return dataset, view, unused


def unusable(dataset: Dataset, view: View) -> list[str]:
    """The fields of a view from elsewhere that the controls could not show for this table."""
    usual = _flat(View())
    given = {name: _texts(value) for name, value in _flat(view).items() if value != usual[name]}
    parsers = _view_parsers(dataset) | {"retyped": list}
    wrong, call = sorted(given.keys() - _parse(given, parsers).keys()), view.call
    if not wrong and len(call.parameters) != len(DISTRIBUTIONS[call.distribution].defaults):
        return ["parameters"]
    return wrong


def _address() -> Parameters:
    return {name: st.query_params.get_all(name) for name in st.query_params}


def _flat(view: View) -> dict[str, Any]:
    values = asdict(view)
    return {**values.pop("call"), **values}


def _parse(parameters: Parameters, parsers: Mapping[str, Parser]) -> dict[str, Any]:
    values = {}
    for name in parsers.keys() & parameters.keys():
        try:
            values[name] = parsers[name](parameters[name])
        except ValueError:
            continue
    return values


def _view_parsers(dataset: Dataset) -> dict[str, Parser]:
    return {
        "question": _one_of(QUESTIONS),
        "x": _several(_one_of(dataset.testable)),
        "y": _several(_one_of(dataset.testable)),
        "retyped": _several(_one_of(dataset.testable)),
        "strata": _one_of(dataset.grouping),
        "adjust": _several(_one_of(dataset.covariates)),
        "cluster": _optional(lambda texts: (_one_of(dataset.columns)(texts),)),
        "time": _optional(_several(_one_of(dataset.times))),
        "season": _optional(_number(int, 2, views.MAX_SEASON)),
        "lags": _number(int, 0, views.MAX_LAGS),
        "fitted": _one_of((True, False)),
        "distribution": _one_of(DISTRIBUTIONS),
        "parameters": _several(_number(float, -1e300, 1e300)),
        "test": _one_of(METHODS),
        "depth": _number(int, 1, views.MAX_DEPTH),
        "threshold": _number(float, 0, 1),
        "n_subsamples": _number(int, 1, views.MAX_SUBSAMPLES),
        "subsample_size": _number(int, 2, _MAX_COUNT),
        "subsampling": _one_of(views.SUBSAMPLINGS),
        "null": _one_of(views.NULLS),
        "n_resamples": _one_of(views.RESAMPLE_CHOICES),
        "seed": _number(int, 0, views.MAX_SEED),
        "level": _one_of(views.LEVELS),
        "colour": _one_of(dataset.columns),
        "interaction": lambda texts: str(Interaction.from_label(texts[-1])),
        "groups": tuple,
        "log": _several(_one_of(dataset.testable)),
        "n_combined": _number(int, 1, _MAX_COUNT),
        "tab": _one_of(views.TABS),
    }


def _drop_contradictions(values: dict[str, Any], default: Call) -> None:
    """Remove values that are fine alone, but that the controls could not show together."""

    def get(name: str) -> Any:
        return values.get(name, getattr(default, name))

    def drop(*names: str) -> None:
        for name in names:
            values.pop(name, None)

    if len(QUESTIONS[get("question")].sides) == 1:
        values.setdefault("y", ())
    if not QUESTIONS[get("question")].takes(get("x"), get("y")):
        drop("question", "x", "y")
    if QUESTIONS[get("question")].option != "adjust":
        drop("strata", "adjust")
        if default.adjust:
            values["adjust"] = ()
    if "adjust" in values:
        drop("strata")
    if values.get("cluster") or not get("time"):
        drop("time", "season", "lags")
        if default.time:
            values |= INDEPENDENT_ROWS | {"cluster": get("cluster")}
    elif default.cluster:
        values["cluster"] = None
    usual = tuple(DISTRIBUTIONS[get("distribution")].defaults.values())
    if len(values.setdefault("parameters", usual)) != len(usual):
        drop("distribution", "parameters")
    if "interaction" in values:
        interaction = Interaction.from_label(values["interaction"])
        has_bits = len(interaction.categories) < len(interaction.masks)
        any_depth = "depth" not in METHODS[get("test")].options or not has_bits
        fits = len(interaction.masks) == len(get("x") + get("y"))
        if not fits or not (any_depth or interaction.depth == get("depth")):
            drop("interaction")


def _one_of(choices: Collection[Any]) -> Parser:
    return lambda texts: list(choices)[[str(choice) for choice in choices].index(texts[-1])]


def _optional(parser: Parser) -> Parser:
    return lambda texts: parser(texts) if texts[-1] else None


def _several(parser: Parser) -> Parser:
    return lambda texts: tuple(parser([text]) for text in texts if text)


def _number(kind: Callable[[str], float], low: float, high: float) -> Parser:
    def parse(texts: list[str]) -> float:
        if not low <= (value := kind(texts[-1])) <= high:
            raise ValueError(value)
        return value

    return parse
