"""The test in words that can go into a paper."""

from beast_core._adjustment.least_squares import effective_size
from beast_core._explanation.parts import parts_sentence
from beast_core._inference.result import ResampledResult, Result
from beast_core._version import __version__
from beast_core.formatting import format_range


def methods_sentences(result: Result, seed: int) -> list[str]:
    """For a paper. The first says what was tested; several results may share the others."""
    design = result._design
    question = design.question.title + result._scope
    if ", " in result._scope:
        question += ","
    if design.has_categories:
        question = question.removesuffix(",") + (
            ", with each value of a category set against the rest (this software's extension),"
        )
    adjustment = "by Bonferroni's method"
    if isinstance(result, ResampledResult):
        adjustment = "against the largest |Z| of the same resamples"
    extension = []
    if not design.is_exchangeable:
        approximate = "This null is the software's own extension, and its level is approximate."
        extension = [parts_sentence(result), result.preparation, approximate]
    units = "complete rows" if design.description.unit == "row" else f"{design.description.unit}s"
    if (weights := design.sample.weights) is not None:
        units += f" (Kish's effective size {effective_size(weights):,.0f})"
    return [
        f"{question} was tested on {result.n:,} {units} by binary expansion (Zhang et al., "
        f"arXiv:2103.00674), using {result.description}.",
        *filter(None, extension),
        "P-values of single interactions were corrected for the family-wise error rate "
        f"{adjustment}.",
        f"The analysis used BEAST Explorer {__version__} with seed {seed}.",
    ]


def monte_carlo_sentence(result: Result, level: float = 0.05) -> str:
    """How far p might move with another seed, and whether that could change the verdict."""
    if not isinstance(result, ResampledResult):
        return result.seed_caution(level) or "The p-value comes from a formula, not from resamples."
    as_large = round(result._shown_part.pvalue * (result.n_resamples + 1)) - 1
    low, high = result.pvalue_range
    moves = "stay the same" if low == high else f"lie between {format_range(low, high)}"
    steady = f"With another seed p would {moves}, 19 times in 20 or more."
    reached = f"The observed statistic was reached in {as_large:,} of {result._draws()}."
    return f"{reached} {result.seed_caution(level) or steady}"
