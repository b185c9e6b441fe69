"""A private map in place of pickups: what it holds, and its files."""

from functools import partial

import streamlit as st

from dpviz import text
from dpviz.figures.release import crowd_map
from dpviz.privacy.ledger import Document
from dpviz.privacy.ledger.amounts import written
from dpviz.problem.private_map import PrivateMap
from dpviz.releases import maps
from dpviz.releases.record import about_nobody
from dpviz.ui.controls import region
from dpviz.ui.shell import browser, frame
from dpviz.ui.visitor import computed, state

_DOWNLOADS = {
    "json": ("Private map", "json", "Open it in dpviz in place of pickups."),
    "geojson": ("Map as GeoJSON", "geojson", "Its cells as polygons, for a GIS. It opens in dpviz too."),
    "statement": ("Statement", "txt", "The paragraph to publish with the map."),
}


def page(private: PrivateMap) -> None:
    frame.headline(
        f"{text.plain(private.name)} is a **{'practice' if private.practice else 'private'} map**, bought "
        f"for ε = {text.plain(written(private.epsilon))}. It has no rows, and so no columns or times to set."
    )
    with st.container(), frame.mistakes():
        computed.region()
    left, right = frame.halves([10, 11])
    with left:
        about_tab, region_tab = st.tabs(["The map", "Region"], key="map tabs")
        with about_tab:
            contents(private, "data")
        with region_tab:
            region.controls()
    with right:
        figure = crowd_map(private, state.scenario().region)
        browser.chart(
            figure, key="preview", alt="Map of the estimated crowd", height=browser.fill_screen(215)
        )


def contents(private: PrivateMap, place: str) -> None:
    if nobody := about_nobody(private.record):
        st.warning(text.plain(nobody), icon=":material/warning:")
    else:
        st.markdown(
            f"It counts about **{private.people:,}** {private.counted}"
            f"{f' {text.plain(private.when)}' * private.when.active}. Where they are, its cells are about "
            f"**{text.length(private.cell_side)}** wide."
        )
    st.container(border=True).markdown(text.plain(private.statement))
    downloads(private.record, place)


def downloads(record: Document, place: str) -> None:
    marks = "-simulated" * record["simulated"] + "-practice" * record["practice"]
    with st.container(horizontal=True):
        for format, (label, suffix, help) in _DOWNLOADS.items():
            st.download_button(
                label,
                partial(maps.FILES[format], record),
                f"map-{record['id']}{marks}.{suffix}",
                key=f"{place} map {format}",
                help=help,
                icon=":material/download:",
                on_click="ignore",
            )
