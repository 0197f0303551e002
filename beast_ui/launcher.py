"""The `beast-explorer` command."""

import argparse
import sys
from collections.abc import Sequence

from beast_core import InputError, __version__
from beast_ui.server import serve


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="beast-explorer", description="Start BEAST Explorer.")
    parser.add_argument("--port", type=int, help="default: 8501, or the next free one")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.add_argument("--version", action="version", version=__version__)
    options = parser.parse_args(arguments)
    try:
        serve(options.port, open_browser=not options.no_browser)
    except InputError as error:
        print(f"beast-explorer: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    return 0
