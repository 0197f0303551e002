"""What reading and preparing a table leave in doubt about a test of it."""

from collections.abc import Sequence

from beast_core.formatting import counted, quoted, some
from beast_core.limits import MIN_ROWS
from beast_core.steps import Counts, Residuals
from beast_ui.dataset import Dataset

_COUNTS = (
    "This table looks like counts. If it is, take them as counts of rows with the button in the "
    "sidebar, so that the cases are tested."
)


def needs_counting(dataset: Dataset) -> str | None:
    """Advice where only that could give enough rows."""
    is_short = len(dataset.frame) < MIN_ROWS and _looks_like_counts(dataset)
    return f"Too few rows for a test. {_COUNTS}" if is_short else None


def cautions(dataset: Dataset, names: Sequence[str]) -> list[str]:
    """For a test of these columns."""
    found = _on_codes(dataset, names) + _on_residuals(dataset, names)
    if dataset.table and dataset.table.doubtful_rows:
        found.append(
            f"Reading kept {counted(len(dataset.table.doubtful_rows), 'row')} that may not be "
            "data. Totals can make columns look dependent, so check on the Data page."
        )
    return found + [f"The test took each row as one case. {_COUNTS}"] * _looks_like_counts(dataset)


def _looks_like_counts(dataset: Dataset) -> bool:
    return any(isinstance(step, Counts) for step in dataset.suggestions)


def _on_residuals(dataset: Dataset, names: Sequence[str]) -> list[str]:
    done = (own.step for own in dataset.outcomes if not own.skipped)
    return [
        f"{quoted(step.new_name)} is a part of {quoted(step.column)}, so these two always depend "
        "on each other. That pair says nothing about the model."
        for step in done
        if isinstance(step, Residuals) and {step.new_name, step.column} <= set(names)
    ]


def _on_codes(dataset: Dataset, names: Sequence[str]) -> list[str]:
    """On the numbers in these columns that may stand for a missing value."""
    holders: dict[str, list[str]] = {}
    for suspect in () if dataset.table is None else dataset.table.suspected_codes:
        only, code = suspect if isinstance(suspect, tuple) else (None, suspect)
        holders.setdefault(str(code), []).extend(
            quoted(name)
            for name in names
            if only in (None, name) and dataset.frame[name].isin([float(code)]).any()
        )
    return [
        f"{some(own)} {'hold' if own[1:] else 'holds'} {code}, which may stand for a missing "
        "value but was tested as a number. The Data page can make it missing."
        for code, own in holders.items()
        if own
    ]
