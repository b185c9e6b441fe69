"""The two small scripts that run in the browser: one draws charts, and one keeps the address."""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any

import plotly
import plotly.graph_objects as go
import streamlit as st
from streamlit.components.v1 import declare_component

from dpviz.figures.theme import DARK
from dpviz.ui.shell import hosting
from dpviz.ui.visitor import state

TILES = "tiles"  # the key of the switch that stops outside requests
_CHART = (
    '<div class="dpviz-chart"><div class="dpviz-plot" role="img"></div><div class="dpviz-scale"></div></div>'
)


@functools.cache
def asset(name: str) -> str:
    return (Path(__file__).parent / "assets" / name).read_text(encoding="utf-8")


def fill_screen(reserved: int) -> str:
    """A chart height that takes all of the window but `reserved` pixels."""
    return f"clamp(340px, calc(100vh - {reserved}px), 900px)"


def chart(
    figure: go.Figure,
    *,
    key: str,
    alt: str,
    height: int | str = 420,
    on_click: Callable[[Any], None] | None = None,
) -> None:
    """Show a figure, updating the one of the same `key` in place. `on_click` gets a point's customdata."""
    # Declaring a component serves its folder: here, the plotly.js that Plotly's own package ships.
    served = declare_component("plotly", path=Path(plotly.__file__).parent / "package_data")
    root = f"/{st.get_option('server.baseUrlPath').strip('/')}".rstrip("/")
    wants_tiles = state.visit().kept.get(TILES, True) and figure.layout.map.style is not None

    def clicked() -> None:
        if on_click and (value := st.session_state[key].get("clicked")) is not None:
            on_click(value)

    data = {
        "figure": figure.to_json(),
        "plotly": f"{root}/component/{served.name}/plotly.min.js",
        "height": f"{height}px" if isinstance(height, int) else height,
        "alt": alt,
        "dark": DARK,
        "tiles": hosting.tiles() if wants_tiles else None,
        "clickable": on_click is not None,
    }
    mount = st.components.v2.component("dpviz_chart", html=_CHART, js=asset("chart.js"), isolate_styles=False)
    mount(key=key, data=data, on_clicked_change=clicked)


def keep_address(query: str, cookie: str, page: str) -> None:
    mount = st.components.v2.component("dpviz_address", js=asset("address.js"), isolate_styles=False)
    mount(key="address", data={"query": query, "cookie": cookie, "page": page})
