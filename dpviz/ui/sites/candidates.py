"""The candidate sites, the districts that group them, and the marks on them."""

from dataclasses import replace
from typing import Any

import streamlit as st

from dpviz import text
from dpviz.geo.region import Region
from dpviz.geo.sites import default_spacing
from dpviz.reading import ReadOptions, Upload
from dpviz.scenario.candidates import candidates_of
from dpviz.scenario.moving import without_stale_groups
from dpviz.scenario.record import Scenario
from dpviz.scenario.settings import districts_file, site_table, with_candidates
from dpviz.ui.controls import files, quick_rules
from dpviz.ui.shell import widgets
from dpviz.ui.visitor import state


def controls(region: Region) -> None:
    scenario, candidates = state.scenario(), quick_rules.current_candidates()
    if table := scenario.sites.table:
        left_out = [f"{candidates.outside:,} outside the region"] if candidates and candidates.outside else []
        left_out += [f"{table.unreadable:,} with no usable position"] if table.unreadable else []
        about = f"{len(table.numbers) + table.unreadable:,} sites"
        about += f", less {' and '.join(left_out)}" if left_out else ""
        _in_use(table.name, about, "Use a grid", lambda s: with_candidates(s, None))
    else:
        widgets.bound(
            st.number_input,
            "Grid spacing in metres",
            scenario.sites.spacing and float(scenario.sites.spacing),
            lambda spacing: state.edit(lambda s: _regridded(s, spacing)),
            value=None,
            step=50.0,
            format="%g",
            placeholder=f"{default_spacing(region):g}",
            help="The distance between candidates. Left empty, it gives about 200 of them.",
        )
    files.side_file(
        "File of sites",
        lambda s, upload, answers: without_stale_groups(
            with_candidates(s, site_table(upload, ReadOptions(**answers)))
        ),
        help="Public places with coordinates, in any format that pickups take. Other columns can group them.",
    )
    if districts := scenario.districts:
        _in_use(
            districts.name,
            f"{len(districts.outlines):,} districts",
            "Remove",
            lambda s: replace(s, districts=None),
        )
    files.side_file(
        "File of districts", _with_districts, help="Polygons. Each of their columns can group the sites."
    )
    widgets.bound(
        st.number_input,
        "Bands",
        scenario.sites.bands,
        widgets.setting("bands"),
        step=1,
        help="Without districts, limit per band: a strip of the region, with an equal share of the sites.",
    )


def marks() -> None:
    sites, candidates = state.scenario().sites, quick_rules.current_candidates()
    names = dict(zip(candidates.numbers, candidates.names, strict=True)) if candidates else {}

    def show(number: int) -> str:
        name = names.get(number, "Outside the region")
        return name if name == f"Site {number}" else f"{name} ({number})"

    st.markdown("Click a site on the map once to mark it already open, and twice to forbid it.")
    for label, name, help in (
        ("Already open", "already_open", "These are in every result, and count towards the limits."),
        ("Forbidden", "forbidden", "These are never chosen."),
    ):
        marked = list(getattr(sites, name))
        options = list(dict.fromkeys([*names, *marked]))
        widgets.bound(
            st.multiselect, label, marked, widgets.setting(name), options=options, format_func=show, help=help
        )
    if columns := [column.name for column in sites.table.columns] if sites.table else []:
        for half, mark in zip(st.columns(2), ("open", "forbidden"), strict=True):
            with half:
                widgets.bound(
                    st.selectbox,
                    f"Or {mark} by the column",
                    getattr(sites, f"{mark}_column"),
                    widgets.part("sites", f"{mark}_column"),
                    options=columns,
                    index=None,
                    placeholder="None",
                    help="With 1 and 0, yes and no, or the words open, candidate and forbidden.",
                )


def _in_use(name: str, about: str, action: str, change: Any) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{text.plain(name)}**: {about}.")
        st.button(action, on_click=state.edit, args=[lambda scenario: without_stale_groups(change(scenario))])


def _regridded(scenario: Scenario, spacing: float | None) -> Scenario:
    scenario = with_candidates(scenario, None, spacing)
    candidates_of(scenario)  # refuse a grid that is empty or too fine, and keep the one that works
    return scenario


def _with_districts(scenario: Scenario, upload: Upload, answers: dict[str, Any]) -> Scenario:
    districts = districts_file(upload, ReadOptions(**answers))
    return without_stale_groups(replace(scenario, districts=districts))


def mark(number: int) -> None:
    """Free, then already open, then forbidden, then free again."""
    sites = state.scenario().sites
    opened, banned = set(sites.already_open), set(sites.forbidden)
    state.change(
        already_open=opened - {number} if number in opened | banned else opened | {number},
        forbidden=banned | {number} if number in opened else banned - {number},
    )
