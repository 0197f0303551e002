"""What the app's pages share. Only `load_example` is public."""

from typing import TYPE_CHECKING

__all__ = ["load_example"]

if TYPE_CHECKING:
    from beast_ui.examples import load_example
else:

    def __getattr__(name: str) -> object:
        """On demand, so that the server can start before the library has loaded."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from beast_ui.examples import load_example

        return load_example
