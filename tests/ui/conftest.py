"""Settings for the pages' tests."""

from functools import cache

from streamlit.components.v2 import manifest_scanner

# Every AppTest would read the metadata of all installed packages again.
manifest_scanner.scan_component_manifests = cache(manifest_scanner.scan_component_manifests)
