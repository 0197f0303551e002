"""The Findings page: each finding as a card, or two side by side."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from beast_core import InputError
from beast_core.formatting import cut_short, quoted
from beast_ui import state
from beast_ui.charts import show_chart
from beast_ui.explore.links import open_in_explore
from beast_ui.findings import help, pictures
from beast_ui.findings.desk import desk
from beast_ui.findings.finding import Finding, not_computed
from beast_ui.findings.opening import reopening
from beast_ui.findings.report import figures_of
from beast_ui.findings.study import Study
from beast_ui.jobs import run_job
from beast_ui.text import literal, show_error, show_notes

_PLAIN = ("p-value", "Holm p", "q in its screen", "Effect", "Rows used")
_HELP = {"Holm p": help.HOLM, "q in its screen": help.QVALUE}
_LONGEST_TITLE, _LONGEST_NOTE = 500, 10_000


def change(how: Callable[..., Study], *arguments: object, **changes: str) -> None:
    own = desk()
    try:
        own.study = how(own.study, *arguments, **changes)
    except InputError as error:
        st.toast(str(error), icon=":material/error:")


def choose_two(findings: tuple[Finding, ...]) -> list[Finding]:
    titles = {own.id: f"{k}. {cut_short(own.title, 60)}" for k, own in enumerate(findings, 1)}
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
    return [own for id in chosen for own in findings if own.id == id]


def offer_undo(study: Study) -> None:
    place = st.empty()  # always one element, so that the pictures stay drawn
    if study.removed:
        with place.container(horizontal=True, vertical_alignment="center"):
            st.markdown(literal(f"Removed {quoted(study.removed[-1][1].title)}."), width="content")
            st.button("Undo", icon=":material/undo:", on_click=change, args=[Study.undone])


def show_card(finding: Finding, place: int, count: int) -> None:
    with st.container(border=True, key=f"finding-{finding.id}"):
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            st.markdown(f"**{place + 1}**", width="content")
            st.text_input("Title", max_chars=_LONGEST_TITLE, **_editing(finding, "title"))
            _show_buttons(finding, place, count)
        picture, words = st.columns([2, 3], gap="medium")
        with picture:
            _show_pictures(finding, slice(-1, None))
        with words, st.container(gap="xsmall"):
            _show_result(finding, every_figure=False)
            st.text_area(
                "Note",
                height="content",
                max_chars=_LONGEST_NOTE,
                placeholder="Your note, for the report",
                **_editing(finding, "note"),
            )


def show_side_by_side(findings: list[Finding]) -> None:
    """In rows, so that like stands beside like."""
    parts: list[Callable[[Finding], object]] = [
        lambda own: st.subheader(literal(own.title), anchor=False),
        partial(_show_pictures, which=slice(-1, None)),
        partial(_show_result, every_figure=True),
        partial(_show_pictures, which=slice(-1)),
        lambda own: show_notes([*own.result.preparation, *own.result.methods[:1]]),
    ]
    for show in parts:
        for column, finding in zip(st.columns(2, gap="large"), findings, strict=True):
            with column:
                show(finding)


def _editing(finding: Finding, name: str) -> dict[str, Any]:
    def store(text: str) -> None:
        change(Study.edited, finding.id, **{name: text})

    binding = state.bound(f"findings.{name}.{finding.id}", getattr(finding, name), store)
    return binding | {"label_visibility": "collapsed"}


def _show_buttons(finding: Finding, place: int, count: int) -> None:
    key = f"findings.{{}}.{finding.id}".format
    if st.button("Open", key("open"), help.OPEN, icon=":material/scatter_plot:"):
        try:
            dataset = finding.dataset()
        except InputError as error:
            show_error(error)
        else:
            state.later(reopening, dataset)
            open_in_explore(dataset, finding.view)
    for label, icon, is_end, action in (
        ("Up", "arrow_upward", place == 0, partial(change, Study.moved, finding.id, -1)),
        ("Down", "arrow_downward", place == count - 1, partial(change, Study.moved, finding.id, 1)),
        ("Remove", "delete", False, partial(change, Study.without, finding.id)),
    ):
        icon = f":material/{icon}:"
        st.button(label, key(label), on_click=action, type="tertiary", icon=icon, disabled=is_end)


def _show_pictures(finding: Finding, which: slice) -> None:
    for k, picture in list(enumerate(finding.result.pictures.values()))[which]:
        show_chart(pictures.drawn(picture), f"finding-{finding.id}-{k}")


def _show_result(finding: Finding, every_figure: bool) -> None:
    result = finding.result
    st.markdown(f"**{literal(result.verdict)}** {literal(result.shape)}")
    for warning in filter(None, [_difference(finding), *result.warnings]):
        st.warning(literal(warning), icon=":material/warning:")
    with st.container(horizontal=True, gap="medium"):
        for figure in figures_of(finding, desk().search(finding.table)):
            if every_figure or figure.label in _PLAIN:
                st.metric(
                    literal(figure.label),
                    literal(figure.value),
                    literal(figure.remark) or None,
                    "off",
                    delta_arrow="off",
                    help=_HELP.get(figure.label),
                    width="content",
                )
    st.markdown(literal(result.explanation))
    show_notes([*([finding.screened.sentence] if finding.screened else []), *result.notes])


def _difference(finding: Finding) -> str | None:
    """A finding from a file is computed again, once."""
    if finding.id not in desk().study.checks:
        slot, what = f"check.{finding.id}", "the check of this stored result"
        try:
            now = run_job(slot, finding.id, lambda _: finding.plan(), what)
        except InputError as error:
            change(Study.checked, finding.id, not_computed(error))
        else:
            if now is not None:
                change(Study.checked, finding.id, finding.result.difference(now))
                del st.session_state[f"job.{slot}"]
    return desk().study.checks.get(finding.id)
