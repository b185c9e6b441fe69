"""Explore: where do the sites go at this ε, δ and η?"""

from dpviz.ui.shell import plotly_js

plotly_js.send_for()  # so that the browser loads it while the solver is imported

from dpviz.ui import fixes  # noqa: E402
from dpviz.ui.controls import sidebar  # noqa: E402
from dpviz.ui.explore import actions, result  # noqa: E402
from dpviz.ui.shell import frame  # noqa: E402

with frame.page("Explore", has_plotly=True), fixes.offered():
    if problem := sidebar.controls():
        result.show(problem)
        actions.show(problem)
        frame.exploring_note()
