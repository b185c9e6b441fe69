"""Under Explore's result: draw again, compare, and download."""

import streamlit as st

from dpviz import text
from dpviz.analysis import overview
from dpviz.figures.report import sites_report
from dpviz.problem.problem import Problem
from dpviz.scenario import scenario_file
from dpviz.scenario.site_files import catchments_geojson, sites_csv, sites_geojson
from dpviz.ui.shell import shortcut, widgets
from dpviz.ui.visitor import computed, state

RIVAL, WITH_OPTIMUM, CATCHMENTS = "rival", "with optimum", "catchments"


def show(problem: Problem) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button(
            "Draw again",
            disabled=problem.method.spec.deterministic,
            type="primary",
            icon=":material/casino:",
            help="Run the same algorithm with fresh noise.",
            on_click=lambda: state.change(seed=((state.scenario().exploring_seed or 0) + 1) % 2**63),
        )
        widgets.kept(
            st.segmented_control,
            "On the map",
            "greedy",
            key=RIVAL,
            options=["greedy", "random", CATCHMENTS],
            format_func=lambda name: "Catchments" if name == CATCHMENTS else f"Against {name}",
            required=True,
            label_visibility="collapsed",
        )
        widgets.kept(
            st.toggle,
            "True optimum",
            False,
            key=WITH_OPTIMUM,
            help="Add the best possible utility, by integer program.",
        )
        with (
            downloads := st.popover(
                "Download", icon=":material/download:", key="downloads", on_change="rerun"
            )
        ):
            if downloads.open:
                shortcut.bar()
                _downloads(problem)


def _downloads(problem: Problem) -> None:
    scenario, private, status, origin = (
        problem.scenario,
        problem.private_map,
        problem.status,
        computed.origin(),
    )
    sites = overview.draw(problem).sites
    records = problem.records(sites)
    st.caption(
        text.plain(status) if private else "The sites are marked as exploration. To publish, make a release."
    )
    name = "sites-exploration" if not private else "sites-practice" if private.practice else "sites"
    for label, file, content in (
        ("Sites as CSV", f"{name}.csv", lambda: sites_csv(records, status)),
        ("Sites as GeoJSON", f"{name}.geojson", lambda: sites_geojson(records, status)),
        (
            "Catchments as GeoJSON",
            f"{name.replace('sites', 'catchments')}.geojson",
            lambda: catchments_geojson(scenario, problem.served(sites), status),
        ),
        ("Report (HTML, opens offline)", f"{name}.html", lambda: sites_report(problem, origin, sites)),
        ("Scenario (all settings)", "scenario.toml", lambda: scenario_file.to_toml(scenario)),
    ):
        st.download_button(label, content, file, on_click="ignore", width="stretch")
