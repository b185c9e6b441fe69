"""Watch the real solver. A trace shows raw gains and has a known seed, so it is never private."""

from dataclasses import dataclass

from scipy.special import softmax

from dpviz.arrays import Floats
from dpviz.optimize import solver
from dpviz.optimize.algorithms.climb import Pick
from dpviz.optimize.algorithms.rounding import Swap
from dpviz.optimize.matroids import Matroid
from dpviz.optimize.method import Method
from dpviz.optimize.objectives.base import Objective
from dpviz.privacy.calibration import Calibration
from dpviz.privacy.noise import QuickNoise, scores


@dataclass(frozen=True)
class Trace:
    picks: list[Pick]
    swaps: list[Swap]
    sites: tuple[int, ...]


def traced(objective: Objective, matroid: Matroid, method: Method, seed: int = 0) -> Trace:
    """The run that `dpviz.solve` makes with this seed, with every pick and swap."""
    events: list[Pick | Swap] = []
    result = solver.run(objective, matroid, method, QuickNoise(seed), watch=events.append)
    picks = [event for event in events if isinstance(event, Pick)]
    return Trace(picks, [event for event in events if isinstance(event, Swap)], result.sites)


def calibration(method: Method, rank: int) -> Calibration:
    """What the solver uses for a monotone objective with exact gains."""
    return solver.calibrate(method.spec, method, rank, monotone=True)


def chances(pick: Pick, method: Method, rank: int) -> Floats:
    """The probability that each of a pick's options had."""
    if not method.spec.private:
        return (pick.options == pick.site).astype(float)
    return softmax(scores(pick.gains, calibration(method, rank).beta))
