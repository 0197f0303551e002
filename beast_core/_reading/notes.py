"""What the reader guessed and dropped. One finding in many columns makes one note."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from beast_core._format import counted, listed

_MOST_NAMED = 4
_LONGEST_QUOTE = 50


def quoted(text: str) -> str:
    text = " ".join(text[: 4 * _LONGEST_QUOTE].split())
    return f"“{text}”" if len(text) <= _LONGEST_QUOTE else f"“{text[: _LONGEST_QUOTE - 1]}…”"


def some(items: Sequence[str], total: int | None = None) -> str:
    """The first few, and a count of the rest.

    >>> some(list("abcdefg"))
    'a, b, c and 4 more'
    """
    total = total or len(items)
    if total <= _MOST_NAMED:
        return listed(items)
    return listed([*items[: _MOST_NAMED - 1], f"{total - _MOST_NAMED + 1:,} more"])


def named(names: Sequence[str]) -> str:
    return some([quoted(name) for name in names[:_MOST_NAMED]], len(names))


@dataclass
class _Finding:
    example: str
    counts: dict[str, int] = field(default_factory=dict)


class Notes:
    def __init__(self) -> None:
        self.guesses: dict[str, Any] = {}  # by the name of the option that overrides each
        self._notes: list[str] = []
        self._findings: dict[str, _Finding] = {}

    def add(self, note: str) -> None:
        self._notes.append(note)

    def about(self, column: str, template: str, example: str = "", count: int = 0) -> None:
        """`template` may hold {columns}, {example}, {cells} and {counts}, but no user's text."""
        self._findings.setdefault(template, _Finding(example)).counts[column] = count

    def take_over(self, other: "Notes") -> None:
        """Adopt what a trial found in its columns."""
        self.guesses |= other.guesses
        for template, finding in other._findings.items():
            for column, count in finding.counts.items():
                self.about(column, template, finding.example, count)

    def written(self) -> tuple[str, ...]:
        return (*self._notes, *(_write(*finding) for finding in self._findings.items()))


def _write(template: str, finding: _Finding) -> str:
    names = list(finding.counts)
    counts = [f"{finding.counts[name]:,} in {quoted(name)}" for name in names[:_MOST_NAMED]]
    return template.format(
        columns=named(names),
        example=quoted(finding.example),
        cells=counted(sum(finding.counts.values()), "cell"),
        counts=f"in {named(names)}" if len(names) == 1 else f"({some(counts, len(names))})",
    )
