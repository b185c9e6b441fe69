"""The visitor's ledger: where it is, how to start it, and what is left in it."""

import os
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path

import cachetools
import platformdirs
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dpviz import text
from dpviz.errors import InputError
from dpviz.privacy import ledger
from dpviz.privacy.calibration import stated_guess
from dpviz.privacy.ledger.amounts import written
from dpviz.releases.charges import about_persons
from dpviz.ui.shell import frame, hosting, widgets
from dpviz.ui.visitor import state

PRACTICE_BUDGET = 1.0, 1e-5

# A folder for each browser, which is deleted when it drops out of here or the server stops.
_PRACTICE: cachetools.LRUCache[str, tempfile.TemporaryDirectory[str]] = cachetools.LRUCache(1_000)
_LOCK = threading.Lock()


def ledger_panel(for_a_new_one: Callable[[], DeltaGenerator] = st.container) -> Path | None:
    """Show this visitor's ledger and return it. Or offer to start one, and return None."""
    lasting = hosting.server_files_allowed() and not widgets.kept(
        st.toggle,
        "Just practise",
        False,
        key="practise",
        help="Use a throwaway ledger, and leave your own untouched.",
    )
    with frame.mistakes():
        path = _own_ledger(for_a_new_one) if lasting else _practice_ledger()
        if path is not None:
            _balance(ledger.read(path))
        return path
    return None


def default_ledger() -> Path:
    return Path(os.environ.get("DPVIZ_LEDGER") or platformdirs.user_data_path("dpviz") / "budget.ledger")


def _own_ledger(for_a_new_one: Callable[[], DeltaGenerator]) -> Path | None:
    typed = widgets.kept(
        st.text_input,
        "Ledger file",
        str(default_ledger()),
        key="ledger",
        help="A ledger is one budget. Charge every release about the same people to the same ledger.",
    )
    path = Path(os.path.expanduser(typed.strip().strip('"') or default_ledger()))  # noqa: PTH111 never raises
    if os.path.lexists(path):
        return path
    with for_a_new_one(), st.form("new ledger", border=False, enter_to_submit=False), frame.mistakes():
        st.caption(f"There is no ledger at {text.plain(path)} yet. Its budget can never be raised.")
        epsilon = st.number_input(
            "Total ε", value=1.0, step=0.1, format="%g", help="The most that all releases together may spend."
        )
        delta = st.number_input(
            "Total δ",
            value=1e-5,
            step=1e-6,
            format="%g",
            help="Keep it well below one over the number of people. 0 allows only algorithms without a δ.",
        )
        st.caption(
            "Smaller is more private. Once a total ε of 1 is spent, a 50:50 guess about one pickup is right "
            f"at most {stated_guess(1.0, 1e-5):.1%} of the time. Keep δ well below one over the "
            "number of people."
        )
        start = st.form_submit_button("Start the ledger", type="primary", width="stretch")
        st.form_submit_button(
            "Practise first", width="stretch", on_click=lambda: state.visit().kept.update(practise=True)
        )
        if start:
            if path == default_ledger():
                _make_folder(path.parent)
            ledger.create(path, epsilon, delta)
            st.rerun()
    return None


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot create {folder}: {error.strerror}. Choose another place.") from None


def _practice_ledger() -> Path:
    token = state.visit().token
    with _LOCK:
        if token not in _PRACTICE:
            folder = tempfile.TemporaryDirectory(prefix="dpviz-practice-", ignore_cleanup_errors=True)
            ledger.create(Path(folder.name, "practice.ledger"), *PRACTICE_BUDGET, practice=True)
            _PRACTICE[token] = folder
        path = Path(_PRACTICE[token].name, "practice.ledger")
    st.markdown("**Practice ledger**")
    st.caption("It is yours alone and will be thrown away, so it teaches but does not protect.")
    st.button("Start afresh", icon=":material/restart_alt:", on_click=_discard, args=[token])
    return path


def _discard(token: str) -> None:
    with _LOCK:
        if folder := _PRACTICE.pop(token, None):
            folder.cleanup()


def _balance(account: ledger.Account) -> None:
    for sign, left, budget in zip("εδ", account.left.numbers, account.budget.numbers, strict=True):
        if budget:
            label = f"{sign} left: **{text.plain(written(left))}** of {text.plain(written(budget))}"
            st.progress(max(0.0, left / budget), label)
    count = len(account.charges)
    st.caption(
        f"{count:,} charge{'s' * (count != 1)}. The unit protected is one {account.unit}."
        if count
        else "Nothing is spent. The first charge fixes the unit protected: a pickup or a person."
    )
    if mixed := about_persons(account.persons):
        st.warning(text.plain(mixed), icon=":material/warning:")
