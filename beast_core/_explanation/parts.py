"""Both parts of a test of subjects, and the lag of a series, in words."""

from beast_core._explanation.correlation import rank_correlation, spearman
from beast_core._inference.result import Result
from beast_core.formatting import capitalised, number


def parts_sentence(result: Result) -> str:
    """Each part's own p-value and rank correlation, which may have opposite signs.

    It is empty for a test without `cluster`.
    """
    sentences = []
    for part in result.parts.values():
        design, figures = part._design, part.format_pvalue()
        if (rho := _correlation(part)) is not None:
            figures += f", rank correlation {number(rho)}"
        where = design.description.scope.strip()
        if len(result.parts) == 1:
            return f"These data allow only a test {where}."
        sentences.append(f"{capitalised(where)}: {figures}.")
    if sentences:
        shown = "within" if result._design.description.part == "within" else "between"
        sentences.append(
            "As these are two tests, the p-value is twice the smaller one. "
            f"The patterns are those {shown} subjects."
        )
    return " ".join(sentences)


def design_sentence(result: Result, level: float = 0.05) -> str:
    """What a design adds to a finding: its lag, or a reversal within subjects. Often nothing."""
    if result.pvalue > level:
        return ""
    if (description := result._design.description).max_lag:
        return f"Strongest {description.lag_words(result.groups)}."
    return _reversal(result, level)


def _reversal(result: Result, level: float) -> str:
    """Empty unless the rank correlations within and between subjects clearly have opposite signs.

    Both must be significant, so that a reversal is claimed falsely at most at this level.
    """
    within, between = (_correlation(result.parts.get(name)) for name in ("within", "between"))
    if within is None or between is None or within * between >= 0:
        return ""
    if any(spearman(part._design, (0, 1))[1] > level for part in result.parts.values()):
        return ""
    return (
        f"The rank correlation changes sign: it is {number(within)} within subjects, "
        f"and {number(between)} between them."
    )


def _correlation(part: Result | None) -> float | None:
    """To two decimals. Only a pair of ordered variables has one."""
    if part is None or part._design.question.group_sizes != (1, 1):
        return None
    if any(variable.unordered for variable in part._design.given.variables):
        return None
    return round(rank_correlation(part._design, (0, 1)), 2)
