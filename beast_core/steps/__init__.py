"""Steps that prepare a table, as on the app's Data page.

A step is a frozen record of plain fields, which JSON can hold. Its `apply` gives a new table and a
note on what was done, or raises `InputError` if the step does not fit the table.

>>> import pandas as pd
>>> print(Ratio("a", "b").apply(pd.DataFrame({"a": [1, 2], "b": [4, 0]})).note)
Added “a / b”: “a” divided by “b”. It is missing in 1 row where “b” is 0.
"""

from beast_core.steps._arithmetic import Difference, Logarithm, Ratio
from beast_core.steps._bins import Bins
from beast_core.steps._columns import values_of
from beast_core.steps._counts import Counts
from beast_core.steps._filter import Filter
from beast_core.steps._marked import Marked
from beast_core.steps._mean import Mean
from beast_core.steps._merge import Merge
from beast_core.steps._residuals import Residuals
from beast_core.steps._role import Role
from beast_core.steps._row_number import RowNumber
from beast_core.steps._split import Split
from beast_core.steps._stack import Stack
from beast_core.steps._step import NewColumn, Prepared, Step
from beast_core.steps._suggesting import suggest

__all__ = [
    "Bins",
    "Counts",
    "Difference",
    "Filter",
    "Logarithm",
    "Marked",
    "Mean",
    "Merge",
    "NewColumn",
    "Prepared",
    "Ratio",
    "Residuals",
    "Role",
    "RowNumber",
    "Split",
    "Stack",
    "Step",
    "suggest",
    "values_of",
]
