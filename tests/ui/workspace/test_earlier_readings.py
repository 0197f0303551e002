"""Work from a release that made no code missing by default keeps the rows that it was made on."""

from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest

import beast_core as bc
from beast_ui.data.own_file import OwnFile
from beast_ui.dataset import Dataset
from beast_ui.explore.call import Call
from beast_ui.findings import drawing
from beast_ui.findings.making import plan_of
from beast_ui.workspace.project_file import from_bytes, to_bytes
from beast_ui.workspace.restoring import restore
from tests.ui.apps import dataset_of, open_page, send, workspace_of
from tests.ui.findings.making import keep
from tests.ui.workspace.test_saving import KEY, restart


def coded_file():
    x, noise = np.random.default_rng(0).normal(size=(2, 120)).round(3)
    frame = pd.DataFrame({"x": x, "y": x + noise / 4})
    frame.iloc[:3, 0] = -9999
    return frame.to_csv(index=False).encode()


@pytest.fixture(scope="module")
def earlier():
    with (
        patch.object(OwnFile, "read", lambda file: bc.read_table(file.content, keep_codes=True)),
        patch.object(drawing, "UNASKED_SECONDS", 0),
    ):
        app = open_page("explore", Dataset.of_file(OwnFile("a.csv", coded_file())))
        return workspace_of(keep(app, Call(x=("x",), y=("y",), depth=2, n_resamples=199)))


def assert_runs_as_before(workspace):
    (finding,) = workspace.findings
    result = plan_of(finding.table).run()
    assert (result.n, result.pvalue) == (120, finding.result.pvalue)


def test_a_project_keeps_its_rows_also_when_its_file_comes_again(earlier):
    assert bc.read_table(coded_file()).frame["x"].count() == 117
    assert_runs_as_before(from_bytes("a.beast", to_bytes(earlier)))
    app = send(send(open_page("data"), "a.beast", to_bytes(earlier)), "a.csv", coded_file())
    assert dataset_of(app).file.options == {"keep_codes": True}
    assert dataset_of(app).frame["x"].count() == 120
    assert_runs_as_before(workspace_of(app))


def test_a_saved_folder_keeps_its_rows_and_its_file(earlier, tmp_path):
    desk = restore(tmp_path, KEY)[0]
    desk.change(lambda _: earlier)
    workspace = restart(desk).workspace
    assert_runs_as_before(workspace)
    assert workspace.findings[0].table.dataset().file.options == {"keep_codes": True}


def test_a_word_among_the_suspected_codes_is_stored():
    file = OwnFile("q.csv", "k,q\n1,Agree\n2,Refused\n3,Disagree\n4,Neutral\n")
    workspace = workspace_of(open_page("data", Dataset.of_file(file)))
    dataset = from_bytes("q.beast", to_bytes(workspace)).tables[-1].dataset()
    assert (dataset.table.suspected_codes, dataset.code_holders) == ((("q", "Refused"),), {})
