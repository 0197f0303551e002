"""A box that sends each stroke of a key. Streamlit's own waits until the cursor has left it."""

from typing import Any

import streamlit as st

from beast_ui.charts import read_assets
from beast_ui.findings.finding import LONGEST, Item

_PARTS: dict[str, Any] = {
    "html": '<textarea rows="1"></textarea><div role="status"></div>',
    "css": read_assets("text_box.css"),
    "js": read_assets("text_box.js"),
}


def show_text_box(item: Item, field: str, label: str, placeholder: str = "") -> None:
    data = {
        "name": f"{item.id}/{field}",
        "text": getattr(item, field),
        "edited": item.edited,
        "label": label,
        "placeholder": placeholder,
        "longest": LONGEST[field],
        "is_title": field == "title",
    }
    st.components.v2.component("text_box", **_PARTS)(key=f"text-{field}-{item.id}", data=data)
