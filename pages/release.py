"""Release: publish once, within a budget."""

import streamlit as st

from dpviz.ui import fixes
from dpviz.ui.controls.ledger import ledger_panel
from dpviz.ui.data import reading
from dpviz.ui.release import result, review
from dpviz.ui.shell import frame
from dpviz.ui.visitor import state

with frame.page("Release"):
    if state.private_map():
        review.nothing_to_release()
    else:
        page = st.container()
        with st.sidebar:
            ledger = ledger_panel(lambda: review.introduction(page))
            review.settings()
        if ledger:
            with page, frame.mistakes(ask_on_data_page=True), fixes.offered(public=True):
                kind = review.what_to_release()
                if reading.is_stated():
                    offer = review.offer(ledger, kind)
                    (review.review if offer.charge is None else result.outcome)(offer)
            result.history(ledger)
