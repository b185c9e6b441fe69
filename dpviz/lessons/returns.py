"""Diminishing returns: what each site still adds, and how close greedy comes to the best."""

import functools
import itertools
from collections.abc import Collection

import numpy as np

from dpviz.arrays import Floats
from dpviz.lessons.town import town
from dpviz.lessons.trace import traced
from dpviz.optimize.matroids import Minor, UniformMatroid
from dpviz.optimize.method import Method
from dpviz.optimize.objectives.base import Objective

CHALLENGE = 3  # the number of sites at which to try to beat greedy


def gains(opened: Collection[int]) -> Floats:
    """What each site would add to those that are open."""
    objective = town().objective
    left = np.zeros(objective.size)
    if len(opened) < objective.size:
        one_more = Minor(UniformMatroid(objective.size, len(opened) + 1), opened, ())
        (pick,) = traced(objective, one_more, Method("greedy")).picks
        left[pick.options] = pick.gains.clip(min=0)
    return left


@functools.cache
def greedy(rank: int) -> tuple[int, ...]:
    """Greedy's sites, in the order in which it takes them."""
    objective = town().objective
    trace = traced(objective, UniformMatroid(objective.size, rank), Method("greedy"))
    return tuple(pick.site for pick in trace.picks)


def best_of_size(objective: Objective, count: int) -> tuple[int, ...]:
    """The best set of exactly `count` sites, by trying them all."""
    return max(itertools.combinations(range(objective.size), count), key=objective.value)
