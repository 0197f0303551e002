"""Python that reproduces an analysis. Users' text enters it only through repr."""

from beast_ui.explore.analysis import OPTIONS, Analysis, group_names
from beast_ui.explore.distributions import scipy_arguments
from beast_ui.explore.view import Settings


def snippet(analysis: Analysis) -> str:
    settings, defaults = analysis.view.settings, Settings()
    imports = ["import beast_core as bc"]
    arguments = [f"frame[{names!r}]" for names in group_names(settings)]
    if settings.question == "fit":
        imports.append("from scipy import stats")
        parameters = ", ".join(
            map(repr, scipy_arguments(settings.distribution, settings.parameters))
        )
        arguments.append(f"cdf=stats.{settings.distribution}({parameters}).cdf")
    if settings.strata is not None:
        arguments.append(f"strata=frame[{settings.strata!r}]")
    for name in OPTIONS[settings.test]:
        if name == "depth" or getattr(settings, name) != getattr(defaults, name):
            arguments.append(f"{name}={getattr(settings, name)!r}")
    lines = [
        *imports,
        analysis.dataset.code,
        f"result = bc.{settings.test}(",
        *(f"    {argument}," for argument in [*arguments, f"rng={settings.seed}"]),
        ")",
        "print(result)",
        f"print(bc.explain(result, {str(analysis.explanation.interaction)!r}))",
    ]
    return "\n".join(lines)
