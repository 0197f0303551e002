"""Every test that was run on a table, so that a p-value can allow for the search."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields, is_dataclass, replace

import numpy as np

from beast_core.formatting import counted, format_pvalue
from beast_core.steps import Step
from beast_ui.dataset import digest
from beast_ui.explore.call import Call


@dataclass(frozen=True)
class Search:
    """By `key_of`, so that looking at a result again is no new test."""

    tests: dict[str, float] = field(default_factory=dict)  # their p-values
    screens: dict[str, int] = field(default_factory=dict)  # their numbers of pairs

    def joined(self, other: "Search") -> "Search":
        return Search(self.tests | other.tests, self.screens | other.screens)

    def with_test(self, key: str, pvalue: float) -> "Search":
        return replace(self, tests=self.tests | {key: pvalue})

    def without_test(self, key: str) -> "Search":
        return replace(self, tests={k: pvalue for k, pvalue in self.tests.items() if k != key})

    def with_screen(self, key: str, n_pairs: int) -> "Search":
        return replace(self, screens=self.screens | {key: n_pairs})

    def adjusted(self, pvalue: float, is_bound: bool) -> str:
        """Holm's p-value for one of the tests, as text."""
        own = holm(pvalue, list(self.tests.values()))
        return "≤ " * (is_bound and own < 1) + format_pvalue(own, "")

    def sentence(self, title: str) -> str:
        count, pairs = len(self.tests), sum(self.screens.values())
        text = f"{counted(count, 'test was', 'tests were')} run on {title}, kept or not."
        if count > 1:
            text += f" The Holm p-values allow for all {count:,}."
        if self.screens:
            text += (
                f" Apart from that, {counted(len(self.screens), 'screen')} tested "
                f"{counted(pairs, 'pair')}: judge a pair that was found there by its q-value."
            )
        return text


def holm(pvalue: float, among: Sequence[float]) -> float:
    ordered = np.sort(among)
    steps = np.arange(len(ordered), 0, -1) * ordered
    # A stored p-value may be missing among them, if its test now gives another.
    own = pvalue * np.count_nonzero(ordered >= pvalue)
    return float(min(max(steps[ordered <= pvalue].max(initial=pvalue), own), 1))


def key_of(reading: str, steps: tuple[Step, ...], asked: object) -> str:
    """More resamples give the same test more exactly, and so the same key."""
    if isinstance(asked, Call):
        asked = replace(asked, n_resamples=Call.n_resamples)
    return key_with_resamples(reading, steps, asked)


def key_with_resamples(reading: str, steps: tuple[Step, ...], asked: object) -> str:
    return digest(repr((reading, _given(steps), _given(asked))))


def _given(value: object) -> object:
    """Without defaults, so that a field that a later release adds changes no key."""
    if isinstance(value, tuple):
        return tuple(map(_given, value))
    if not is_dataclass(value):
        return float(value) if isinstance(value, int) else value
    own = ((f.name, getattr(value, f.name), f.default) for f in fields(value))
    return type(value).__name__, sorted((name, _given(v)) for name, v, usual in own if v != usual)
