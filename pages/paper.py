"""Paper: do the paper's experiments reproduce?"""

import streamlit as st

from dpviz.ui.paper import runs, table_one, wording
from dpviz.ui.shell import frame

with frame.page("Paper"):
    with st.sidebar:
        runs.citation()
    experiment = runs.chosen_experiment()
    if experiment is None:
        with st.sidebar:
            epsilon = table_one.controls()
        table_one.results(epsilon)
        table_one.guarantees()
    else:
        with st.sidebar:
            request = runs.controls(experiment)
        runs.results(request)
        wording.notes(experiment)
