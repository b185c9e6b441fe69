"""Release: publish once, within a budget."""

import streamlit as st

from dpviz.ui.controls import method, region
from dpviz.ui.controls.ledger import ledger_panel
from dpviz.ui.release import result, review
from dpviz.ui.shell import frame

with frame.page("Release"):
    with st.sidebar:
        ledger = ledger_panel()
        st.space()
        method.controls(None)

    if ledger is None:
        review.introduction()
    else:
        with st.container(), frame.mistakes(ask_on_data_page=True):
            if review.reading_is_stated():
                offer = review.offer(ledger)
                (review.review if offer.charge is None else result.outcome)(offer)
        region.adopt_button()
        result.history(ledger)
