"""A slider that redraws one part of the page, which takes a third of the elements that the whole has."""

import itertools
from collections.abc import Callable

import streamlit as st
from streamlit import config

from dpviz.errors import InputError
from dpviz.ui.shell import browser, waiting
from dpviz.ui.visitor import state

_PART, _DRAWN = "part", "part is drawn"
_BARRED, _OPEN, _TAKEN = "shortcut is barred", "shortcut is open", "shortcut is taken"


def part(draw: Callable[[], None], catch_up: Callable[[], bool]) -> None:
    """Call `draw` now, and alone after `take`, unless `catch_up` then says that more has changed."""
    calls = itertools.count()

    @st.fragment(key=_PART)
    def redraw() -> None:
        if next(calls) == 0:
            return show()
        with waiting.turn():
            try:
                enough = st.session_state.pop(_TAKEN, False) and catch_up()
            except (InputError, waiting.StillWorking):  # the whole page shows those
                enough = False
            if not enough:
                st.rerun()
            show()

    def show() -> None:
        draw()
        browser.keep_query(state.query() or "")

    redraw()
    st.session_state[_DRAWN] = True


def close() -> None:
    """At the top of a page. A run that is cut short must be followed by a whole one."""
    st.session_state.update(dict.fromkeys((_DRAWN, _BARRED, _OPEN, _TAKEN), False))


def bar() -> None:
    """While the rest of the page shows something that follows the sliders, or any download."""
    st.session_state[_BARRED] = True


def reopen() -> None:
    """At the end of a page. Streamlit's AppTest is no browser: it would keep the part, and lose the rest."""
    barred = st.session_state[_BARRED] or config.get_option("global.appTest")
    st.session_state[_OPEN] = st.session_state[_DRAWN] and not barred


def take() -> None:
    """End a widget's callback with this."""
    if st.session_state.get(_OPEN) and "complaint" not in st.session_state:
        st.session_state[_TAKEN] = True
        st.rerun(_PART)
