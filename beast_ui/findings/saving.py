"""The buttons that hand the findings on: as a project, and as a report."""

import uuid
from pathlib import PurePath
from typing import Any

import streamlit as st

from beast_core import InputError
from beast_ui import state
from beast_ui.explore.view import current_view
from beast_ui.findings import help
from beast_ui.findings.desk import desk
from beast_ui.findings.project_file import to_bytes
from beast_ui.findings.report import study_report
from beast_ui.findings.study import Project
from beast_ui.text import show_error

_CLICK = """
export default function ({ data }) {
  const timer = setInterval(() => {
    const button = document.querySelector(`.st-key-file-${data} button`);
    if (!button) return;
    clearInterval(timer);
    if (window.lastFile !== data) button.click();
    window.lastFile = data;
  }, 50);
  return () => clearInterval(timer);
}
"""
_HIDDEN = "<style>div:has(> [class*=st-key-handover]) { display: none }</style>"


def show_save_button(key: str) -> None:
    if _pressed("Save project", key, help.SAVE, type="primary"):
        project = _project()
        try:
            _hand_over(project.study.file_name(project.dataset), to_bytes(project))
        except InputError as error:
            show_error(error)
        else:
            desk().mark_saved(project)


def show_report_button() -> None:
    if _pressed("Report", "report", help.REPORT):
        project = _project()
        name = PurePath(project.study.file_name(project.dataset)).stem
        _hand_over(f"{name}-report.html", study_report(project))


def _pressed(label: str, key: str, text: str, **look: Any) -> bool:
    return st.button(label, f"findings.save.{key}", text, icon=":material/download:", **look)


def _project() -> Project:
    dataset = state.dataset()
    return desk().project(dataset, current_view(dataset))


def _hand_over(name: str, content: bytes | str) -> None:
    """A download button alone would make its file before a note just typed has arrived."""
    own = uuid.uuid4().hex
    with st.container(key=f"handover-{own}"):
        st.html(_HIDDEN)
        st.download_button("File", content, name, key=f"file-{own}", on_click="ignore")
        st.components.v2.component("hand_over", js=_CLICK)(data=own)
