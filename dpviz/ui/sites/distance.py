"""How distance is measured: in straight lines, by blocks, or along streets."""

from dataclasses import replace
from typing import Any

import streamlit as st

from dpviz import text
from dpviz.geo.distances import DISTANCES
from dpviz.geo.streets.travel import DIRECTIONS, TRAVELS
from dpviz.reading import Upload
from dpviz.scenario import openstreetmap
from dpviz.scenario.record import Scenario
from dpviz.scenario.settings import changed
from dpviz.scenario.streets import graph_of
from dpviz.ui.controls import files
from dpviz.ui.shell import frame, hosting, widgets
from dpviz.ui.visitor import state

_DOWNLOADED = "downloaded streets"


def controls() -> None:
    goal = state.scenario().goal
    widgets.bound(
        st.radio,
        "Distance",
        goal.travel or goal.metric,
        lambda way: state.change(**{"travel" if way in TRAVELS else "metric": way}),
        options=[*DISTANCES, *TRAVELS],
        format_func=lambda way: TRAVELS[way].label if way in TRAVELS else DISTANCES[way].label,
        horizontal=True,
        help="City blocks adds the distances east–west and north–south. On foot and by car follow streets.",
    )
    if goal.travel and TRAVELS[goal.travel].one_way:
        widgets.bound(
            st.radio,
            "Trips go",
            goal.direction,
            widgets.setting("direction"),
            options=list(DIRECTIONS),
            format_func=DIRECTIONS.get,
            horizontal=True,
            help="People go to a clinic, and a taxi comes from its stand. One-way streets make them differ.",
        )
    streets()


def streets() -> None:
    held = state.scenario().streets
    if held and held.network:
        st.markdown(f"The streets are **{text.plain(held.name)}**.")
    files.side_file(
        "File of streets",
        _with_streets,
        help="Public streets: OpenStreetMap PBF or XML, GraphML from OSMnx, or a layer or table of lines.",
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        if openstreetmap.OVERPASS.on and hosting.server_files_allowed():
            _download()
        if held and (kept := state.visit().kept.get(_DOWNLOADED)) and kept.name == held.name:
            st.download_button(
                "Save the streets",
                kept.data,
                kept.name,
                help="A saved scenario needs this very file again.",
                on_click="ignore",
            )


def _download() -> None:
    clicked = st.button("Download the region's streets", icon=":material/public:")
    st.caption("This sends the region's rough outline to OpenStreetMap's Overpass.", width="content")
    if clicked:
        with frame.mistakes(), st.spinner("Downloading. A city takes a minute or two."):
            upload = state.visit().kept[_DOWNLOADED] = openstreetmap.streets_of(state.scenario().region)
            state.edit(lambda scenario: _with_streets(replace(scenario, streets=None), upload, {}))
            st.rerun()


def _with_streets(scenario: Scenario, upload: Upload, answers: dict[str, Any]) -> Scenario:
    scenario = changed(scenario, streets=upload, streets_read=answers)
    graph_of(scenario)  # refuse streets that miss the region, and keep the ones that work
    return scenario
