"""The migration of a version 1 project file, which held one file with its findings."""

from dataclasses import replace
from typing import Any

import msgspec

from beast_ui.dataset import digest
from beast_ui.findings.searching import key_of, key_with_resamples
from beast_ui.workspace.records import Contents, FindingRecord, result_member, steps_of


def migrated(data: bytes) -> tuple[Contents, dict[str, bytes]]:
    """From its project.json: the contents of version 2, and the results as members."""
    old = msgspec.json.decode(data)
    origin, members = old["origin"], {}
    examples = {table["id"]: table["example"] for table in old["tables"]}

    def table(state: dict[str, Any]) -> dict[str, Any]:
        example = examples[state["table"]]
        id = example["name"] if example else origin
        return {"id": id, "reading": state["table"], "steps": state["steps"], "view": state["view"]}

    def finding(record: dict[str, Any]) -> dict[str, Any]:
        result = msgspec.json.encode(record["result"])
        members[result_member(digest(result))] = result
        return record | {"type": "finding", "table": table(record), "result": digest(result)}

    new = {
        "readings": [
            reading | {"origin": origin, "sheet": _sheet(reading)} for reading in old["tables"]
        ],
        "tables": [table(old["in_use"])],
        "in_use": table(old["in_use"])["id"],
        "items": list(map(finding, old["findings"])),
        "searches": {origin: old["search"]},
    }
    contents = msgspec.convert(new, Contents)
    contents.searches[origin] = replace(contents.searches[origin], tests=_tests(contents, origin))
    return contents, members


def _sheet(reading: dict[str, Any]) -> str | None:
    sheet = reading["options"].get("sheet")
    return None if sheet is None else str(sheet)


def _tests(contents: Contents, origin: str) -> dict[str, float]:
    """A test's key held its number of resamples. Without a new key, a finding would count twice."""
    tests = dict(contents.searches[origin].tests)
    for item in contents.items:
        assert isinstance(item, FindingRecord)
        test = item.table.reading, steps_of(item.table.steps), item.table.view.call
        if key_with_resamples(*test) in tests and key_of(*test) not in tests:
            tests[key_of(*test)] = tests.pop(key_with_resamples(*test))
    return tests
