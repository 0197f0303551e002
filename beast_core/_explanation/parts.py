"""Both parts of a test of subjects, in words."""

from beast_core._explanation.correlation import spearman
from beast_core._inference.result import Result
from beast_core.formatting import capitalised, number


def parts_sentence(result: Result) -> str:
    """Each part's own p-value and rank correlation, which may have opposite signs.

    It is empty for a test without `cluster`.
    """
    sentences = []
    for part in result.parts.values():
        design, figures = part._design, part.format_pvalue()
        if design.question.group_sizes == (1, 1) and not any(
            variable.unordered for variable in design.given.variables
        ):
            figures += f", rank correlation {number(round(spearman(design, (0, 1))[0], 2))}"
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
