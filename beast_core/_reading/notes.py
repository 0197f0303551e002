"""What the reader guessed and dropped. One finding in many columns makes one note."""

from typing import Any

from beast_core.formatting import counted, named, quoted, some

# Advice that several messages share.
AGAIN = "Download or save it again."
KEEP = "If that is wrong, keep the suspected codes."
EXPORT = "Export the table as CSV, Excel or Parquet."

STAND_INS = "stand_ins"  # their key in a frame's `attrs`, where the steps find them
WEIGHTS = "weights"  # the key there for the name of the column that a file declares as its weights


class Notes:
    def __init__(self) -> None:
        self.guesses: dict[str, Any] = {}  # by the name of the option that overrides each
        self.sheets: list[str] = []  # those to choose from
        self.variable_labels: dict[str, str] = {}
        self.stand_ins: dict[str, dict[str, float]] = {}  # by column, the number for "<0.5"
        self.code_labels: dict[str, dict[str, str]] = {}  # by column, such as "8": "Don't know"
        self.word_codes: list[tuple[str, str]] = []  # a column, and such a word in it
        self.doubtful: list[int] = []  # rows of the grid that were kept, but may not be data
        self.sample_word: str | None = None
        self.weight_column: int | None = None  # a position, as names may still change
        self._notes: list[str] = []
        self._findings: list[tuple[str, str, str, int]] = []  # the arguments of `about`

    def add(self, note: str) -> None:
        self._notes.append(note)

    def about(self, column: str, template: str, example: str = "", count: int = 0) -> None:
        """`template` may hold {columns}, {example}, {cells} and {counts}, but no user's text."""
        self._findings.append((column, template, example, count))

    def take_over(self, other: "Notes") -> None:
        """Adopt what a trial found."""
        self.guesses |= other.guesses
        self.stand_ins |= other.stand_ins
        self.word_codes += other.word_codes
        self.doubtful += other.doubtful
        self._notes += other._notes
        self._findings += other._findings

    def written(self) -> tuple[str, ...]:
        merged: dict[str, tuple[str, dict[str, int]]] = {}  # the first example, and the counts
        for column, template, example, count in self._findings:
            _, counts = merged.setdefault(template, (example, {}))
            counts[column] = count
        return (*self._notes, *(_write(template, *found) for template, found in merged.items()))


def _write(template: str, example: str, counts: dict[str, int]) -> str:
    columns = named(list(counts))
    each = [f"{count:,} in {quoted(name)}" for name, count in counts.items()]
    return template.format(
        columns=columns,
        example=quoted(example),
        cells=counted(sum(counts.values()), "cell"),
        counts=f"in {columns}" if len(counts) == 1 else f"({some(each)})",
    )
