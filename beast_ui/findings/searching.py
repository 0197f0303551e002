"""Every test that was run on a table, so that a p-value can allow for the search."""

from dataclasses import dataclass, field, fields, is_dataclass, replace

from beast_core.formatting import counted, format_pvalue
from beast_core.report import holm
from beast_core.steps import Marked, Step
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
        corrected = holm(pvalue, list(self.tests.values()))
        text = format_pvalue(corrected, "")
        return f"≤ {text}" if is_bound and corrected < 1 else text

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


def key_of(reading: str, steps: tuple[Step, ...], asked: object) -> str:
    """More resamples, or a selection that only colours the points, leave it the same test."""
    if isinstance(asked, Call):
        while steps and isinstance(steps[-1], Marked) and steps[-1].new_name not in asked.columns:
            steps = steps[:-1]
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
    entries = ((f.name, getattr(value, f.name), f.default) for f in fields(value))
    return type(value).__name__, sorted(
        (name, _given(v)) for name, v, usual in entries if v != usual
    )
