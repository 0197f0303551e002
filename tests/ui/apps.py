"""Drive the app without a browser."""

import json
import re

from streamlit.testing.v1 import AppTest

from beast_ui.paths import PAGES

ODD_NAMES = ["<b>x</b>", "![a](b)", "$x$", "=1+1", 'it\'s "y"']


def open_page(name, dataset=None, **parameters):
    app = AppTest.from_file(PAGES / f"{name}.py", default_timeout=120)
    app.query_params.update(parameters)
    if dataset is not None:
        app.session_state["dataset"] = app.session_state["own_dataset"] = dataset
    return checked(app.run())


def checked(app):
    assert [exception.value for exception in app.exception] == []
    return app


def control(app, label):
    kinds = ("selectbox", "multiselect", "slider", "select_slider", "number_input", "button")
    return next(w for kind in kinds for w in getattr(app, kind) if w.label == label)


def change(app, label, value):
    return checked(control(app, label).set_value(value).run())


def charts(app):
    """Each chart's figure, as Plotly's JSON."""
    found = [own.proto for own in app.get("bidi_component") if own.proto.component_name == "chart"]
    return [json.loads(own.json)["figure"] for own in found]


def metrics(app):
    return {metric.label: metric.value for metric in app.metric}


def words(app):
    """The page's prose, without Markdown's escapes."""
    kinds = (app.subheader, app.markdown, app.caption, app.info, app.warning, app.error)
    return re.sub(r"\\(.)", r"\1", "\n".join(element.value for kind in kinds for element in kind))
