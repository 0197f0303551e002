"""Other ways to read a table, each with the question that would settle it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from beast_core import InputError, ScreenResult
from beast_core.formatting import counted, listed, named, quoted, some
from beast_core.limits import MIN_ROWS
from beast_core.steps import Counts, Mean, RowNumber, Step
from beast_ui.dataset import Dataset
from beast_ui.explore.call import Call
from beast_ui.explore.designs import Design
from beast_ui.explore.questions import Names
from beast_ui.explore.view import View

COUNTS = "counts"
_CENSORING_HINT = "That is so if some patients were still alive when a study ended, for example."
_WEIGHTS_HINT = (
    "With weights, every share and median speaks for the population and not for the sample. A "
    "survey's codebook says which column to use."
)
_MOST_FOUND = 100  # columns of a screen's strongest findings, among which a censored time is sought


@dataclass(frozen=True)
class Guess:
    """Plain data, so that a button's callback may hold it."""

    key: str  # under which the answer is remembered
    question: str
    hint: str = ""  # which helps to answer it
    remedy: str = ""  # how a user of the command says yes
    obstacle: str = ""  # why no test applies after a yes
    # What a yes changes: the reader's options, the steps, and the design.
    options: Mapping[str, Any] = field(default_factory=dict)
    steps: tuple[Step, ...] = ()
    revised: Mapping[Step, Step] = field(default_factory=dict)  # steps that take another's place
    design: Design | None = None

    def table(self, dataset: Dataset) -> Dataset:
        """The table as it is if the answer is yes."""
        if self.options:
            if dataset.file is None:
                raise InputError(
                    "The project holds the table as it was read. Upload the file itself again, "
                    "and then answer; your findings stay."
                )
            file = dataset.file.with_options(**self.options)
            dataset = Dataset.of_file(file, dataset.origin).prepared(*dataset.steps)
        if self.revised:
            steps = (self.revised.get(step, step) for step in dataset.steps)
            dataset = dataset.whole.prepared(*steps)
        for step in self.steps:
            if step not in dataset.steps:
                dataset = dataset.after(step)
                if dataset.outcomes[-1].skipped:
                    raise InputError(dataset.outcomes[-1].note)
        return dataset

    def call(self, call: Call) -> Call:
        return call if self.design is None else call.with_design(self.design)


def open_guesses(dataset: Dataset, view: View) -> list[Guess]:
    """Those to work out for the view's test. A wrong table comes before a wrong design."""
    guesses = [*_on_reading(dataset, view.call.columns), *_on_counts(dataset)]
    guesses += _on_items(dataset, view.call.columns)
    if view.automatic:
        guesses += _on_design(dataset, view.call)
    return [guess for guess in guesses if guess.key not in view.declined]


def first_question(dataset: Dataset, view: View, tested: Names) -> Guess | None:
    """One that needs no test, because one of its two readings cannot be worked out."""
    guesses = censored_times(dataset, view.call.variables)
    for guess in _on_counts(dataset):
        (step,) = guess.steps
        assert isinstance(step, Counts)
        if len(dataset.frame) < MIN_ROWS or {*step.columns, *step.drop} & set(tested):
            guesses.append(guess)
    if dataset.file is None:
        guesses += _on_reading(dataset, list(tested))
    return next((guess for guess in guesses if not is_answered(guess, view)), None)


def is_answered(guess: Guess, view: View) -> bool:
    return guess.key in (*view.declined, *view.confirmed)


def censored_times(dataset: Dataset, names: Names) -> list[Guess]:
    if not names or dataset.diagnosis(names).censoring is None:
        return []
    checks = {name: dataset.diagnosis((name,)).censoring for name in names}
    return [
        Guess(censoring_key(name), check.question, _CENSORING_HINT, obstacle=check.reason)
        for name, check in checks.items()
        if check
    ]


def censored_findings(dataset: Dataset, result: ScreenResult) -> list[Guess]:
    pairs = result.pairs.loc[result.pairs["significant"], ["x", "y"]]
    names = tuple(dict.fromkeys(pairs.to_numpy().ravel()))
    return censored_times(dataset, names[:_MOST_FOUND])


def censoring_key(name: str) -> str:
    return f"censored {name}"


def known_censored(dataset: Dataset, view: View) -> Names:
    return tuple(name for name in dataset.columns if censoring_key(name) in view.confirmed)


def _on_design(dataset: Dataset, call: Call) -> Iterator[Guess]:
    for check in dataset.diagnosis(call.variables, call.adjust).guesses:
        key, design = f"design {sorted(check.design.items())}", check.design
        hint = _WEIGHTS_HINT if "weights" in design else ""
        guess = Guess(key, check.question, hint, design=design)
        if design.get("time") == ():  # the rows' own order is the time
            step, remedy = RowNumber(), "add a column that numbers the rows, and give it as --time"
            design = {**design, "time": (step.new_name,)}
            yield replace(guess, remedy=remedy, steps=(step,), design=design)
        else:
            options = (f"--{word} {name!r}" for word, names in design.items() for name in names)
            yield replace(guess, remedy=f"add {' '.join(options)}")


def _on_counts(dataset: Dataset) -> Iterator[Guess]:
    for step in dataset.suggestions:
        if isinstance(step, Counts):
            verb = "Do" if len(step.columns) > 1 else "Does"
            question = f"{verb} {named(step.columns)} say how many cases each row stands for?"
            hint = "If so, the cases are tested, not its rows."
            yield Guess(COUNTS, question, hint, "add --counts", steps=(step,))


def _on_items(dataset: Dataset, names: list[str]) -> Iterator[Guess]:
    used = dataset.sources(*names)
    for outcome in dataset.outcomes:
        mean, items = outcome.step, outcome.opposed
        if isinstance(mean, Mean) and items and mean.new_name in used:
            yield Guess(
                f"reversed {[mean.new_name, *items]}",
                f"Should {named(items)} count the other way round in {quoted(mean.new_name)}?",
                "The items run against each other, and so cancel in their mean. That happens "
                "where some questions are worded in reverse.",
                revised={mean: mean.turning(items)},
            )


def _on_reading(dataset: Dataset, names: list[str]) -> Iterator[Guess]:
    if dataset.table is None:
        return
    used = dataset.sources(*names)
    holders = dataset.whole.code_holders
    # They are asked about together, since either of two codes may be enough to make a finding.
    if codes := [code for code, columns in holders.items() if used.intersection(columns)]:
        columns = list(dict.fromkeys(name for code in codes for name in holders[code]))
        pairs = [(name, code) for code in codes for name in holders[code]]
        yield Guess(
            f"codes {codes}",
            f"{'Do' if len(codes) > 1 else 'Does'} {listed(codes)} stand for a missing value "
            f"in {named(columns)}?",
            "If so, those cells are left out. If not, they are tested as numbers.",
            "add " + " ".join(f"--missing={code}" for code in codes),
            options={"missing": [*dataset.options.get("missing", ()), *pairs]},
        )
    if lines := dataset.table.doubtful_rows:
        noun = "line" if "separator" in dataset.table.settings else "row"
        which = f"{noun}s" if len(lines) > 1 else noun
        numbers = some([f"{line:,}" for line in lines])
        yield Guess(
            f"lines {list(lines)}",
            f"Should {which} {numbers} of the file be left out?",
            f"{counted(len(lines), noun)} may hold totals or remarks, and not data. The Data page "
            "shows the file.",
            "add " + " ".join(f"--skip-row {line}" for line in lines),
            options={"skip_rows": [*dataset.options.get("skip_rows", ()), *lines]},
        )
