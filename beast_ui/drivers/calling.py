"""A `Screening` with a target as a call of `drivers`: it is run and printed."""

from typing import Any

import beast_core as bc
from beast_ui.dataset import Dataset
from beast_ui.screen.choices import Screening


def plan_drivers(dataset: Dataset, asked: Screening) -> bc.Plan[bc.DriversResult]:
    return bc.plan(bc.drivers, asked.frame(dataset), **_keywords(dataset, asked))


def drivers_code(dataset: Dataset, asked: Screening) -> str:
    """Python that leaves the result in `found`. Users' text enters it only through repr."""
    keywords = "".join(f", {name}={value!r}" for name, value in _keywords(dataset, asked).items())
    call = f"found = bc.drivers({asked.frame_code(dataset)}{keywords})"
    return f"import beast_core as bc\n{dataset.code}\n{call}\nprint(found)"


def _keywords(dataset: Dataset, asked: Screening) -> dict[str, Any]:
    keywords = asked.keywords(dataset)
    del keywords["depth"]
    return {"outcome": keywords.pop("target")} | keywords
