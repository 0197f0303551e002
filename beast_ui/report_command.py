"""`beast-explorer report`: a project's report without a browser."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from beast_core import InputError
from beast_core.formatting import counted
from beast_ui.findings.making import not_computed, plan_check
from beast_ui.findings.report import study_report
from beast_ui.given_file import read_given
from beast_ui.output import check_output, print_notes, printable, write_whole
from beast_ui.workspace.project_file import from_bytes


def main(arguments: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="beast-explorer report",
        description="Write a project's findings as one HTML file, and check each stored result.",
    )
    parser.add_argument("file", type=Path, metavar="PROJECT", help="a .beast file")
    parser.add_argument("--out", type=Path, required=True, metavar="HTML", help="the file to write")
    options = parser.parse_args(arguments)
    out = check_output(options.out, options.file)
    workspace = from_bytes(options.file.name, read_given(str(options.file)))
    for number, finding in enumerate(workspace.findings, 1):
        try:
            difference = plan_check(finding).run(lambda done, total: None)
        except InputError as error:
            difference = not_computed(error)
        workspace = workspace.checked(finding, difference)
        if difference:
            print_notes([f"Finding {number}. {difference}"])
    text = study_report(workspace)
    write_whole(lambda file: file.write(text), out)
    print(printable(f"Wrote {counted(len(workspace.findings), 'finding')} to {options.out}."))
    return 0
