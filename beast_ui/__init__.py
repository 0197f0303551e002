"""What the app's pages share. Only `load_example` is public."""

from beast_ui.examples import load_example

__all__ = ["load_example"]
