"""Dependence that a step or the table's make-up has built in, and that is therefore no finding."""

from collections.abc import Sequence
from itertools import combinations, product

from beast_core import ScreenResult
from beast_core.formatting import counted, named, quoted
from beast_ui.dataset import Dataset
from beast_ui.explore.call import Call


def sentence(dataset: Dataset, call: Call) -> str:
    """Empty if there is none. What two columns of one side share is not tested."""
    diagnosis = dataset.diagnosis(call.variables, call.adjust)
    for first, second in combinations(call.asked.groups(call.x, call.y), 2):
        for pair in product(first, second):
            if made := _by_steps(dataset, *pair, call.adjust):
                return made
            if any(set(pair) <= set(parts) for parts in diagnosis.shares):
                return diagnosis.built_in
    return ""


def screen_sentence(dataset: Dataset, design: Call, result: ScreenResult) -> str:
    """How many of the significant pairs have it, with the reason of the strongest."""
    shares = dataset.diagnosis(design.variables, design.adjust).shares
    if not shares and not dataset.steps:
        return ""
    share_of = {name: k for k, parts in enumerate(shares) for name in parts}
    significant = result.pairs[result.pairs["significant"]]
    concerned = [
        (x, y)
        for x, y in zip(significant["x"], significant["y"], strict=True)
        if share_of.get(x, -1) == share_of.get(y) or _by_steps(dataset, x, y, design.adjust)
    ]
    if not concerned:
        return ""
    x, y = concerned[0]
    reason = _by_steps(dataset, x, y, design.adjust) or (
        f"The columns {named(shares[share_of[x]])} add up to the same in every row, so more of "
        "one leaves less for the others."
    )
    bound = "at least " if result.n_significant > len(significant) else ""
    total = counted(result.n_significant, "significant pair")
    return f"Dependence is built into {bound}{len(concerned):,} of {total}. {reason}"


def is_share(dataset: Dataset, name: object) -> bool:
    """The largest share always looks like a common cause of the others, and is none."""
    return any(name in parts for parts in dataset.diagnosis().shares)


def _by_steps(dataset: Dataset, first: str, second: str, adjust: Sequence[str]) -> str:
    """Adjusting for the column that both were made from removes what it gives them."""
    common = (dataset.sources(first) & dataset.sources(second)) - set(adjust)
    if not common:
        return ""
    if first in common or second in common:
        source, made = (first, second) if first in common else (second, first)
        how = f"{quoted(made)} was made from {quoted(source)}"
    else:
        how = f"{quoted(first)} and {quoted(second)} were both made from {named(sorted(common))}"
    return f"{how}, and that alone can make them depend on each other."
