"""Work that is saved as it goes, held in memory, joined with other work, or typed in two tabs."""

import errno
import os
import stat
import sys
import threading
from dataclasses import replace
from itertools import count

import numpy as np
import pandas as pd
import pytest

import beast_core as bc
from beast_core import InputError
from beast_ui.data.own_file import OwnFile
from beast_ui.dataset import Dataset, ExampleChoice
from beast_ui.explore.view import View
from beast_ui.findings.finding import TextBlock
from beast_ui.workspace import desks, folder
from beast_ui.workspace.desk import Desk
from beast_ui.workspace.joining import joined, joined_text
from beast_ui.workspace.project_file import from_bytes, to_bytes
from beast_ui.workspace.restoring import key_of_owner, restore
from beast_ui.workspace.table import WorkTable, new_id
from beast_ui.workspace.workspace import Workspace
from tests.ui.apps import dataset_of, notice_of, open_desk
from tests.ui.findings.making import STEPS, five_findings

KEY = "a" * 64


@pytest.fixture(scope="module")
def stored():
    return to_bytes(five_findings())


def add(desk, content="a,b\n1,2\n3,5\n", **options):
    table = WorkTable.of(Dataset.of_file(OwnFile("a.csv", content, options)))
    desk.change(lambda workspace: workspace.with_new_table(table))
    desk.folder.wait()
    return desk


def write(desk, note):
    desk.change(lambda workspace: workspace.with_item(TextBlock(new_id(), note=note)))
    desk.folder.wait()
    return desk


def restart(desk, key=KEY):
    desk.folder.wait()
    desk.folder._lock.release()  # as the end of its process would
    return restore(desk.folder.path.parent, key)[0]


def notes(desk):
    return sorted(item.note for item in desk.workspace.items)


def test_all_is_back_after_a_restart(tmp_path, stored):
    desk = restore(tmp_path, KEY)[0]
    desk.change(lambda workspace: joined(workspace, from_bytes("study.beast", stored)))
    add(add(desk, b"a;b\n1;9\n2;3\n", missing=[("b", "9")]), "p,q\nä,2\nö,5\n")
    desk.change(lambda workspace: workspace.checked(workspace.findings[0]))
    before, after = desk.workspace, restart(desk).workspace
    assert [f.result for f in after.findings] == [f.result for f in before.findings]
    assert (after.in_use, after.checks) == (before.in_use, before.checks)
    for new, old in zip(after.tables, before.tables, strict=True):
        assert new == replace(old, reading=new.reading)
        assert new.dataset().code == old.dataset().code
        pd.testing.assert_frame_equal(new.dataset().frame, old.dataset().frame)
    assert after.tables[0].steps == STEPS
    assert after.tables[1].dataset().file.options == {"missing": [("b", "9")]}
    assert not restore(tmp_path, "b" * 64)[0].workspace.tables


def test_a_later_reader_does_not_change_a_saved_table(tmp_path, monkeypatch):
    desk = restart(add(restore(tmp_path, KEY)[0]))
    monkeypatch.setattr(OwnFile, "read", lambda file: bc.read_table("a,b\n7,7\n8,8\n"))
    assert desk.workspace.tables[0].dataset().frame["b"].tolist() == [2, 5]


def test_only_looking_writes_nothing_and_forgetting_leaves_nothing(tmp_path):
    desk = restore(tmp_path / "app", KEY)[0]
    example = WorkTable.of(Dataset.of_example(ExampleChoice()))
    desk.change(lambda workspace: workspace.with_new_table(example))
    desk.folder.wait()
    assert not list(tmp_path.iterdir())
    add(desk).forget()
    assert not list((tmp_path / "app").iterdir())
    assert notes(restart(write(desk, "afterwards"))) == ["afterwards"]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has other permissions.")
def test_only_the_user_can_read_it(tmp_path):
    before = os.umask(0)
    try:
        add(restore(tmp_path / "app", KEY)[0])
    finally:
        os.umask(before)
    assert {stat.S_IMODE(path.stat().st_mode) for path in tmp_path.rglob("*")} == {0o600, 0o700}


def test_a_full_disk_at_any_write_leaves_the_last_whole_state(tmp_path, monkeypatch):
    for passed in count():
        desk = write(restore(tmp_path / str(passed), KEY)[0], "first")
        writes = count()

        def fill(descriptor, writes=writes, passed=passed):
            if next(writes) == passed:
                raise OSError(errno.ENOSPC, "No space left on device")

        with monkeypatch.context() as patch:
            patch.setattr(folder.os, "fsync", fill)
            add(desk)
        if not desk.folder.failure:
            break
        assert desk.folder.failure == "No space left on device"
        assert desk.workspace.tables[0].dataset().frame.shape == (2, 2)
        after = restart(desk)
        assert (notes(after), after.workspace.tables) == (["first"], ())
    assert passed == 3  # the table, its file and the contents


