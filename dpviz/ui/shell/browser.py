"""The small scripts that run in the browser: they draw charts, and keep the address."""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any

import streamlit as st

from dpviz.figures.theme import DARK, Picture, Sketch
from dpviz.ui.shell import hosting
from dpviz.ui.visitor import state

TILES = "tiles"  # the key of the switch that stops outside requests
_PARTS = "".join(f'<div class="dpviz-{name}"></div>' for name in ("tiles", "scale", "credit"))
_CHART = f'<div class="dpviz-chart">{_PARTS}<div class="dpviz-plot" role="img"></div></div>'
_NARROW = "narrow screen"


@functools.cache
def asset(name: str) -> str:
    return (Path(__file__).parent / "assets" / name).read_text(encoding="utf-8")


def fill_screen(reserved: int) -> str:
    """A chart height that takes all of a wide window but `reserved` pixels."""
    return f"clamp(340px, min(100vh - {reserved}px, max(58vw, 420px)), 900px)"


def chart(
    figure: Picture,
    *,
    key: str,
    alt: str,
    height: int | str = 420,
    on_click: Callable[[Any], None] | None = None,
    on_draw: Callable[[Any], None] | None = None,
) -> None:
    """Show a figure, updating the one of the same `key` in place.

    `on_click` gets a point's customdata, and `on_draw` the corners of what was drawn.
    """
    is_map = isinstance(figure, Sketch) and "meta" in figure.layout

    def handler(event: str, handle: Callable[[Any], None] | None) -> Callable[[], None]:
        def handled() -> None:
            if handle and (value := st.session_state[key].get(event)) is not None:
                handle(value)

        return handled

    data = {
        "figure": figure.to_json(),
        "height": f"{height}px" if isinstance(height, int) else height,
        "alt": alt,
        "dark": DARK,
        "tiles": hosting.tiles() if is_map and state.visit().kept.get(TILES, True) else None,
        "isMap": is_map,
        "clickable": on_click is not None,
        "drawable": on_draw is not None,
    }
    mount = st.components.v2.component("dpviz_chart", html=_CHART, js=asset("chart.js"), isolate_styles=False)
    mount(
        key=key,
        data=data,
        on_clicked_change=handler("clicked", on_click),
        on_drawn_change=handler("drawn", on_draw),
    )


def narrow() -> bool:
    """Whether this is a phone's screen, on which the sidebar starts closed."""
    return bool(st.session_state.get(_NARROW))


def keep_address(query: str, cookie: str, page: str) -> None:
    def resized() -> None:
        if told := st.session_state["address"].get("narrow"):
            st.session_state[_NARROW] = bool(told["narrow"])

    mount = st.components.v2.component("dpviz_address", js=asset("address.js"), isolate_styles=False)
    data = {"query": query, "cookie": cookie, "page": page, "narrow": narrow()}
    mount(key="address", data=data, on_narrow_change=resized)


def keep_query(query: str) -> None:
    """The address alone, for a part of a page that is drawn by itself."""
    mount = st.components.v2.component("dpviz_address", js=asset("address.js"), isolate_styles=False)
    mount(key="query", data={"query": query})
