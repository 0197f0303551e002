"""Write docs/validation.md: `python -m benchmarks.validation [NAME ...]`.

Each benchmark that is named is first run again, and what it prints is stored. In `measured/`:

- NAME.method.md has the heading and the method.
- NAME.md has what the benchmark printed, under a line that says how it was run.
- NAME.summary.md is not generated. Where the output is too long for the page, it is shown in
  its place. Bring it up to date after a run.
"""

import argparse
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
MEASURED = ROOT / "benchmarks" / "measured"
PAGE = ROOT / "docs" / "validation.md"

# In the page's order, each with its module in `benchmarks` and its options.
BENCHMARKS = {
    "level": "level",
    "gaussian": "gaussian",
    "comparators": "comparators",
    "designs": "designs --runs 300",
    "diagnosis": "diagnosis --runs 160",
    "symmetry": "symmetry --runs 2000",
    "power": "power",
    "adaptive": "adaptive",
    "adaptive-long": "adaptive --rows 1024 --runs 200 "
    "--without beret mint distance_correlation multifit",
    "groups": "groups",
    "planner": "planner",
    "screening": "screening",
    "screen-level": "screen_designs level",
    "screen-planted": "screen_designs planted --runs 20",
    "screen-pairs": "screen_designs pairs --runs 5",
    "drivers": "drivers",
    "residuals": "residuals",
    "explanation": "explanation --runs 300",
    "curves": "curves --runs 300",
    "headlines": "headlines --runs 100",
}


def measure(name: str) -> None:
    """Run a benchmark and store what it prints. A run that fails leaves the stored table alone."""
    printed = subprocess.run(
        [sys.executable, "-m", *f"benchmarks.{BENCHMARKS[name]}".split()],
        cwd=ROOT,
        env=os.environ | {"PYTHONUTF8": "1"},
        stdout=subprocess.PIPE,
        encoding="utf-8",
        check=True,
    ).stdout.strip("\n")
    if not all(line.startswith("|") for line in printed.splitlines()):
        printed = f"```text\n{printed}\n```"
    stored = f"Printed by {_command(name)}:\n\n{printed}\n"
    (MEASURED / f"{name}.md").write_text(stored, encoding="utf-8")


def page() -> str:
    parts = [_read("opening.md"), *map(_section, BENCHMARKS), _read("closing.md")]
    return "\n\n".join(parts) + "\n"


def _section(name: str) -> str:
    method = _read(f"{name}.method.md")
    if not _has_summary(name):
        return f"{method}\n\n{_read(f'{name}.md')}"
    source = f"A written summary of {_command(name)}"
    if (MEASURED / f"{name}.md").exists():
        source += f" ([details](../benchmarks/measured/{name}.md))"
    return f"{method}\n\n{source}:\n\n{_read(f'{name}.summary.md')}"


def _command(name: str) -> str:
    return f"`python -m benchmarks.{BENCHMARKS[name]}`"


def _has_summary(name: str) -> bool:
    return (MEASURED / f"{name}.summary.md").exists()


def _read(file: str) -> str:
    return (MEASURED / file).read_text(encoding="utf-8").strip()


def main() -> None:
    parser = argparse.ArgumentParser(description="Write docs/validation.md.")
    known = ", ".join(BENCHMARKS)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"run these first: {known}")
    names = parser.parse_args().names
    if unknown := [name for name in names if name not in BENCHMARKS]:
        parser.error(f"there is no benchmark {unknown[0]}; choose from {known}")
    for name in names:
        measure(name)
        if _has_summary(name):
            print(f"Update {name}.summary.md from {name}.md in {MEASURED}, and run this again.")
    PAGE.write_text(page(), encoding="utf-8")


if __name__ == "__main__":
    main()
