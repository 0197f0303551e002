"""Seeded sequences of all that a person does, against a simple model of what must still be there.

BEAST_SEQUENCES sets the number of seeds, for a longer run than the suite's.
"""

import contextlib
import io
import os
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pytest
from playwright.sync_api import expect

from beast_ui.workspace.project_file import from_bytes
from tests.browser.driving import choose, download, free_port, go, keep, serving, settle, upload

SEEDS = range(int(os.environ.get("BEAST_SEQUENCES", "2")))
SHEETS, COLUMNS = ("North", "South"), "abcdefgh"


@dataclass
class Model:
    """A table is named by its file, its version and its sheet."""

    files: dict = field(default_factory=dict)  # each one's latest version
    steps: dict = field(default_factory=dict)  # by table: the columns whose logarithm was added
    findings: list = field(default_factory=list)  # each a table and a note
    shown: dict = field(default_factory=dict)  # by tab: its table
    last_chosen: tuple = ()


def workbook(name, version):
    with pd.ExcelWriter(out := io.BytesIO()) as writer:
        for k, sheet in enumerate(SHEETS):
            values = np.random.default_rng([ord(name[0]), version, k]).uniform(1, 9, (40, 8))
            table = pd.DataFrame(values.round(3), columns=[name[0] + c for c in COLUMNS])
            table.to_excel(writer, sheet_name=sheet, index=False)
    return out.getvalue()


class Person:
    def __init__(self, visit, rng, data):
        self.rng, self.data, self.port, self.model = rng, data, free_port(), Model()
        self.server, self.contents, self.n_kept = contextlib.ExitStack(), {}, 0
        self.start()
        self.tabs = [visit(self.url)]
        self.page = self.tabs[0]

    def start(self):
        self.url, _ = self.server.enter_context(serving(port=self.port, data=self.data))

    def now_shows(self, table):
        self.model.shown[self.page] = self.model.last_chosen = table
        self.model.steps.setdefault(table, [])

    def upload_new_version(self):
        name, model = str(self.rng.choice(["p.xlsx", "q.xlsx"])), self.model
        version = model.files[name] = model.files.get(name, 0) + 1
        earlier = [table for table in model.steps if table[:2] == (name, version - 1)]
        earlier.sort(key=lambda table: table == model.shown.get(self.page))
        for table in earlier:
            model.steps[name, version, table[2]] = list(model.steps[table])
        self.contents[name] = workbook(name, version)
        upload(self.page, name, self.contents[name])
        self.now_shows((name, version, earlier[-1][2] if earlier else SHEETS[0]))

    def upload_again(self):
        name, version, _ = shown = self.model.shown[self.page]
        known = [table for table in self.model.steps if table[:2] == (name, self.model.files[name])]
        upload(self.page, name, self.contents[name])
        self.now_shows(shown if version == self.model.files[name] else known[-1])

    def open_other_sheet(self):
        name, version, sheet = self.model.shown[self.page]
        other = SHEETS[1 - SHEETS.index(sheet)]
        go(self.page, "Data")
        choose(self.page, "Sheet", other)
        self.now_shows((name, version, other))

    def add_step(self):
        table = self.model.shown[self.page]
        column = table[0][0] + COLUMNS[len(self.model.steps[table])]
        go(self.page, "Data")
        self.page.get_by_role("radio", name="New column").click()
        choose(self.page, "Of", column)
        settle(self.page)
        self.page.get_by_role("button", name="Add step").click()
        self.model.steps[table].append(column)

    def keep_finding(self):
        go(self.page, "Explore")
        self.n_kept += 1
        box = self.page.get_by_role("spinbutton", name="Threshold λ")
        box.fill(str(self.n_kept / 100))  # so that it is a test which was not kept before
        box.press("Enter")
        keep(self.page)
        self.model.findings.append([self.model.shown[self.page], ""])

    def type_note(self):
        """The cursor stays in it, for whatever comes next."""
        k = self.rng.integers(len(self.model.findings))
        go(self.page, "Findings")
        box = self.page.get_by_label("Note", exact=True).nth(k)
        expect(box).to_have_value(self.model.findings[k][1])
        box.press("End")
        self.page.keyboard.type(words := f"w{self.rng.integers(100)} ")
        self.model.findings[k][1] += words

    def type_and_reload(self):
        self.type_note()
        self.page.reload()

    def reload(self):
        settle(self.page)
        self.page.reload()

    def change_tab(self):
        settle(self.page)
        if len(self.tabs) == 1:
            self.tabs.append(self.page.context.new_page())
            self.tabs[1].goto(self.url)
            self.model.shown[self.tabs[1]] = self.model.last_chosen
        self.page = self.tabs[1 - self.tabs.index(self.page)]

    def kill_server(self):
        """A note is typed on while it is away."""
        go(self.page, "Findings")
        box = self.page.get_by_label("Note", exact=True).last
        expect(box).to_have_value(self.model.findings[-1][1])
        for tab in self.tabs:
            tab.evaluate("window.isOld = true")
        self.server.close()
        box.press("End")
        self.page.keyboard.type("offline ")
        self.model.findings[-1][1] += "offline "
        self.start()
        for tab in self.tabs:  # each finds out by itself
            tab.wait_for_function("!window.isOld")
        settle(self.page)
        expect(box).to_have_value(self.model.findings[-1][1])

    def check(self):
        """Every tab shows its table and all notes, and the project has everything."""
        model = self.model
        for tab in self.tabs:
            name, version, sheet = model.shown[tab]
            go(tab, "Data")
            title = f"{name}, sheet “{sheet}”" + f", version {version}" * (model.files[name] > 1)
            expect(tab.get_by_role("heading", name=title, exact=True)).to_be_visible()
            go(tab, "Findings")
            for k, (_, note) in enumerate(model.findings):
                expect(tab.get_by_label("Note", exact=True).nth(k)).to_have_value(note)

        def named(table):
            return table.about.title, table.version, table.about.sheet

        saved = from_bytes("a", download(self.page, "Save project").read_bytes())
        tables = [table for table in saved.tables if not table.plain_example]
        assert {named(t): [step.column for step in t.steps] for t in tables} == model.steps
        assert len(tables) == len(model.steps)
        assert [
            [named(finding.table), finding.note] for finding in saved.findings
        ] == model.findings


@pytest.mark.parametrize("seed", SEEDS)
def test_nothing_is_lost(visit, tmp_path, seed):
    rng = np.random.default_rng(seed)
    person = Person(visit, rng, tmp_path)
    each = [
        *(person.upload_new_version, person.upload_again, person.open_other_sheet),
        *(person.add_step, person.keep_finding, person.type_note, person.type_and_reload),
        *(person.reload, person.change_tab, person.kill_server),
    ]
    actions = [*each, *rng.choice(each, 4), person.upload_new_version, person.change_tab]
    with person.server:
        for action in (person.upload_new_version, person.keep_finding, *rng.permutation(actions)):
            print(action.__name__)  # shown when the sequence fails
            action()
        person.check()
        stranger = visit(f"{person.url}/findings")
        expect(stranger.get_by_role("heading", name="No findings yet")).to_be_visible()
        assert ".xlsx" not in stranger.content()
