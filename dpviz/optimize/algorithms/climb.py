"""The one climb behind every greedy solver: lines 4 to 14 of the paper's Algorithms 1 and 2."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from dpviz.arrays import Floats, Ints
from dpviz.optimize.matroids import Matroid
from dpviz.optimize.objectives.base import Gains, Pace

SKIP = -1


@dataclass(frozen=True)
class Pick:
    """One pick, for a lesson to replay. Its gains come from the raw data, so it is not private."""

    round: int
    options: Ints  # SKIP comes first when it is offered
    gains: Floats
    site: int
    y: Floats  # after the step


def climb(
    gains: Gains,
    matroid: Matroid,
    pace: Pace,
    choose: Callable[[Floats], int],
    *,
    skip: bool = False,
    shortlist: Callable[[int, Ints], Ints] | None = None,
    watch: Callable[[Pick], None] | None = None,
) -> tuple[list[list[int]], Floats]:
    """Return the sites that each round picked, and the fractional point y."""
    y = np.zeros(matroid.size)
    rounds = []
    for t in range(pace.rounds):
        picked: list[int] = []
        for _ in range(matroid.rank):
            options = matroid.options(picked)
            if shortlist:
                options = shortlist(t, options)
            if not len(options):
                break
            levels = y[options]
            steps = pace.steps(levels)
            gain = gains.of(options, levels, steps)
            if skip:
                options, gain, steps = np.append(SKIP, options), np.append(0.0, gain), np.append(0.0, steps)
            choice = choose(gain)
            u = int(options[choice])
            if u != SKIP:
                gains.advance(u, y[u], steps[choice])
                y[u] += steps[choice]
                picked.append(u)
            if watch:
                watch(Pick(t, options, gain, u, y.copy()))
        rounds.append(picked)
    return rounds, y
