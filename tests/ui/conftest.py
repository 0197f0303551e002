"""Settings for the pages' tests."""

from functools import cache

import pytest
from streamlit.components.v2 import manifest_scanner

from beast_ui.workspace import current

# Every AppTest would read the metadata of all installed packages again.
manifest_scanner.scan_component_manifests = cache(manifest_scanner.scan_component_manifests)


@pytest.fixture(autouse=True)
def single_clicks(monkeypatch):
    """A test clicks faster than a person double-clicks."""
    monkeypatch.setattr(current, "DOUBLE_CLICK_SECONDS", -1)
