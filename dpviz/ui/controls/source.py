"""Which pickups: an example, an upload, or files on this machine."""

import glob
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import streamlit as st

from dpviz import text
from dpviz.errors import AmbiguityError, InputError
from dpviz.problem.exploring import mixed
from dpviz.problem.private_map import map_of
from dpviz.reading import ReadOptions, Upload
from dpviz.reading.formats.geojson import MapGivenError
from dpviz.reading.guessing import columns_of
from dpviz.scenario import examples
from dpviz.ui.controls.files import uploader
from dpviz.ui.shell import frame, hosting, widgets
from dpviz.ui.visitor import computed, state

_ARRIVALS = "uploads of pickups"
_LABELS = {
    state.SIMULATED: "Simulated Manhattan",
    state.APRIL: "The paper's: Uber, April 2014",
    state.OWN: "Your own pickups",
    state.MAP: "Your private map",
}


def chooser(*, always_upload: bool = False) -> None:
    visit = state.visit()
    widgets.bound(
        st.selectbox,
        "Pickups",
        visit.data,
        visit.show,
        options=[name for name in _LABELS if name != state.MAP or visit.private_map],
        format_func=_LABELS.get,
        help="Where people want a site. Uploads stay in this machine's memory, for this browser alone.",
    )
    if visit.data == state.APRIL and examples.find_april() is None:
        april_download()
    if always_upload or (visit.data == state.OWN and not visit.files):
        _forget_button()
        _pickup_uploader()
    else:
        key = f"upload menu {st.session_state.get(_ARRIVALS, 0)}"  # a new one starts closed
        with st.popover("Upload pickups", icon=":material/upload:", width="stretch", key=key):
            _pickup_uploader()


def way_back() -> None:
    """After pickups that could not be read, offer the ones that they replaced. Call it after reading."""
    visit = state.visit()
    if visit.data == state.OWN and visit.earlier:
        st.button(
            f"Back to {text.plain(visit.earlier[0][0].name)}", icon=":material/undo:", on_click=_go_back
        )


def april_download() -> None:
    """One click that fetches the paper's file."""
    if not hosting.server_files_allowed():
        st.caption("The host has not downloaded the April 2014 file.")
    elif st.button(
        "Download it (26 MB)", icon=":material/download:", help="From FiveThirtyEight, on GitHub."
    ):
        with frame.mistakes():
            bar = st.progress(0.0)
            try:
                examples.download_april(bar.progress)
            finally:
                bar.empty()
            st.rerun()


def files_on_this_machine() -> None:
    """For files too large to upload. Visitors from other machines never see it."""
    if hosting.server_files_allowed():
        st.text_input(
            "Or a path on this machine",
            key="path",
            placeholder="trips/2024-*.parquet",
            help="Read from disk, at any size. A * takes in several files.",
            on_change=_open_path,
        )


def _forget_button() -> None:
    visit = state.visit()
    if visit.data == state.OWN and visit.files:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"**{text.plain(computed.data_label())}**", width="content")
            st.button("Remove", icon=":material/close:", type="tertiary", on_click=visit.take, args=[()])


def _pickup_uploader() -> None:
    uploader(
        "Files of pickups, or a private map",
        _receive,
        several=True,
        help="CSV, TSV, Parquet, xlsx, GeoJSON, GeoPackage or a zipped shapefile; gzipped or zipped too.",
    )


def _open_path() -> None:
    if (typed := st.session_state["path"].strip().strip('"')) and hosting.server_files_allowed():
        path = Path(typed).expanduser()
        found = [path] if path.is_file() else sorted(map(Path, glob.glob(str(path))))  # noqa: PTH207
        try:
            _receive(found or [path])
        except InputError as error:
            state.complain(str(error))


def _receive(files: Sequence[Upload | Path]) -> None:
    """Take new pickups. A file that cannot be opened at all leaves the earlier ones in place."""
    visit, columns = state.visit(), None
    st.session_state[_ARRIVALS] = st.session_state.get(_ARRIVALS, 0) + 1
    try:
        with suppress(AmbiguityError):  # the Data page asks
            columns = columns_of(files[0], ReadOptions())
    except MapGivenError as found:
        if len(files) > 1:
            raise mixed(found.name) from None
        visit.open_map(map_of(found.document, found.name))
        return
    earlier = visit.files
    visit.take(files)
    if earlier and visit.earlier is None:
        visit.earlier = earlier, visit.scenario
    with suppress(InputError):
        if not earlier or columns == columns_of(earlier[0], ReadOptions()):
            return
    # How the earlier file was read says nothing about one with other columns.
    state.edit(lambda scenario: replace(scenario, reading=ReadOptions()))


def _go_back() -> None:
    visit = state.visit()
    if visit.earlier:
        (visit.files, visit.scenario), visit.earlier = visit.earlier, None
