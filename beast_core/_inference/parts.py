"""A test of several parts, such as within and between subjects, joined by Bonferroni's method."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from beast_core._inference.plan import Plan
from beast_core._types import Progress

if TYPE_CHECKING:
    from beast_core._inference.result import Result

R = TypeVar("R", bound="Result")


def joined(plans: Sequence[Plan[R]]) -> Plan[R]:
    """The strongest part's result, with the p-value of the whole. One plan is for each design."""

    def work(progress: Progress) -> R:
        results = []
        for k, plan in enumerate(plans):

            def advance(done: int, total: int, k: int = k) -> None:
                progress(k * total + done, len(plans) * total)

            results.append(plan.run(advance))
        parts: dict[str, R] = {
            part: result for result in results if (part := result._design.description.part)
        }
        if not parts:
            return results[0]
        strongest = min(results, key=_weakness)
        return replace(strongest, pvalue=min(len(parts) * strongest.pvalue, 1.0), parts=parts)

    return Plan(sum(plan.seconds for plan in plans), work, plans[0].choices)


def _weakness(result: "Result") -> tuple[float, float]:
    """Clear findings tie at the smallest p-value that the resamples can give."""
    symmetry = result._symmetry
    return result.pvalue, -float(np.abs(symmetry.z[symmetry.tested]).max())
