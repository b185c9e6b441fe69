"""One run of Algorithm 1, cut into moments that can be stepped through."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from dpviz.arrays import Floats
from dpviz.lessons.trace import Trace, chances, traced
from dpviz.optimize.algorithms.climb import Pick
from dpviz.optimize.algorithms.rounding import Swap
from dpviz.optimize.matroids import Matroid
from dpviz.optimize.method import Method
from dpviz.optimize.objectives.base import Objective

Stage = Literal["start", "round", "options", "gains", "draw", "step", "top", "swap", "result"]


@dataclass(frozen=True)
class Moment:
    stage: Stage
    y: Floats
    rounds: tuple[frozenset[int], ...] = ()  # the sites of each round so far
    pick: Pick | None = None
    chances: Floats | None = None  # of the pick's options
    swap: Swap | None = None


def moments(objective: Objective, matroid: Matroid, method: Method, seed: int) -> tuple[Moment, ...]:
    trace = traced(objective, matroid, method, seed)
    climbing = list(_climbing(trace, matroid, method))
    return (*climbing, *_rounding(trace, climbing[-1]))


def _climbing(trace: Trace, matroid: Matroid, method: Method) -> Iterator[Moment]:
    now = Moment("start", np.zeros(matroid.size))
    yield now
    for pick in trace.picks:
        if pick.round == len(now.rounds):
            now = Moment("round", now.y, (*now.rounds, frozenset()))
            yield now
        now = Moment("options", now.y, now.rounds, pick, chances(pick, method, matroid.rank))
        yield now
        yield replace(now, stage="gains")
        yield replace(now, stage="draw")
        now = replace(now, stage="step", y=pick.y, rounds=(*now.rounds[:-1], now.rounds[-1] | {pick.site}))
        yield now


def _rounding(trace: Trace, top: Moment) -> Iterator[Moment]:
    """The merged set stands for every round that it has absorbed, so y stays each site's share of rounds."""
    now = Moment("top", top.y, top.rounds)
    yield now
    for swap in trace.swaps:
        rounds = (*[swap.merged] * swap.round, swap.incoming, *top.rounds[swap.round + 1 :])
        counts = np.bincount([site for sites in rounds for site in sites], minlength=len(top.y))
        now = Moment("swap", counts / len(rounds), rounds, swap=swap)
        yield now
    yield Moment("result", now.y, now.rounds)
