"""Drive the app without a browser."""

import json
import re
from dataclasses import replace

from streamlit.testing.v1 import AppTest

from beast_ui.explore.view import following_table
from beast_ui.paths import PAGES
from beast_ui.state import _Pending
from beast_ui.workspace.current import Tab
from beast_ui.workspace.table import WorkTable

ODD_NAMES = ["<b>x</b>", "![a](b)", "$x$", "=1+1", 'it\'s "y"']


def open_page(name, dataset=None, **parameters):
    app = AppTest.from_file(PAGES / f"{name}.py", default_timeout=120)
    app.query_params.update(parameters)
    if dataset is not None:
        add_table(app, dataset)
    return checked(app.run())


def open_app(folder, name="explore"):
    """With all that stands around a page. Beside pages/, AppTest would skip the navigation."""
    (folder / "entry.py").write_text("from app import main\nmain()\n")
    app = checked(AppTest.from_file(folder / "entry.py", default_timeout=300).run())
    return checked(app.switch_page(str(PAGES / f"{name}.py")).run())


def open_desk(name, desk):
    """Another tab of the browser that has this desk."""
    app = AppTest.from_file(PAGES / f"{name}.py", default_timeout=120)
    app.session_state["tab"] = Tab(desk)
    return checked(app.run())


def tab_of(app):
    if "tab" not in app.session_state:
        app.session_state["tab"] = Tab()
    return app.session_state["tab"]


def workspace_of(app):
    return tab_of(app).desk.settled()


def table_of(app):
    return workspace_of(app).table(tab_of(app).table_id)


def dataset_of(app):
    return table_of(app).dataset()


def view_of(app):
    return following_table(dataset_of(app), tab_of(app).linked_view or table_of(app).view)


def add_table(app, dataset):
    tab = tab_of(app)
    tab.table_id = tab.desk.change(lambda w: w.with_new_table(WorkTable.of(dataset))).in_use
    tab.linked_view = None


def set_dataset(app, dataset):
    """The table in use gets other steps or options."""
    changed = table_of(app).changed_to(dataset)
    tab_of(app).desk.change(lambda workspace: workspace.with_table(changed))


def set_view(app, view):
    tab, changed = tab_of(app), replace(table_of(app), view=view)
    tab.desk.change(lambda workspace: workspace.with_table(changed))
    tab.linked_view = None


def notice_of(app):
    """What the app shows above the page."""
    return getattr(tab_of(app).notice, "text", "")


def checked(app):
    assert [exception.value for exception in app.exception] == []
    return app


def control(app, label):
    kinds = ("selectbox", "multiselect", "slider", "select_slider", "number_input", "button")
    kinds += ("text_input",)
    return next(w for kind in kinds for w in getattr(app, kind) if w.label == label)


def change(app, label, value):
    return checked(control(app, label).set_value(value).run())


def charts(app):
    """Each chart's figure, as Plotly's JSON."""
    found = [
        element.proto
        for element in app.get("bidi_component")
        if element.proto.component_name == "chart"
    ]
    return [json.loads(element.json)["figure"] for element in found]


def picture(app):
    """What Explore's living picture is given, or None if the page has none."""
    for component in app.get("bidi_component"):
        if component.proto.component_name == "picture":
            return json.loads(json.loads(component.proto.json)["json"])
    return None


def metrics(app):
    """The page's figures by label, with those of the pattern on show."""
    figures = picture(app)["scene"]["figures"] if picture(app) else []
    return {m.label: m.value for m in app.metric} | {f["label"]: f["value"] for f in figures}


def words(app):
    """The page's prose, without Markdown's escapes."""
    kinds = (app.subheader, app.markdown, app.caption, app.info, app.warning, app.error)
    return re.sub(
        r"\\(.)", r"\1", "\n".join(element.value for kind in kinds for element in kind)
    ).replace("\N{NO-BREAK SPACE}", " ")


def result_of(app):
    return app.session_state["job.explore"].done[1]


def verdict(app):
    """Explore's verdict in full, from Details, or else the heading that stands in its place."""
    lines = words(app).split("\n")
    return next((line for line in lines if line.startswith("There is")), lines[0])


def press(app, label, k=0):
    return checked([button for button in app.button if button.label == label][k].click().run())


def send(app, name, content):
    """Upload this text or these bytes."""
    data = content.encode() if isinstance(content, str) else content
    return checked(app.file_uploader[0].set_value((name, data, "text/plain")).run())


def accept_offer(app):
    """Press the button of the notice above the page."""
    app.session_state["pending"] = _Pending([tab_of(app).notice.accept])
    tab_of(app).notice = None
    return checked(app.run())
