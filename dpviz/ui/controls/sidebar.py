"""The sidebar of the pages that solve."""

import streamlit as st

from dpviz.problem.problem import Problem
from dpviz.ui.controls import method, quick_rules, source
from dpviz.ui.shell import browser, frame, shortcut
from dpviz.ui.visitor import computed


def controls(*, read_pickups: bool = True) -> Problem | None:
    """Show the pickups, rules and parameters, and return their problem if asked to read it."""
    with st.sidebar:
        source.chooser()
    problem, on_the_page = None, st.container() if browser.narrow() else None
    try:
        problem = computed.problem() if read_pickups else None
    finally:  # after a mistake too, since these controls may be the fix
        with st.sidebar:
            source.way_back()
            quick_rules.quick_rules()
            method.controls(problem, on_the_page)
            with (more := st.expander("More settings", key="more settings", on_change="rerun")):
                if more.open:
                    shortcut.bar()
                method.expert_controls()
                frame.street_map_switch()
    return problem
