"""Watch the real solver. A trace shows raw gains and has a known seed, so it is never private."""

from dataclasses import dataclass

from scipy.special import softmax

from dpviz.arrays import Floats
from dpviz.optimize.algorithms.base import Instance
from dpviz.optimize.algorithms.climb import Pick
from dpviz.optimize.algorithms.rounding import Swap
from dpviz.optimize.matroids import Matroid, UniformMatroid
from dpviz.optimize.method import Method
from dpviz.optimize.objectives.base import Objective
from dpviz.optimize.solver import solve_instance
from dpviz.privacy.noise import QuickNoise, scores


@dataclass(frozen=True)
class Trace:
    picks: list[Pick]
    swaps: list[Swap]


def traced(objective: Objective, matroid: Matroid, method: Method, seed: int = 0) -> Trace:
    """The run that `dpviz.solve` makes with this seed, with every pick and swap."""
    events: list[Pick | Swap] = []
    solve_instance(Instance(objective, matroid, watch=events.append), method, QuickNoise(seed))
    picks = [event for event in events if isinstance(event, Pick)]
    return Trace(picks, [event for event in events if isinstance(event, Swap)])


def only_pick(objective: Objective, method: Method) -> Pick:
    """Of a run that opens one site."""
    (pick,) = traced(objective, UniformMatroid(objective.size, 1), method).picks
    return pick


def chances(pick: Pick, method: Method, rank: int) -> Floats:
    """The probability that each of a pick's options had."""
    if not method.spec.private:
        return (pick.options == pick.site).astype(float)
    return softmax(scores(pick.gains, method.calibration(rank).beta))
