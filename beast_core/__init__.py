"""Tests of dependence by binary expansion, and their explanation.

The names in `__all__` are the public interface. Plots are in `beast_core.figures`, power studies
in `beast_core.simulation`, the mathematics in `beast_core.theory`, and files to take away in
`beast_core.report`. `beast_core.steps` prepares a table.
"""

from beast_core._curve.of_result import response_curve
from beast_core._diagnosis.check import RowCheck
from beast_core._diagnosis.diagnose import Diagnosis, diagnose
from beast_core._drivers.drivers import drivers
from beast_core._drivers.result import DriversResult
from beast_core._errors import InputError
from beast_core._expansion.interaction import Interaction
from beast_core._explanation.explanation import Explanation, explain
from beast_core._inference.adaptive import AdaptiveResult, adaptive_beast
from beast_core._inference.beast import BeastResult, beast
from beast_core._inference.max_bet import MaxBetResult, max_bet
from beast_core._inference.plan import Plan, plan
from beast_core._inference.result import Result
from beast_core._inference.row_check import check_rows
from beast_core._inference.sensitivity import sensitivity
from beast_core._inference.within_strata import within_strata
from beast_core._other_tests.comparison import other_tests
from beast_core._reading.reader import Table, read_table
from beast_core._sample.naming import identifiers
from beast_core._sample.variable import column_kind, column_problem
from beast_core._screening.screen import ScreenResult, screen
from beast_core._spreadsheet import to_csv
from beast_core._symmetry.statistics import symmetry_statistics
from beast_core._version import __version__

__all__ = [
    "AdaptiveResult",
    "BeastResult",
    "Diagnosis",
    "DriversResult",
    "Explanation",
    "InputError",
    "Interaction",
    "MaxBetResult",
    "Plan",
    "Result",
    "RowCheck",
    "ScreenResult",
    "Table",
    "__version__",
    "adaptive_beast",
    "beast",
    "check_rows",
    "column_kind",
    "column_problem",
    "diagnose",
    "drivers",
    "explain",
    "identifiers",
    "max_bet",
    "other_tests",
    "plan",
    "read_table",
    "response_curve",
    "screen",
    "sensitivity",
    "symmetry_statistics",
    "to_csv",
    "within_strata",
]
