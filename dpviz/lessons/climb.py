"""The climb: one run of Algorithm 1, cut into moments that can be stepped through."""

import functools
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from dpviz.arrays import Floats
from dpviz.lessons.town import town
from dpviz.lessons.trace import Trace, chances, traced
from dpviz.optimize.algorithms.climb import Pick
from dpviz.optimize.algorithms.rounding import Swap
from dpviz.optimize.matroids import PartitionMatroid
from dpviz.optimize.method import Method

TOWN = town(per_home=5)
MATROID = PartitionMatroid(TOWN.districts.tolist(), 1)
ROUNDS = (1, 2, 3, 5, 10)
SEED = 18  # a run whose rounds differ, so that the rounding has work to show

Stage = Literal["start", "round", "options", "gains", "draw", "step", "top", "swap", "result"]


@dataclass(frozen=True)
class Moment:
    stage: Stage
    y: Floats
    rounds: tuple[frozenset[int], ...] = ()  # the sites of each round so far
    pick: Pick | None = None
    chances: Floats | None = None  # of the pick's options
    swap: Swap | None = None


def method(rounds: int) -> Method:
    return Method("pcg", epsilon=1.0, delta=1e-6, eta=1 / rounds)


@functools.lru_cache(len(ROUNDS))
def replay(rounds: int, seed: int = SEED) -> tuple[Moment, ...]:
    trace = traced(TOWN.objective, MATROID, method(rounds), seed)
    climbing = list(_climbing(trace, method(rounds)))
    return (*climbing, *_rounding(trace, climbing[-1]))


def first_pick_is_best(rounds: int) -> float:
    """The chance that a run begins with the site of the largest gain."""
    return float(next(moment.chances for moment in replay(rounds) if moment.chances is not None).max())


def _climbing(trace: Trace, method: Method) -> Iterator[Moment]:
    now = Moment("start", np.zeros(MATROID.size))
    yield now
    for pick in trace.picks:
        if pick.round == len(now.rounds):
            now = Moment("round", now.y, (*now.rounds, frozenset()))
            yield now
        now = Moment("options", now.y, now.rounds, pick, chances(pick, method, MATROID.rank))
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
        share = np.bincount([site for sites in rounds for site in sites], minlength=MATROID.size) / len(
            rounds
        )
        now = Moment("swap", share, rounds, swap=swap)
        yield now
    yield Moment("result", now.y, now.rounds)
