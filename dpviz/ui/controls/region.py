"""The region: by name, drawn, from a file, typed as a box, or suggested from the pickups."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import streamlit as st

from dpviz import text
from dpviz.figures.density import latitude
from dpviz.figures.previews import drawing_map
from dpviz.geo.region import drawn_region
from dpviz.reading import ReadOptions, Upload
from dpviz.scenario import openstreetmap
from dpviz.scenario.moving import has_example_outline, without_stale_groups
from dpviz.scenario.record import Scenario
from dpviz.scenario.settings import changed, with_region, with_region_file
from dpviz.ui.controls import files
from dpviz.ui.shell import browser, frame, widgets
from dpviz.ui.visitor import state

_PENS = {"pan": "Move the map", "drawrect": "Draw a box", "drawclosedpath": "Draw a shape"}


def controls(*, public: bool = False) -> None:
    if (region := state.scenario().region) is not None and not (public and region.derived):
        st.markdown(f"The region is **{text.plain(region.name)}**: {region.area / 1e6:,.1f} km².")
        if region.derived:
            st.caption("A suggested region reveals something of the pickups, so a release needs another.")
    if state.scenario().goal.reach is None:
        st.caption("The reach follows the region's size until you set it, on Sites and rules.")
    _adopt_button()
    _find_by_name()
    files.side_file(
        "File of the region",
        _from_file,
        help="GeoJSON, GeoPackage or a zipped shapefile. Several polygons also become the districts.",
    )
    st.text_input(
        "Or a box: south, west, north, east",
        key="box",
        placeholder="40.70, -74.02, 40.88, -73.91",
        help="In degrees. Take it from a public map, not from the pickups.",
        on_change=_from_box,
    )
    if not public:
        suggest_button("region")


def drawing() -> None:
    """A map with no pickup on it, whose opening view owes nothing to them."""
    pen = widgets.kept(
        st.segmented_control,
        "Or draw it",
        "pan",
        key="pen",
        options=list(_PENS),
        format_func=_PENS.get,
        required=True,
        help="Scroll to zoom, then drag. The pickups are hidden, so that the region does not follow them.",
    )
    region = state.scenario().region
    figure = drawing_map(None if region is None or region.derived else region, pen)
    browser.chart(
        figure, key="drawing", alt="Map to draw a region on", height=browser.fill_screen(290), on_draw=_drawn
    )


def _drawn(corners: list[list[float]]) -> None:
    x, y = np.array(corners, float).T
    state.edit(lambda scenario: without_stale_groups(with_region(scenario, drawn_region(latitude(y), x))))
    state.visit().kept["pen"] = "pan"


def _adopt_button() -> None:
    """The example's outline is public, but only the user may choose it for their own pickups."""
    if (region := state.scenario().region) and region.derived and has_example_outline(state.scenario()):
        st.button(
            f"Choose {text.plain(region.name)} as the region",
            help="It was kept because these pickups lie in it. Choose it only if you would have anyway.",
            on_click=state.edit,
            args=[lambda scenario: replace(scenario, region=replace(region, derived=False))],
        )


def suggest_button(key: str) -> None:
    mapped = state.private_map() is not None
    st.button(
        "Use the map's own region" if mapped else "Suggest a region from the pickups",
        key=f"suggest {key}",
        help=None if mapped else "A box around most of them. It is for exploring only.",
        on_click=state.edit,
        args=[lambda scenario: without_stale_groups(with_region(scenario, None))],
    )


def _find_by_name() -> None:
    if not openstreetmap.NOMINATIM.on:
        return
    with st.form("place", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.text_input(
            "Find a place by name",
            placeholder="Porto, Portugal",
            help="Its public boundary becomes the region.",
        )
        asked = st.form_submit_button("Find", icon=":material/search:")
    st.caption("Find sends that name, and nothing else, to OpenStreetMap's Nominatim.")
    if asked:
        with frame.mistakes(), st.spinner("Asking…"):
            st.session_state["places"] = []
            places = st.session_state["places"] = openstreetmap.places_named(name)
            if openstreetmap.is_clear(places):
                _use(places[0])
                st.rerun()
    if len(places := st.session_state.get("places", [])) > 1:
        st.markdown("Several places have that name. Choose one:")
        for number, place in enumerate(places):
            st.button(
                text.plain(place),
                key=f"place {number}",
                type="tertiary",
                icon=":material/place:",
                on_click=_use,
                args=[place],
            )


def _use(place: openstreetmap.Place) -> None:
    state.edit(lambda scenario: without_stale_groups(with_region(scenario, place.region)))


def _from_file(scenario: Scenario, upload: Upload, answers: dict[str, Any]) -> Scenario:
    return without_stale_groups(with_region_file(scenario, upload, ReadOptions(**answers)))


def _from_box() -> None:
    if typed := st.session_state["box"].replace("−", "-").strip("()[] "):
        try:
            edges = [float(edge) for edge in re.split(r"[,;\s]+", typed)]
        except ValueError:
            edges = []
        state.edit(lambda scenario: without_stale_groups(changed(scenario, box=edges)))
