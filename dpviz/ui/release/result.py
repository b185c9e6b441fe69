"""A finished release, and the ledger's earlier ones."""

from functools import partial
from pathlib import Path

import streamlit as st

from dpviz import text
from dpviz.figures.release import crowd_map, released_map
from dpviz.jobs.cache import FILES
from dpviz.privacy import ledger
from dpviz.privacy.ledger.amounts import written
from dpviz.problem.private_map import PrivateMap, map_of
from dpviz.releases.charges import charge_rows
from dpviz.releases.plan import MAP, RELEASE
from dpviz.releases.record import CATCHMENTS, about_estimate, about_nobody, file_of
from dpviz.ui.data import private_map
from dpviz.ui.release.review import Offer
from dpviz.ui.shell import browser, frame
from dpviz.ui.visitor import state

_DOWNLOADS = {
    "geojson": ("GeoJSON", "geojson", "The sites, with the record and the statement."),
    "csv": ("CSV", "csv", "The sites, each with the guarantee in a line."),
    CATCHMENTS: ("Catchments", "catchments.geojson", "The area that each site serves, with no head counts."),
    "json": ("Record", "json", "The sites, the guarantee and every public setting, as JSON."),
    "statement": ("Statement", "txt", "The paragraph to publish with the sites."),
}
_RESULTS = {"stored": "Stored", "died": "None: the run died"}


def outcome(offer: Offer) -> None:
    charge = offer.charge
    assert charge is not None
    if not charge.finished:
        frame.headline("This release **died** after it was charged, so it has no result. The charge stands.")
        _another(offer)
        return
    record = ledger.result(offer.plan.account.path, charge.id)
    if charge.order.kind == MAP:
        _map(offer, record)
        return
    paragraph, count = file_of(record, "statement"), len(record["sites"])
    kind = "Practice release" if record["practice"] else "Released"
    frame.headline(
        f"{kind}: **{count:,} site{'s' * (count != 1)}**{' from simulated pickups' * record['simulated']}, "
        f"for **{text.plain(charge.order.cost)}**. Downloading again is free."
    )
    left, right = frame.halves([2, 3])
    with left:
        height = browser.fill_screen(275)
        browser.chart(released_map(record), key="released", alt="Map of the released sites", height=height)
    with right:
        if said := about_estimate(record):
            (st.warning if about_nobody(record) else st.markdown)(text.plain(said))
        st.markdown("**Privacy statement**")
        st.container(border=True).markdown(text.plain(paragraph))
        _downloads(record, "result")
        st.caption(
            f"Release {charge.id}, at {_clock(charge.time)} UTC. Its true utility is not shown, since "
            "measuring that would read the raw data again."
        )
        _another(offer)


def _map(offer: Offer, record: ledger.Document) -> None:
    private = _opened(record)
    frame.headline(
        f"{'Practice' if private.practice else 'Released'}: **a "
        f"map**{' of simulated pickups' * private.simulated}, "
        f"for **ε = {text.plain(written(private.epsilon))}**. Sites, rules and reports from it cost nothing "
        "more."
    )
    left, right = frame.halves([2, 3])
    with left:
        height = browser.fill_screen(275)
        browser.chart(crowd_map(private), key="released", alt="Map of the estimated crowd", height=height)
    with right:
        private_map.contents(private, "result")
        st.caption("Anyone with the map's file can open it as they would pickups, under **Upload pickups**.")
        with st.container(horizontal=True):
            _explore_button(record, "result")
            _another(offer)


def _opened(record: ledger.Document) -> PrivateMap:
    private = map_of(record, f"map-{record['id']}.json")
    return FILES.get((MAP, private.key), lambda: private)  # so that its estimate is fitted once


def _explore_button(record: ledger.Document, place: str) -> None:
    if st.button("Explore this map", key=f"{place} explore", type="primary"):
        state.visit().open_map(_opened(record))
        st.switch_page(frame.PAGES["Explore"])


def history(path: Path) -> None:
    account = ledger.read(path)
    if not account.charges:
        return
    st.markdown("**Charges to this ledger**")
    rows = [
        {
            "Identifier": row["id"],
            "Time (UTC)": _clock(row["time"]),
            "Bought": row["kind"].capitalize(),
            "Algorithm": row["algorithm"],
            "ε": written(row["epsilon"]),
            "δ": written(row["delta"]),
            "Protects": f"Each {row['unit']}" + f", by {row['person']}" * bool(row["person"]),
            "Result": _RESULTS[row["result"]],
        }
        for row in reversed(charge_rows(account))
    ]
    st.dataframe(rows, hide_index=True)
    if stored := [c.id for c in reversed(account.charges) if c.finished and c.order.kind in (RELEASE, MAP)]:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            id = st.selectbox(
                "Download again", stored, width=220, help="A stored release costs nothing more."
            )
            if "sites" in (record := ledger.result(path, id)):
                _downloads(record, "history")
            else:
                private_map.downloads(record, "history")
                _explore_button(record, "history")


def _downloads(record: ledger.Document, place: str) -> None:
    marks = "-simulated" * record["simulated"] + "-practice" * record["practice"]
    held, named = state.scenario().streets, record["scenario"].get("streets")
    streets = held.network if held and named and held.sha256 == named["sha256"] else None
    with st.container(horizontal=True):
        for format, (label, suffix, help) in _DOWNLOADS.items():
            lacking = format == CATCHMENTS and named and not streets
            st.download_button(
                label,
                partial(file_of, record, format, streets),
                f"release-{record['id']}{marks}.{suffix}",
                key=f"{place} {format}",
                help=f"Give its streets again, {text.plain(named['name'])}." if lacking else help,
                disabled=bool(lacking),
                icon=":material/download:",
                on_click="ignore",
            )


def _clock(time: str) -> str:
    return time[:16].replace("T", " ")


def _another(offer: Offer) -> None:
    st.button(
        "Review another release",
        on_click=offer.renew,
        help="With the same settings. It draws new noise, so it is charged again.",
    )
