"""What the Drivers page shows of a result."""

from dataclasses import dataclass, replace
from functools import partial

import streamlit as st

import beast_core as bc
from beast_core import figures
from beast_core.formatting import counted, cut_short
from beast_ui import address
from beast_ui.asking import built_in
from beast_ui.asking.panel import offer_to_ask_again
from beast_ui.charts import show_chart
from beast_ui.dataset import Dataset
from beast_ui.drivers import links
from beast_ui.drivers.calling import drivers_code
from beast_ui.drivers.running import open_driver
from beast_ui.findings import keeping, of_drivers
from beast_ui.findings.report import study_report
from beast_ui.screen.choices import Screening
from beast_ui.screen.running import screen_view
from beast_ui.text import literal, show_notes
from beast_ui.workspace import current

_CARD_WIDTH, _MAP_WIDTH = 296, 440
_FIRST_CARDS = 6
_OPEN = "Test it in Explore, adjusted for the other drivers."


@dataclass(frozen=True, eq=False)
class ShownDrivers:
    dataset: Dataset
    asked: Screening
    found: bc.DriversResult


def show_verdict(shown: ShownDrivers) -> None:
    dataset, asked, found = shown.dataset, shown.asked, shown.found
    with st.container(horizontal=True, vertical_alignment="top", wrap=False):
        with st.container(gap="xxsmall"):
            st.subheader(literal(found.verdict()), anchor=False)
            size = f"{counted(found.n, 'row')}, {counted(len(found.columns), 'column')} tried"
            st.markdown(f"{size}. {of_drivers.CAUTION}")
        _show_keep_button(shown)
    with st.container(gap="xxsmall"):
        for name in found.selected:
            if made := built_in.sentence(dataset, replace(asked.design, x=(str(name),))):
                st.warning(literal(made), icon=":material/link:")
        show_notes(note for note in found.notes if note not in found.routine_notes)


def _show_keep_button(shown: ShownDrivers) -> None:
    key = shown.dataset.reading, shown.dataset.steps, shown.asked
    kept = [(f.table.about.id, f.table.steps, f.drivers) for f in current.workspace().findings]
    if keeping.asks_to_keep("drivers.keep", key in kept):
        keeping.add(
            of_drivers.finding_of(shown.found, keeping.table_of(shown.dataset), shown.asked)
        )
        st.rerun()


def show_drivers(shown: ShownDrivers) -> None:
    found, names = shown.found, shown.found.selected
    show_chart(figures.driver_ranking(found), "drivers")
    if not names:
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("**Each driver, with the others held at their average**", width="stretch")
        if len(names) > _FIRST_CARDS and not st.toggle(f"All {len(names)}", key="drivers.all"):
            names = names[:_FIRST_CARDS]
    st.caption(of_drivers.CURVES)
    with st.container(horizontal=True):
        for k, name in enumerate(names):
            with st.container(width=_CARD_WIDTH, gap="xxsmall"):
                label, icon = literal(cut_short(str(name), 32)), ":material/scatter_plot:"
                is_clicked = st.button(label, f"drivers.open.{name}", _OPEN, icon=icon)
                show_chart(figures.driver_curve(found, name), f"driver-{k}", toolbar=False)
                st.caption(literal(found.sentences[name]))
                if is_clicked:
                    open_driver(shown.dataset, shown.asked, found, str(name))


def show_pairs(found: bc.DriversResult) -> None:
    """Always one element."""
    with st.container(gap="xsmall"):
        if found.pairs.empty:
            return
        st.markdown("**Pairs that act together**")
        with st.container(horizontal=True):
            for row, pair in enumerate(found.pairs.to_dict("records")):
                with st.container(width=_MAP_WIDTH, gap="xxsmall"):
                    show_chart(figures.driver_map(found, row), f"pair-map-{row}", toolbar=False)
                    st.caption(literal(f"{pair['sentence']} This adds {pair['added']:.1%}."))


def show_export(shown: ShownDrivers) -> None:
    dataset, asked, found = shown.dataset, shown.asked, shown.found
    workspace, table = current.workspace(), keeping.table_of(dataset)

    def report() -> str:
        """It runs on the click, outside the session."""
        finding = of_drivers.finding_of(found, table, asked)
        return study_report(replace(workspace, items=(finding,)))

    with st.expander("Details and export", type="compact"):
        show_notes([*found.routine_notes, *of_drivers.methods(found, asked)])
        offer_to_ask_again(dataset, screen_view(dataset, asked))
        with st.container(horizontal=True, gap="xsmall"):
            for label, make, name in (
                ("Report", report, "drivers-report.html"),
                ("Columns CSV", partial(bc.to_csv, found.columns.reset_index()), "drivers.csv"),
                ("Pairs CSV", partial(bc.to_csv, found.pairs), "driver-pairs.csv"),
            ):
                st.download_button(label, make, name, on_click="ignore", icon=":material/download:")
        st.code(drivers_code(dataset, asked), wrap_lines=True)
        if parameters := links.own_address(dataset):
            address.show_link(parameters)
