"""How a result changes with depth and λ."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from beast_core._inference.beast import BeastResult
from beast_core._inference.plan import Plan, grid_threshold, plannable
from beast_core._inference.result import Result
from beast_core._sample.sample import category_bits
from beast_core._types import Progress
from beast_core.formatting import number

MULTIPLES = {"0": 0, "½ × default": 0.5, "default": 1, "2 × default": 2, "4 × default": 4}
_MAX_DEPTH = 5
_MAX_BITS = 12  # beyond this each depth takes many seconds


@plannable
def sensitivity(result: Result, *, progress: Progress | None = None) -> Plan[pd.DataFrame]:
    """Repeat a BEAST or a Max BET at other depths and λ. Choosing among them voids the p-value.

    Returns
    -------
    DataFrame
        A row per ``depth`` and ``setting`` of λ, with ``threshold``, ``pvalue``, ``pvalue_text``
        and the selected ``interaction``.
    """

    def at_depth(depth: int) -> Plan[Result]:
        return result._for_each_part(lambda part: part._at_depth(depth))

    grid = result._symmetry.grid
    fixed = category_bits(result._design.sample.variables)
    ranked = len(grid.bases) - len(fixed)
    affordable = int(_MAX_BITS - sum(fixed)) // ranked if ranked else 0
    deepest = min(_MAX_DEPTH, affordable, result.n.bit_length() - 1)
    depths = sorted({*range(1, deepest + 1), result.depth})
    chosen = getattr(result, "threshold", None)
    chosen = None if chosen == grid_threshold(result.n, grid) else chosen

    def work(progress: Progress) -> pd.DataFrame:
        rows = []
        for k, depth in enumerate(depths):

            def alive(done: int, total: int, k: int = k) -> None:
                progress(k, len(depths))

            for setting, again in _at_thresholds(at_depth(depth).run(alive), chosen, alive):
                threshold, label = getattr(again, "threshold", np.nan), str(again.interaction)
                rows.append((depth, setting, threshold, again.pvalue, again.format_pvalue(), label))
        columns = ["depth", "setting", "threshold", "pvalue", "pvalue_text", "interaction"]
        return pd.DataFrame(rows, columns=columns)

    # Each plan is dropped at once, so that a long table's are not all held together.
    return Plan(3 * sum(at_depth(depth).seconds for depth in depths), work)


def _at_thresholds(
    result: Result, chosen: float | None, progress: Progress
) -> Iterator[tuple[str, Result]]:
    if not isinstance(result, BeastResult):
        yield "not used", result
        return
    thresholds = {name: min(1, times * result.threshold) for name, times in MULTIPLES.items()}
    if chosen:
        thresholds[f"{number(chosen)} (yours)"] = chosen
    for name, value in thresholds.items():
        same = value == result.threshold
        yield name, result if same else result.with_threshold(value, progress=progress)
