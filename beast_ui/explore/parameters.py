"""A view of an example as URL parameters. Their names and meanings must never change."""

from dataclasses import asdict, fields, replace
from typing import Any

from beast_core import Interaction
from beast_ui.address import (
    Parameters,
    Parser,
    as_texts,
    between,
    one_of,
    optional,
    parsed,
    several,
)
from beast_ui.dataset import ROW_CHOICES, Dataset, ExampleChoice
from beast_ui.examples import EXAMPLES
from beast_ui.explore import view as views
from beast_ui.explore.call import Call
from beast_ui.explore.designs import INDEPENDENT_ROWS, KEYWORDS
from beast_ui.explore.distributions import DISTRIBUTIONS
from beast_ui.explore.methods import METHODS
from beast_ui.explore.questions import QUESTIONS
from beast_ui.explore.view import View

_MAX_COUNT = 2**31
_NOT_LINKED = ("automatic", "declined", "confirmed")


def names_a_view(parameters: Parameters) -> bool:
    return bool(parameters.keys() & {"data", "n", "noise", *_flat(View())})


def to_parameters(dataset: Dataset, view: View) -> Parameters:
    """What differs from the example's opening view. A visitor's own table gives nothing."""
    choice = dataset.example
    if choice is None:
        return {}
    chosen, defaults = _flat(view), _flat(View(views.opening_call(dataset)))
    changed = {name: value for name, value in chosen.items() if value != defaults[name]}
    if view.automatic:
        changed = {name: value for name, value in changed.items() if name not in INDEPENDENT_ROWS}
    else:  # a link that named no design would follow the table
        changed.update(view.call.rows or {"cluster": ()})
    generated = {"n": choice.n, "noise": choice.noise} if choice.generated else {}
    return {name: as_texts(v) for name, v in ({"data": choice.name} | generated | changed).items()}


def from_parameters(parameters: Parameters) -> tuple[Dataset, View, list[str]]:
    """The table, the view, and the names of the parameters that could not be used."""
    parsers = {"data": one_of(EXAMPLES), "n": one_of(ROW_CHOICES), "noise": between(float, 0, 1)}
    source = parsed(parameters, parsers)
    choice = ExampleChoice(**{"name" if name == "data" else name: v for name, v in source.items()})
    dataset = Dataset.of_example(choice)
    values = parsed(parameters, _view_parsers(dataset))
    default = View(views.opening_call(dataset))
    _drop_contradictions(values, default.call)
    unused = [name for name in parameters if name not in source | values]
    names = {field.name for field in fields(Call)}
    call = replace(default.call, **{k: v for k, v in values.items() if k in names})
    if call.row_kind != "time":  # the example's own season and lags go with its series
        call = replace(call, season=None, lags=0)
    view = replace(default, call=call, **{k: v for k, v in values.items() if k not in names})
    automatic = not INDEPENDENT_ROWS.keys() & (parameters.keys() - unused)
    return dataset, views.following_table(dataset, replace(view, automatic=automatic)), unused


def unusable(dataset: Dataset, view: View) -> list[str]:
    """The fields of a view from elsewhere that the controls could not show for this table."""
    usual = _flat(View())
    given = {name: as_texts(value) for name, value in _flat(view).items() if value != usual[name]}
    parsers = _view_parsers(dataset) | {"retyped": list}
    # The table can make plain what the controls would not offer, such as a time of two values.
    parsers |= {name: _columns_parser(dataset.columns, k.most) for name, k in KEYWORDS.items()}
    wrong, call = sorted(given.keys() - parsed(given, parsers).keys()), view.call
    if not wrong and len(call.parameters) != len(DISTRIBUTIONS[call.distribution].defaults):
        return ["parameters"]
    return wrong


def _flat(view: View) -> dict[str, Any]:
    values = asdict(view)
    values = {**values.pop("call"), **values}
    return {name: value for name, value in values.items() if name not in _NOT_LINKED}


def _columns_parser(candidates: list[str], most: int | None) -> Parser:
    def parse(texts: list[str]) -> Any:
        names = several(one_of(candidates))(texts[-1:] if most == 1 else list(dict.fromkeys(texts)))
        if most and len(names) > most:
            raise ValueError(names)
        return names

    return optional(parse)


def _view_parsers(dataset: Dataset) -> dict[str, Parser]:
    return {
        "question": one_of(QUESTIONS),
        "x": several(one_of(dataset.testable)),
        "y": several(one_of(dataset.testable)),
        "retyped": several(one_of(dataset.testable)),
        "adjust": several(one_of(dataset.covariates)),
        **{name: _columns_parser(k.candidates(dataset), k.most) for name, k in KEYWORDS.items()},
        "season": optional(between(int, 2, views.MAX_SEASON)),
        "lags": between(int, 0, views.MAX_LAGS),
        "centre": between(float, -1e300, 1e300),
        "fitted": one_of((True, False)),
        "distribution": one_of(DISTRIBUTIONS),
        "parameters": several(between(float, -1e300, 1e300)),
        "test": one_of(METHODS),
        "depth": between(int, 1, views.MAX_DEPTH),
        "threshold": between(float, 0, 1),
        "n_subsamples": between(int, 1, views.MAX_SUBSAMPLES),
        "subsample_size": between(int, 2, _MAX_COUNT),
        "subsampling": one_of(views.SUBSAMPLINGS),
        "null": one_of(views.NULLS),
        "n_resamples": one_of(views.RESAMPLE_CHOICES),
        "seed": between(int, 0, views.MAX_SEED),
        "level": one_of(views.LEVELS),
        "colour": one_of(dataset.columns),
        "interaction": lambda texts: str(Interaction.from_label(texts[-1])),
        "groups": tuple,
        "log": several(one_of(dataset.testable)),
        "n_combined": between(int, 1, _MAX_COUNT),
        "tab": one_of(views.TABS),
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
        drop("adjust")
        if default.adjust:
            values["adjust"] = ()
    if values.get("cluster") or values.get("time"):
        drop("place")
    elif values.get("place"):
        values |= {"cluster": None, "time": None}
    if "cluster" in values and "time" not in values and (values["cluster"] or default.cluster):
        values["time"] = None  # the example's time does not go with other subjects, or with none
    if get("cluster") or not get("time"):  # only a single series has a season and lags
        for name in ("season", "lags"):
            if values.get(name):
                drop(name)
    if not Call(**{name: get(name) for name in KEYWORDS}).takes_weights and get("weights"):
        drop("weights")
    usual = tuple(DISTRIBUTIONS[get("distribution")].defaults.values())
    if len(values.setdefault("parameters", usual)) != len(usual):
        drop("distribution", "parameters")
    if "interaction" in values:
        interaction = Interaction.from_label(values["interaction"])
        has_bits = len(interaction.categories) < len(interaction.masks)
        any_depth = "depth" not in METHODS[get("test")].options or not has_bits
        fits = len(interaction.masks) == len(Call(get("question"), get("x"), get("y")).tested_names)
        if not fits or not (any_depth or interaction.depth == get("depth")):
            drop("interaction")
