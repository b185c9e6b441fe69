"""When more is worse: sites that annoy their neighbours, and one run of Algorithm 2 among them."""

import functools
from dataclasses import dataclass

import numpy as np

from dpviz.arrays import Floats
from dpviz.lessons.returns import best_of_size
from dpviz.lessons.town import town
from dpviz.lessons.trace import traced
from dpviz.optimize.algorithms.climb import SKIP
from dpviz.optimize.matroids import UniformMatroid
from dpviz.optimize.method import Method

TOWN = town(per_home=1000)
MATROID = UniformMatroid(len(TOWN.sites), len(TOWN.sites))  # so that only harm holds the climb back
NUISANCE = 0.75  # kilometres
ALPHAS = (0.0, 0.3, 0.5, 0.7)
ROUNDS = 5
METHOD = Method("pmcg", epsilon=1.0, delta=1e-6, eta=1 / ROUNDS)


@dataclass(frozen=True)
class Progress:
    """Where the climb stands after a round."""

    y: Floats
    utility: float  # F(y) for each person
    skips: int  # in that round


@functools.cache
def best_by_count(alpha: float) -> Floats:
    """The utility for each person of the best set of exactly 0, 1, 2, … sites."""
    objective = TOWN.doorstep(NUISANCE, alpha)
    values = [objective.value(best_of_size(objective, count)) for count in range(objective.size + 1)]
    return np.array(values) / TOWN.people


@functools.cache
def progress(alpha: float) -> tuple[Progress, ...]:
    """The start, and then the end of each round."""
    objective = TOWN.doorstep(NUISANCE, alpha)
    picks = traced(objective, MATROID, METHOD).picks
    stages = [Progress(np.zeros(objective.size), objective.value([]) / TOWN.people, 0)]
    for number in range(ROUNDS):
        made = [pick for pick in picks if pick.round == number]
        gained = sum(pick.gains[pick.options == pick.site].item() for pick in made) / TOWN.people
        stages.append(Progress(made[-1].y, stages[-1].utility + gained, sum(p.site == SKIP for p in made)))
    return tuple(stages)
