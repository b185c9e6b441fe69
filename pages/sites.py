"""Sites and rules: where may sites go, and how many where?"""

import streamlit as st

from dpviz.ui import fixes
from dpviz.ui.shell import frame
from dpviz.ui.sites import candidates, distance, objective, outcome, rules
from dpviz.ui.visitor import computed

with frame.page("Sites and rules"), fixes.offered():
    region = computed.region()
    with st.container(), frame.mistakes():
        rules.sentence()
    left, right = frame.halves([10, 11])
    with left:
        rules_tab, sites_tab, marks_tab, objective_tab, distance_tab = st.tabs(
            ["Rules", "Candidates and districts", "Open or forbidden", "Objective", "Distance"],
            key="sites tabs",
            on_change="rerun",
        )
        with rules_tab:
            rules.controls()
        with sites_tab:
            candidates.controls(region)
        with marks_tab:
            candidates.marks()
        with objective_tab:
            objective.controls(region)
        with distance_tab:
            distance.controls()
    outcome.show(left, right, marking=bool(marks_tab.open))
    frame.exploring_note()
