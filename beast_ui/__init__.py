"""What the app's pages share. Only `load_example` is public."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from beast_ui.examples import load_example
else:

    def __getattr__(name: str) -> object:
        """On first use, so that the server can start before the library has loaded."""
        if name != "load_example":
            raise AttributeError(f"module 'beast_ui' has no attribute {name!r}")
        from beast_ui.examples import load_example

        return load_example


__all__ = ["load_example"]
