"""BEAST Explorer's navigation. Start it with `streamlit run app.py`."""

import streamlit as st

from beast_ui import loading, plotly_script
from beast_ui.paths import ASSETS, PAGES
from beast_ui.power.turns import drawing_a_page
from beast_ui.workspace import browser

# (script and URL path, title, Material icon). The first is the home page.
_PAGES = [
    ("explore", "Explore", "scatter_plot"),
    ("data", "Data", "table"),
    ("screen", "Screen", "grid_on"),
    ("drivers", "Drivers", "account_tree"),
    ("findings", "Findings", "bookmark"),
    ("learn", "Learn", "school"),
    ("power", "Power", "speed"),
]


def main() -> None:
    icon = str(ASSETS / "icon.svg")
    st.set_page_config(page_icon=icon, layout="wide")
    st.logo(str(ASSETS / "logo.svg"), icon_image=icon, size="large")
    pages = [
        st.Page(PAGES / f"{name}.py", title=title, icon=f":material/{symbol}:", url_path=name)
        for name, title, symbol in _PAGES
    ]
    page = st.navigation(pages, position="top")
    st.set_page_config(page_title=f"{page.title} · BEAST Explorer")
    place = browser.hidden_place()
    plotly_script.load_early(place)
    greeting = browser.greeting(place)  # while the library is still loading
    loading.wait()
    from beast_ui.state import on_page
    from beast_ui.workspace.visits import begin_run

    begin_run(place, greeting)
    with drawing_a_page(), on_page(page.title):
        page.run()


# As a plain script, a deep link on a cold server would skip the navigation above.
app = st.App(main, lifespan=loading.in_background, routes=[plotly_script.route(), browser.route()])
