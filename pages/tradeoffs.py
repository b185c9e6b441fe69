"""Trade-offs: what does each parameter cost, and which settings should I use?"""

from dpviz.ui import fixes
from dpviz.ui.controls import sidebar
from dpviz.ui.shell import frame
from dpviz.ui.tradeoffs import curves, losses, maps, stand_ins, steps, toolbar, tuner
from dpviz.ui.visitor import computed

with frame.page("Trade-offs"), fixes.offered(public=stand_ins.source() != "private"):
    view, corner = toolbar.views()
    on_stand_in = view == toolbar.TUNER and stand_ins.source() != "private"
    problem = sidebar.controls(read_pickups=not on_stand_in)

    if problem and view != toolbar.TUNER:
        panel = {toolbar.CURVES: curves, toolbar.STEPS: steps, toolbar.LOSSES: losses, toolbar.MAPS: maps}
        panel[view].show(problem)
        with corner:
            toolbar.downloads(problem, computed.origin())
    elif ground := tuner.show(problem):
        with corner:
            toolbar.downloads(ground.problem, ground.origin, stand_in=on_stand_in)
    if problem:
        frame.exploring_note()
