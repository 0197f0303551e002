"""Everything that Explore shows, as one value: the source of controls, links and snippets."""

from dataclasses import dataclass, field, replace

from beast_core import identifiers
from beast_ui.dataset import Dataset
from beast_ui.examples import EXAMPLES
from beast_ui.explore.call import Call
from beast_ui.explore.designs import plain_design

TABS = {
    "details": "Details",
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


def carried_over(view: View, dataset: Dataset) -> View:
    """The view on a changed table. What was said of its rows holds, if their columns are there."""
    call = view.call
    has_design = set(call.row_columns) <= set(dataset.columns)
    is_complete = call.x and len(call.variables) >= call.asked.fewest
    if is_complete and set(call.variables) <= set(dataset.testable):
        adjust = tuple(name for name in call.adjust if name in dataset.covariates)
        retyped = tuple(name for name in call.retyped if name in dataset.testable)
        call = replace(call, adjust=adjust, subsample_size=None, retyped=retyped)
    else:
        call = replace(opening_call(dataset), **call.row_fields)
    return replace(
        view,
        call=call,
        automatic=view.automatic or not has_design,
        colour=view.colour if view.colour in dataset.columns else None,
        interaction=None,
        groups=(),
        log=tuple(name for name in view.log if name in call.variables),
        n_combined=None,
    )
