"""Release: publish once, within a budget."""

import streamlit as st

from dpviz.ui.controls import region
from dpviz.ui.controls.ledger import ledger_panel
from dpviz.ui.release import result, review
from dpviz.ui.shell import frame
from dpviz.ui.visitor import state

with frame.page("Release"):
    if state.private_map():
        review.nothing_to_release()
    else:
        with st.sidebar:
            kind = review.what_to_release()
            ledger = ledger_panel()
            review.settings(kind)
        if ledger is None:
            review.introduction()
        else:
            with st.container(), frame.mistakes(ask_on_data_page=True):
                if review.reading_is_stated():
                    offer = review.offer(ledger, kind)
                    (review.review if offer.charge is None else result.outcome)(offer)
            region.adopt_button()
            result.history(ledger)
