"""The Findings page: each finding or block of text as a card, or two findings side by side."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from beast_core.formatting import cut_short
from beast_ui.charts import show_chart
from beast_ui.findings import actions, help, pictures
from beast_ui.findings.finding import Finding, Item, TextBlock
from beast_ui.findings.report import figures_of, source_of, versions_of
from beast_ui.findings.text_box import show_text_box
from beast_ui.text import literal, show_notes, show_small_table
from beast_ui.workspace import current
from beast_ui.workspace.table import new_id
from beast_ui.workspace.workspace import Workspace

_PLAIN = ("p-value", "Holm p", "q in its screen", "Effect", "Explained", "Rows used")
_LABELS = {"Effect": "Effect, and its 95% interval"}
_HELP = {"Holm p": help.HOLM, "q in its screen": help.QVALUE}


def choose_two(findings: list[Finding]) -> list[Finding]:
    titles = {f.id: f"{k}. {cut_short(f.title, 60)}" for k, f in enumerate(findings, 1)}
    chosen = st.multiselect(
        "Compare",
        titles,
        format_func=titles.__getitem__,
        max_selections=2,
        select_all=False,
        placeholder="Compare two…",
        label_visibility="collapsed",
        disabled=len(findings) < 2,
        key=f"findings.compare.{hash(tuple(titles.items()))}",
    )
    return [finding for id in chosen for finding in findings if finding.id == id]


def show_cards(workspace: Workspace) -> None:
    findings = workspace.findings
    for place, item in enumerate(workspace.items):
        _offer_text(place)
        with st.container(border=True, key=f"finding-{item.id}", gap="xsmall"):
            if isinstance(item, TextBlock):
                _show_heading(item, workspace, "Heading", "A heading, if you like")
                show_text_box(item, "note", "Text", "Text for the report")
            else:
                _show_heading(item, workspace, "Title", number=findings.index(item) + 1)
                _show_finding(item, workspace)
    _offer_text(len(workspace.items))


def _offer_text(place: int) -> None:
    def add() -> None:
        current.change_once(Workspace.with_item, TextBlock(new_id()), place)

    label = ":small[:gray[:material/add: Add text]]"
    st.button(label, f"findings.text.{place}", on_click=add, type="tertiary")


def _show_heading(
    item: Item, workspace: Workspace, label: str, placeholder: str = "", number: int | None = None
) -> None:
    key = f"findings.{{}}.{item.id}".format
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        if number:
            st.markdown(f"**{number}**", width="content")
        show_text_box(item, "title", label, placeholder)
        if isinstance(item, Finding) and st.button(
            "Open", key("open"), help.OPEN, icon=":material/scatter_plot:"
        ):
            actions.open_table(item.as_asked, item.drivers)
        if isinstance(item, Finding):
            _offer_headings(item, workspace)
        for name, icon, is_end, change in (
            ("Up", "arrow_upward", item is workspace.items[0], (Workspace.moved, item.id, -1)),
            ("Down", "arrow_downward", item is workspace.items[-1], (Workspace.moved, item.id, 1)),
            ("Remove", "delete", False, (Workspace.without_item, item.id)),
        ):
            st.button(
                name,
                key(name),
                on_click=current.change_once if name == "Remove" else current.change,
                args=change,
                type="tertiary",
                icon=f":material/{icon}:",
                disabled=is_end,
            )


def _offer_headings(finding: Finding, workspace: Workspace) -> None:
    """A worksheet's questions are blocks of text, and each finding belongs under one."""
    texts = [item for item in workspace.items if isinstance(item, TextBlock)]
    headings = {text.id: literal(cut_short(text.title or text.note or "…", 60)) for text in texts}
    if headings and (
        chosen := st.menu_button(
            "Move under",
            headings,
            key=f"findings.under.{finding.id}",
            format_func=headings.__getitem__,
        )
    ):
        current.change(Workspace.moved_under, finding.id, chosen)
        st.rerun()


def _show_finding(finding: Finding, workspace: Workspace) -> None:
    picture, words = st.columns([2, 3], gap="medium")
    with picture:
        _show_pictures(finding, slice(-1, None))
    with words, st.container(gap="xsmall"):
        _show_result(finding, workspace, every_figure=False)
        actions.offer_more_resamples(finding)
        show_text_box(finding, "note", "Note", "Your note, for the report")


def show_side_by_side(findings: list[Finding], workspace: Workspace) -> None:
    """In rows, so that like stands beside like."""
    parts: list[Callable[[Finding], object]] = [
        lambda finding: st.subheader(literal(finding.title), anchor=False),
        partial(_show_pictures, which=slice(-1, None)),
        partial(_show_result, workspace=workspace, every_figure=True),
        partial(_show_pictures, which=slice(1)),
        lambda finding: show_notes([*finding.result.preparation, *finding.result.methods[:1]]),
    ]
    for show in parts:
        for column, finding in zip(st.columns(2, gap="large"), findings, strict=True):
            with column:
                show(finding)


def _show_pictures(finding: Finding, which: slice) -> None:
    for k, picture in list(enumerate(finding.result.pictures.values()))[which]:
        show_chart(pictures.drawn(picture), f"finding-{finding.id}-{k}")


def _show_result(finding: Finding, workspace: Workspace, every_figure: bool) -> None:
    result = finding.result
    st.markdown(f":small[:primary[:material/table:] {literal(source_of(finding, workspace))}]")
    st.markdown(f"**{literal(result.verdict)}** {literal(result.shape)}")
    with st.container(gap="xsmall"):  # one element whatever it holds, or typing below would be cut
        actions.show_refusal(finding, workspace)
        for warning in filter(None, [actions.difference(finding), *result.warnings]):
            st.warning(literal(warning), icon=":material/warning:")
        _show_figures(finding, workspace, every_figure)
        if finding.earlier:
            show_small_table(versions_of(finding), f"findings.versions.{finding.id}")
        st.markdown(literal(result.explanation))
        show_notes([*([finding.screened.sentence] if finding.screened else []), *result.notes])


def _show_figures(finding: Finding, workspace: Workspace, every_figure: bool) -> None:
    with st.container(horizontal=True, gap="medium"):
        for figure in figures_of(finding, workspace):
            if every_figure or figure.label in _PLAIN:
                st.metric(
                    _LABELS.get(figure.label) or literal(figure.label),
                    literal(figure.value),
                    literal(figure.remark) or None,
                    "off",
                    delta_arrow="off",
                    help=_HELP.get(figure.label) or literal(figure.meaning) or None,
                    width="content",
                )
