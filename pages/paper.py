"""Paper: do the paper's experiments reproduce?"""

import streamlit as st

from dpviz.ui.paper import runs, wording
from dpviz.ui.shell import frame

with frame.page("Paper"):
    with st.sidebar:
        runs.citation()
    experiment = runs.chosen_experiment()
    if experiment is None:
        wording.guarantees()
    else:
        with st.sidebar:
            request = runs.controls(experiment)
        runs.results(request)
        wording.notes(experiment)
