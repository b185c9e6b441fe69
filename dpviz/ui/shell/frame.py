"""What surrounds every page. A deep link runs one page alone, so each page sets all of this up."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator
from streamlit.errors import StreamlitAPIException

from dpviz import text
from dpviz.errors import AmbiguityError, InputError
from dpviz.problem.on_map import about_accuracy
from dpviz.ui.shell import browser, hosting, plotly_js, shortcut, waiting, widgets
from dpviz.ui.shell.messages import said
from dpviz.ui.visitor import state

PAGES = {
    "Explore": "app.py",
    "Data": "pages/data.py",
    "Sites and rules": "pages/sites.py",
    "Trade-offs": "pages/tradeoffs.py",
    "Learn": "pages/learn.py",
    "Paper": "pages/paper.py",
    "Release": "pages/release.py",
}


@contextmanager
def page(title: str, *, own_address: bool = False, has_plotly: bool = False) -> Iterator[None]:
    """Run a page's body, showing a user's mistake as a message.

    The address bar carries the scenario, unless the page keeps an `own_address` with `set_address`.
    """
    shortcut.close()
    st.set_page_config(f"{title} · dpviz", "📍", "wide", 290, {"About": "**dpviz**: private site selection."})
    if not has_plotly:
        plotly_js.send_for()
    st.html(f"<style>{browser.asset('page.css')}</style>")
    st.session_state["address query"] = ""
    with st.container(key="navigation", horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown("**dpviz**", width="content")
        for name in PAGES:
            with st.container(key="current-page", width="content") if name == title else nullcontext():
                link(name)
        address = st.container(width="content")
        st.session_state["label slot"] = st.container(width="content")
        st.session_state["progress slot"] = st.empty()
    # Always there, if empty, so that a message never moves the charts to another place in the page's tree.
    messages = st.container()
    try:
        with waiting.turn(), mistakes(ask_on_data_page=title != "Data"):
            yield
    except waiting.StillWorking as slow:
        waiting.show(slow)
    finally:
        state.remember()
    if complaint := st.session_state.pop("complaint", None):
        messages.error(said(complaint), icon=":material/error:")
    with address:
        query = st.session_state["address query"] if own_address else state.query()
        browser.keep_address(query or "", state.cookie(), title)
    shortcut.reopen()


@contextmanager
def mistakes(*, ask_on_data_page: bool = False) -> Iterator[None]:
    """Show a user's mistake in place, and go on with the rest of the page."""
    try:
        yield
    except InputError as error:
        question = isinstance(error, AmbiguityError) and error.question
        st.error(said(question or error), icon=":material/error:")
        if ask_on_data_page:
            with st.container(horizontal=True):
                link("Data", "Check the data and the region", ":material/arrow_forward:")
                if not question:
                    link("Sites and rules", "Check the sites and rules", ":material/arrow_forward:")


def halves(widths: Sequence[int], gap: Any = "medium") -> list[DeltaGenerator]:
    """Two columns, which stack on a narrow page."""
    return st.container(key="halves").columns(widths, gap=gap)


def set_address(query: str) -> None:
    st.session_state["address query"] = query


def link(title: str, label: str | None = None, icon: str | None = None) -> None:
    try:
        st.page_link(PAGES[title], label=label or title, icon=icon)
    except StreamlitAPIException:  # one page was run by itself, without the others
        st.caption(label or title)


def headline(markdown: str, help: str | None = None) -> None:
    """The one sentence that a page answers with."""
    st.container(key="headline").markdown(markdown, help=help)


def sections(lists: Mapping[str, Sequence[str]]) -> None:
    for title, lines in lists.items():
        st.markdown(f"**{title}**\n" + "".join(f"\n- {text.plain(line)}" for line in lines))


def street_map_switch() -> None:
    if hosting.tiles():
        widgets.kept(
            st.toggle,
            "Street map",
            True,
            key=browser.TILES,
            help="Its tiles are the only outside request that a page makes.",
        )


def exploring_note() -> None:
    """Privacy rule 1, which every page that reads the pickups states once."""
    if private := state.private_map():
        icon, colour = ("warning", "orange") if private.practice else ("lock", "green")
        st.session_state["label slot"].markdown(f":{colour}-badge[:material/{icon}: {private.label}]")
        st.caption(text.plain(f"{private.status_with(state.scenario())} {about_accuracy(private)}"))
        return
    if state.visit().data == state.SIMULATED:
        start = "These pickups are simulated. Exploring real ones is not private:"
    else:
        start = "Exploring is not private:"
    unit = state.scenario().reading.unit
    unit = "all of a person's pickups" if unit == "person" else f"each {unit}, not each person"
    st.caption(f"{start} this page reads the raw data. Publish only a release, which protects {unit}.")
