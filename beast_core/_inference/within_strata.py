"""A test repeated in each of its strata."""

import numpy as np
import pandas as pd

from beast_core._errors import InputError
from beast_core._inference.holm import holm
from beast_core._inference.plan import Plan, plannable
from beast_core._inference.result import Result
from beast_core._types import Progress


@plannable
def within_strata(result: Result, *, progress: Progress | None = None) -> Plan[pd.DataFrame]:
    """Run a result's test in each stratum alone, at the default λ for its rows.

    Returns
    -------
    DataFrame
        A row per ``stratum``, with its ``rows``, the ``interaction`` that its test selects and that
        one's ``pattern``, its ``pvalue``, and an ``adjusted_pvalue`` by Holm's method. A stratum
        with too few rows or a constant variable has no p-value. Two ranked variables also get
        their ``spearman`` correlation.
    """
    if not result.strata:
        raise InputError("This result has no strata. Pass strata, or adjust for categories alone.")
    design, plans = result._design, {}
    strata = dict(zip(result.strata, design.sampler.stratum_rows(), strict=True))
    for label, rows in strata.items():
        try:
            plans[label] = result._on(design.alone(rows))
        except InputError:
            continue

    def work(progress: Progress) -> pd.DataFrame:
        found = {}
        for k, (label, plan) in enumerate(plans.items()):

            def alive(done: int, total: int, k: int = k) -> None:
                progress(k, len(plans))

            alone = plan.run(alive)
            index = np.array([alone._symmetry.grid.index(alone.interaction)])
            found[label] = (
                str(alone.interaction),
                alone._symmetry.pattern_names(index)[0],
                alone.pvalue,
            )
        columns = ["interaction", "pattern", "pvalue"]
        table = pd.DataFrame(list(found.values()), pd.Index(list(found)), columns)
        pvalues = table["pvalue"].astype(float)
        table["adjusted_pvalue"] = pvalues.map(lambda pvalue: holm(pvalue, pvalues))
        table = table.reindex(pd.Index(list(strata), name="stratum"))
        table.insert(0, "rows", [len(rows) for rows in strata.values()])
        if design.question.group_sizes == (1, 1) and not design.has_categories:
            ranks = pd.DataFrame(np.column_stack([axis.low + axis.high for axis in design.ranks]))
            each = (ranks.iloc[rows].corr().to_numpy()[0, 1] for rows in strata.values())
            table["spearman"] = np.fromiter(each, float)
        return table

    return Plan(sum(plan.seconds for plan in plans.values()), work)
