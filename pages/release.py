"""Release: publish once, within a budget."""

import streamlit as st

from dpviz.ui import frame
from dpviz.ui.panels import method, region, release, release_result
from dpviz.ui.panels.ledger import ledger_panel

with frame.page("Release"):
    with st.sidebar:
        ledger = ledger_panel()
        st.space()
        method.controls(None)

    if ledger is None:
        release.introduction()
    else:
        with st.container(), frame.mistakes(ask_on_data_page=True):
            if release.reading_is_stated():
                offer = release.offer(ledger)
                (release.review if offer.charge is None else release_result.outcome)(offer)
        region.adopt_button()
        release_result.history(ledger)
