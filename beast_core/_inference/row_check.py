"""A result's check for a design that the test ignored."""

import pandas as pd

from beast_core._diagnosis.check import RowCheck
from beast_core._diagnosis.diagnose import diagnose
from beast_core._errors import InputError
from beast_core._inference.result import Result


def check_rows(result: Result, frame: pd.DataFrame) -> RowCheck | None:
    """Look in the table of a test for subjects, a time, places or weights that the test ignored.

    `frame` has the rows that the test was given, in their order. Pass the columns of the check's
    `design` to the test under their keywords. If it has a `question`, answer that first.
    """
    given = result._design.given
    if not isinstance(frame, pd.DataFrame) or len(frame) != len(given.index):
        raise InputError(f"frame must be a DataFrame of the test's {len(given.index):,} rows.")
    # The test's own values count, since the table may have others under their names.
    table = frame.reset_index(drop=True).rename(columns=str)
    tested = result._each_part[0]._design.given
    if tested.stand_ins is None:
        for variable in tested.variables:
            if variable.name not in table:
                table[variable.name] = pd.Series(variable.values, tested.rows)
    covariates = [condition.name for condition in given.covariates if condition.name in table]
    found = diagnose(table, [name for name in given.names if name in table], covariates)
    used = {condition.keyword for condition in given.conditions}
    strata = tuple(condition.name for condition in given.given_as("strata")) or None
    for check in filter(None, (found.plain, *found.guesses)):
        # Subjects that are the strata are allowed for too.
        if any(keyword not in used and names != strata for keyword, names in check.design.items()):
            if len(given.group_sizes) == 1:
                return RowCheck(
                    f"{check.reason} There is no test of fit or symmetry for such rows.", {}
                )
            return check
    return None
