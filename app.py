"""Explore: where do the sites go at this ε, δ and η?"""

from dpviz.ui import fixes
from dpviz.ui.controls import sidebar
from dpviz.ui.explore import result
from dpviz.ui.shell import frame

with frame.page("Explore"), fixes.offered():
    if problem := sidebar.controls():
        result.sentence(problem)
        result.warnings(problem)
        left, right = frame.halves([9, 11], gap="small")
        with left:
            result.site_map(problem)
        with right:
            result.curve(problem)
        result.actions(problem)
        frame.exploring_note()
