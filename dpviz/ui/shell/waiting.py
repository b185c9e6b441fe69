"""Work that a page needs before it can go on. If that is slow, the page shows its controls and waits."""

from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from typing import Any, TypeVar

import streamlit as st

from dpviz.jobs.job import POOL
from dpviz.jobs.pool import FairPool, Huddle, Turns
from dpviz.ui.visitor import state

T = TypeVar("T")

PATIENCE_SECONDS = 2.0
_POOL = FairPool(8, spare=8)  # apart from the curves', whose queue a page must never join
_PAGES, _HUDDLE = Turns(0.15), Huddle(5)
_CROWD = 8  # pages that are waiting for their turn


class StillWorking(Exception):
    def __init__(self, future: Future[Any]) -> None:
        self.future = future


@contextmanager
def turn() -> Iterator[None]:
    """Pages run before any curve, and one at a time, which is quicker than all at once."""
    _HUDDLE.update(POOL.urgent >= _CROWD)
    with POOL.giving_way(), _PAGES.turn():
        yield


def soon(name: str, request: object, compute: Callable[[], T]) -> T:
    """The result of `compute`, which must not touch the page. An equal `request` finds it again."""
    slow: dict[str, tuple[object, Future[T]]] = st.session_state.setdefault("slow work", {})
    asked, future = slow.pop(name, (None, None))
    patience = 0.0
    if future is None or asked != request:
        if future:
            future.cancel()
        future, patience = _POOL.submit(state.visit().token, compute), PATIENCE_SECONDS
    slow[name] = request, future
    try:
        future.exception(patience)
    except TimeoutError:
        raise StillWorking(future) from None
    del slow[name]
    return future.result()


def show(slow: StillWorking) -> None:
    st.container(key="working").info(
        "Still choosing the sites. You can change the settings meanwhile: fewer sites or candidates, or a "
        "larger step η, is quicker.",
        icon=":material/hourglass_top:",
    )

    @st.fragment(run_every=0.3)
    def watch() -> None:
        if slow.future.done():
            st.rerun()

    watch()
