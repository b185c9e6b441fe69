"""Data: was my file read correctly?"""

import streamlit as st

from dpviz.ui.controls import files, region, source
from dpviz.ui.data import preview, private_map, reading, times
from dpviz.ui.shell import frame, widgets
from dpviz.ui.visitor import state

with frame.page("Data"):
    with st.sidebar:
        source.chooser(always_upload=True)
        source.files_on_this_machine()
        files.scenario_controls()

    if private := state.private_map():
        private_map.page(private)
    else:
        with st.container():
            pickups = reading.read_or_ask()
            if pickups:
                preview.sentence(pickups)
                reading.as_a_release()
            source.way_back()
        left, right = frame.halves([10, 11])
        with left:
            columns_tab, region_tab, times_tab = st.tabs(
                ["Columns", "Region", "Days and hours"], key="data tabs", on_change="rerun"
            )
            with columns_tab:
                reading.controls(pickups)
                if pickups:
                    preview.first_rows(pickups)
                    preview.counts(pickups)
            with region_tab:
                region.controls()
                draws = widgets.kept(
                    st.toggle, "Draw it on a map", False, key="draws", help="With the pickups hidden."
                )
            with times_tab:
                times.controls(pickups)
        with right:
            if region_tab.open and draws:
                region.drawing()
            elif pickups:
                (times.bars if times_tab.open else preview.pickup_map)(pickups)
    frame.exploring_note()
