"""The buttons that hand the findings on: as a project, and as a report."""

from collections.abc import Callable
from pathlib import PurePath

import streamlit as st

from beast_ui import state
from beast_ui.explore.view import current_view
from beast_ui.findings import help
from beast_ui.findings.desk import desk
from beast_ui.findings.project_file import to_bytes
from beast_ui.findings.report import study_report
from beast_ui.findings.study import Project

_ICON = ":material/download:"


def _latest() -> tuple[str, Callable[[], Project]]:
    """A download runs on its click, outside the session, and must hold the edit just before it."""
    own, dataset = desk(), state.dataset()
    view, study = current_view(dataset), own.study
    return study.file_name(dataset), lambda: own.project(dataset, view)


def show_save_button(key: str) -> None:
    own, (name, latest) = desk(), _latest()

    def save() -> bytes:
        data = to_bytes(project := latest())
        own.mark_saved(project)
        return data

    st.download_button(
        "Save project",
        save,
        name,
        "application/octet-stream",
        f"findings.save.{key}",
        help.SAVE,
        "ignore",
        type="primary",
        icon=_ICON,
    )


def show_report_button() -> None:
    name, latest = _latest()
    st.download_button(
        "Report",
        lambda: study_report(latest()),
        f"{PurePath(name).stem}-report.html",
        help=help.REPORT,
        on_click="ignore",
        icon=_ICON,
    )
