"""Data: was my file read correctly?"""

import streamlit as st

from dpviz.ui.controls import files, region, source
from dpviz.ui.data import preview, private_map, reading, times
from dpviz.ui.shell import frame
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
        left, right = st.columns([10, 11], gap="medium")
        with left:
            columns_tab, region_tab, times_tab = st.tabs(
                ["Columns", "Region", "Days and hours"], key="data tabs"
            )
            with columns_tab:
                reading.controls(pickups)
                if pickups:
                    preview.counts(pickups)
            with region_tab:
                region.controls()
            with times_tab:
                times.controls(pickups)
        with right:
            if pickups:
                preview.pickup_map(pickups)
    frame.exploring_note()
