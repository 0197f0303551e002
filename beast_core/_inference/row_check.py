"""A result's check for rows that are not independent."""

import pandas as pd

from beast_core._diagnosis.rows import RowCheck, ignored_design
from beast_core._errors import InputError
from beast_core._inference.result import Result


def check_rows(result: Result, frame: pd.DataFrame) -> RowCheck | None:
    """Look in the table of a test for a subject or a time that the test has ignored.

    `frame` has the rows that the test was given, in their order. How they are sorted does not
    matter.
    """
    total = len(result._design.sample.index)
    if not isinstance(frame, pd.DataFrame) or len(frame) != total:
        raise InputError(f"frame must be a DataFrame of the test's {total:,} rows.")
    # Subjects that are in fact periods of a series show in their means.
    return ignored_design(result.parts.get("between", result)._design, frame)
