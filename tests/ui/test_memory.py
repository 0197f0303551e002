"""A session lets go of the tables and results that it has left behind."""

import gc
import weakref

import numpy as np
import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest

from beast_ui.data.own_file import OwnFile
from beast_ui.dataset import Dataset
from beast_ui.workspace.desk import Desk
from beast_ui.workspace.folder import Folder
from tests.ui.apps import add_table, checked, tab_of


def run_page(name):
    import runpy

    from beast_ui import paths, state

    with state.on_page(name):
        runpy.run_path(str(paths.PAGES / f"{name}.py"))


def table(k):
    """With a batch, a row number and a missing code, so that the pages offer their buttons."""
    rng = np.random.default_rng(k)
    batch = rng.integers(3, size=120)
    frame = pd.DataFrame(rng.normal(size=(120, 6)) + 3 * batch[:, None]).round(3)
    frame.iloc[:6, 5] = -999 - k
    frame = frame.assign(batch=np.array(list("abc"))[batch], id=range(120)).add_suffix(f"_{k}")
    return Dataset.of_file(OwnFile(f"table{k}.csv", frame.to_csv(index=False)))


@pytest.mark.parametrize("page", ["explore", "data", "screen"])
def test_saved_tables_leave_the_memory(page, tmp_path):
    app, tables = AppTest.from_function(run_page, args=[page], default_timeout=120), []
    desk = tab_of(app).desk = Desk(folder=Folder(tmp_path / "work", "key"))
    for k in range(6):
        add_table(app, dataset := table(k))
        tables.append(weakref.ref(dataset))
        checked(app.run())
    desk.folder.wait()
    checked(app.run())
    gc.collect()
    assert [held() is not None for held in tables] == [False] * 4 + [True] * 2
    assert desk.workspace.tables[0].dataset().frame.equals(table(0).frame)
