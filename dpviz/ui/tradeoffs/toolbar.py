"""The row above the views: which one, how many runs, and the downloads."""

import functools
from collections.abc import Callable
from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dpviz.figures.report import report
from dpviz.figures.view import Origin, View, facts_of, results_csv
from dpviz.problem.problem import Problem
from dpviz.scenario import scenario_file
from dpviz.ui.shell import widgets
from dpviz.ui.tradeoffs import shared
from dpviz.ui.tradeoffs.script import script
from dpviz.ui.visitor import state

_VIEWS = {
    "curves": "Curves",
    "steps": "Best η",
    "losses": "Where the loss is",
    "maps": "Maps",
    "tuner": "Tuner",
}
CURVES, STEPS, LOSSES, MAPS, TUNER = _VIEWS


def views() -> tuple[str, DeltaGenerator]:
    """The view on show, and the place for the downloads, which are known only after it."""
    st.session_state["on show"] = None
    with st.container(horizontal=True, vertical_alignment="center"):
        view = widgets.kept(
            st.segmented_control,
            "View",
            CURVES,
            key="view",
            options=list(_VIEWS),
            format_func=_VIEWS.get,
            required=True,
            label_visibility="collapsed",
        )
        st.space("stretch")
        with st.container(width=130):
            if view != TUNER:
                widgets.kept(
                    st.selectbox,
                    "Runs",
                    shared.USUAL_RUNS,
                    key=shared.RUNS,
                    options=shared.RUN_COUNTS,
                    format_func="{:,} runs".format,
                    label_visibility="collapsed",
                )
        return view, st.container(width="content")


def downloads(problem: Problem, origin: Origin, *, stand_in: bool = False) -> None:
    on_show: View | None = st.session_state["on show"]
    scenario = state.scenario() if stand_in else replace(state.scenario(), reading=problem.scenario.reading)
    shelf, about = shared.shelf(problem), facts_of(problem, scenario.method, origin)
    files: dict[str, tuple[str, Callable[[], str]]] = {}
    with st.popover("Download", icon=":material/download:"):
        if on_show:
            st.caption(f"Report and script hold what you have viewed at these settings: {', '.join(shelf)}.")
            for name, rows in on_show.tables.items():
                files[f"{name.capitalize()} as CSV"] = (
                    f"tradeoffs-{name}.csv",
                    functools.partial(results_csv, rows, problem.status),
                )
            files["Report (HTML, opens offline)"] = (
                "tradeoffs.html",
                lambda: report(list(shelf.values()), origin, about, problem.region.derived),
            )
            if not stand_in:
                files["Python script"] = (
                    "tradeoffs.py",
                    functools.partial(script, list(shelf.values()), origin, scenario),
                )
        else:
            st.caption("Results can be downloaded once their runs have finished.")
        files["Scenario (all settings)"] = "scenario.toml", functools.partial(scenario_file.to_toml, scenario)
        for label, (name, content) in files.items():
            st.download_button(label, content, name, on_click="ignore", width="stretch")
