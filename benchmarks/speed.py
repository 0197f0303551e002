"""Every speed and memory figure: `make bench`, or `python -m benchmarks.speed [PART ...]`."""

import argparse
import importlib

from benchmarks.timing import HEADER

PARTS = (
    "single",
    "long_tables",
    "adaptive",
    "screening",
    "drivers",
    "reading",
    "projects",
    "power",
    "browser",
)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; by default all")
    parts = parser.parse_args().parts or PARTS
    if unknown := set(parts) - set(PARTS):
        parser.error(f"unknown part: {', '.join(unknown)}")
    print(HEADER)
    for part in parts:
        for figure in importlib.import_module(f"benchmarks.{part}").figures():
            print(figure, flush=True)


if __name__ == "__main__":
    main()
