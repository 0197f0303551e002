"""The two shaded plots, and the strip of patterns that chooses their shading."""

import uuid

import streamlit as st

from beast_core import Interaction, figures
from beast_ui.charts import show_chart
from beast_ui.explore import help, plots
from beast_ui.explore.analysis import Analysis
from beast_ui.jobs import kept
from beast_ui.paths import ASSETS
from beast_ui.state import bound
from beast_ui.text import literal
from beast_ui.workspace.views import change_view


def show_plots(analysis: Analysis) -> int:
    """Returns the height of the taller plot."""
    drawn = {t.lower().replace(" ", "-"): own for t, own in plots.main_plots(analysis).items()}
    with st.container(horizontal=True, gap="xsmall", key="explore-plots"):
        with st.container(key="explore-strip", width="content"):
            _show_strip(analysis)
        for name, figure in drawn.items():
            with st.container(key=f"explore-{name}"):
                show_chart(figure, name)
    _shade_in_browser(analysis)
    return max(int(figure.layout.height) for figure in drawn.values())


def _shade_in_browser(analysis: Analysis) -> None:
    """For the cards whose plots differ from those on show in their shading alone."""
    shown, cards = analysis.explanation.interaction, analysis.leading.index.tolist()
    logs = plots.chosen_logs(analysis)

    def shadings() -> dict[str, object]:
        alike = [own for own in map(Interaction.from_label, cards) if own.variables == used]
        return {str(own): figures.reshading(analysis.result, own, logs) for own in alike}

    used = shown.variables
    found = kept("shadings", (analysis.key, used, *logs, *cards), shadings)
    data = {
        "cards": cards,
        "shown": str(shown),
        "shadings": {str(shown): figures.reshading(analysis.result, shown, logs)} | found,
        "keepColours": analysis.view.colour is not None,
        "run": uuid.uuid4().hex,  # so that the script hears of every answer
    }
    script = (ASSETS / "reshade.js").read_text(encoding="utf-8")
    st.components.v2.component("reshade", js=script)(data=data, key="explore-reshade")


def _show_strip(analysis: Analysis) -> None:
    """Radio buttons in the look of cards, so that the arrow keys move through them."""
    result, level, shown = (
        analysis.result,
        analysis.view.level,
        str(analysis.explanation.interaction),
    )
    titles = {}
    for label, row in analysis.leading.iterrows():
        image = figures.glyph(Interaction.from_label(str(label)), result)
        verdict = ":primary[significant]" if row["adjusted_pvalue"] <= level else "not significant"
        lines = [f"![]({image})**{row['title']}**", literal(row["about"][:60]), verdict]
        titles[label] = "  \n".join(filter(None, lines))

    def choose(label: str | None) -> None:
        change_view(interaction=None if label == analysis.leading.index[0] else label)

    # The browser reports a choice by its text, so other cards need another widget.
    key = f"explore.strip.{hash(tuple(titles.values()))}"

    st.radio(
        "Strongest patterns",
        titles,
        None,
        titles.__getitem__,
        help=help.STRIP,
        **bound(key, shown if shown in titles else None, choose),
    )


def show_plot_options(analysis: Analysis) -> None:
    if choices := plots.log_choices(analysis):
        others = [name for name in analysis.view.log if name not in choices]
        chosen = [name for name in analysis.view.log if name in choices]
        st.pills(
            "Log axis",
            choices,
            selection_mode="multi",
            format_func=lambda name: literal(name[:24]),
            help=help.LOG,
            size="small",
            **bound("explore.log", chosen, lambda names: change_view(log=(*others, *names))),
        )
    room = figures.strata_that_fit(analysis.explanation.interaction)
    if len(analysis.result.strata) > room:
        chosen = plots.chosen_groups(analysis)[:room]
        st.multiselect(
            "Groups drawn",
            analysis.result.strata,
            max_selections=room,
            placeholder="The largest",
            help=help.GROUPS,
            width=240,
            **bound("explore.groups", chosen, lambda names: change_view(groups=tuple(names))),
        )