def test_a_change_does_not_wait_for_the_disk(tmp_path, monkeypatch):
    desk, may_write = restore(tmp_path, KEY)[0], threading.Event()
    monkeypatch.setattr(folder.os, "fsync", lambda _: may_write.wait())
    for note in "abc":
        desk.change(lambda workspace, note=note: workspace.with_item(TextBlock(new_id(), "", note)))
    may_write.set()
    assert notes(restart(desk)) == ["a", "b", "c"]


def test_two_servers_save_apart_and_their_work_is_joined(tmp_path):
    first = write(add(restore(tmp_path, KEY)[0]), "first")
    second, problems = restore(tmp_path, KEY)
    assert "open in another BEAST Explorer" in problems[0]
    write(add(second, b"c,d\n4,6\n7,1\n"), "second")
    second.folder._lock.release()
    both = restart(restart(first))
    assert notes(both) == ["first", "second"]
    assert [table.dataset().file.content for table in both.workspace.tables] == [
        "a,b\n1,2\n3,5\n",
        b"c,d\n4,6\n7,1\n",
    ]
    assert len(list(tmp_path.iterdir())) == 1


@pytest.mark.parametrize("change", [(b'"version":2', b'"version":3'), (b'"items"', b"")])
def test_work_that_cannot_be_read_is_left_as_it_is(tmp_path, change):
    desk = write(restore(tmp_path, KEY)[0], "first")
    path = desk.folder.path / folder.CONTENTS
    path.write_bytes(text := path.read_bytes().replace(*change))
    write(restart(desk), "second")
    assert path.read_bytes() == text
    assert str(path.parent) in restore(tmp_path, KEY)[1][0]


def test_a_saved_table_that_is_gone_is_named(tmp_path):
    desk = restart(add(restore(tmp_path, KEY)[0]))
    next(desk.folder.path.glob("table-*")).unlink()
    with pytest.raises(InputError):
        desk.workspace.tables[0].dataset()
    app = open_desk("explore", desk)
    assert "“a.csv” is missing or damaged" in notice_of(app)
    assert dataset_of(app).example


def test_the_owner_s_browser_keeps_its_own_work_or_gets_the_latest(tmp_path):
    assert key_of_owner(tmp_path, "c" * 64) == "c" * 64
    for moment, key in enumerate((KEY, "b" * 64)):
        path = write(restore(tmp_path, key)[0], "note").folder.path / folder.CONTENTS
        os.utime(path, (moment, moment))
    assert [key_of_owner(tmp_path, key) for key in (KEY, "c" * 64)] == [KEY, "b" * 64]


def test_a_project_adds_only_what_is_not_there(stored):
    work, project = from_bytes("a", stored), from_bytes("a", stored)
    first, second, third, *_ = work.findings
    work = work.with_item(replace(first, note="mine")).with_item(replace(second, note="mine"))
    project = project.with_item(replace(second, note="theirs")).with_item(
        replace(third, note="new")
    )
    once = joined(work, project)
    assert [item.note for item in once.items] == ["mine", "mine", "new", "", "", "theirs"]
    assert len(once.tables) == 1
    assert joined(once, project).items == once.items


@pytest.mark.parametrize(
    ("present", "seen", "typed", "text"),
    [
        ("Hello", ["Hello"], "Hell", "Hell"),
        ("Hello w", ["Hello", "Hello w"], "Hello", "Hello"),  # its last answer was lost
        ("Hello A", ["Hello"], "Oh, Hello", "Oh, Hello A"),
        ("theirs", [""], "mine", "theirs\nmine"),
        ("theirs\nmine", ["mine"], "mine too", "theirs\nmine too"),
        ("theirs\nmine", ["", "mine"], "mine", "theirs\nmine"),
        ("rewritten", ["first"], "first, more", "rewritten\nfirst, more"),
    ],
)
def test_two_tabs_text_is_joined(present, seen, typed, text):
    assert joined_text(present, seen, typed) == text


def holding(megabytes, has_work=True):
    dataset = Dataset("t", pd.DataFrame({"a": np.zeros(megabytes * 125_000)}), "")
    table = WorkTable.of(dataset if has_work else replace(dataset, example=ExampleChoice()), View())
    return Desk(Workspace((table,)))


def test_held_work_expires_and_stays_within_its_budget(monkeypatch):
    monkeypatch.setattr(desks, "_MAX_BYTES", 3.5e6)
    now = [0]
    held = desks.Desks(lambda: now[0])
    for key, has_work in (("old", True), ("looker", False), ("b", True), ("c", True)):
        held.hold(key, holding(1, has_work))
    assert [bool(held.find(key)) for key in ("old", "looker", "b", "c")] == [1, 0, 1, 1]
    now[0] = 3_600 * desks.HOURS - 1
    held.hold("b", held.find("b"))
    in_a_tab = held.find("c")
    now[0] += 2
    held.sweep()
    assert [held.find(key) for key in ("old", "c")] == [None, in_a_tab]
    assert held.find("b")
