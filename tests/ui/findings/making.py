"""A study of five designs, made through the pages."""

from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pandas as pd

from beast_core import steps
from beast_ui.data.own_file import OwnFile
from beast_ui.dataset import Dataset
from beast_ui.explore.call import Call
from beast_ui.explore.view import View
from beast_ui.findings import drawing
from tests.ui.apps import checked, control, open_page, set_view, workspace_of

STEPS = steps.Filter("age", low=22), steps.Logarithm("dose")
QUICK = Call(n_resamples=199, depth=2)
CALLS = [
    replace(QUICK, x=("log(dose)",), y=("response",)),
    replace(QUICK, x=("arm",), y=("response",), adjust=("age",)),
    replace(QUICK, x=("dose",), y=("response",), cluster=("patient",), test="max_bet"),
    replace(QUICK, x=("age",), y=("response",), time=("day",), lags=1),
    replace(QUICK, question="fit", x=("age",), distribution="norm", fitted=True),
]


def trial_text():
    rng = np.random.default_rng(0)
    dose, arm = rng.lognormal(size=240), rng.integers(3, size=240)
    columns = {
        "day": pd.date_range("2024-01-01", periods=240),
        "patient": [f"p{k % 40}" for k in range(240)],
        "arm": np.array(["north", "south", "east"])[arm],
        "age": rng.uniform(20, 70, 240).round(1),
        "dose": dose.round(3),
        "response": (np.log(dose) ** 2 + arm + rng.normal(0, 0.7, 240)).round(3),
    }
    return pd.DataFrame(columns).to_csv(index=False)


def trial():
    return Dataset.of_file(OwnFile("trial.csv", trial_text().encode(), {"missing": ["-1"]}))


def keep(app, call):
    set_view(app, View(call))
    return checked(control(checked(app.run()), "Keep").click().run())


def five_findings():
    """Their p-values are left at their limits."""
    app = open_page("explore", trial().prepared(*STEPS))
    with patch.object(drawing, "UNASKED_SECONDS", 0):
        for call in CALLS:
            keep(app, call)
        return workspace_of(app)
