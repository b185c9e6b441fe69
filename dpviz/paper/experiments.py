"""The authors' two set-ups. Points are (latitude, longitude), and distance is L1 in degrees."""

import itertools
import math
from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal

import numpy as np
import shapely

from dpviz.arrays import Floats
from dpviz.optimize.algorithms.base import Algorithm, Instance, Result
from dpviz.optimize.algorithms.greedy import Climb
from dpviz.optimize.algorithms.optimum import Optimum
from dpviz.optimize.algorithms.table import ALGORITHMS
from dpviz.optimize.matroids import Matroid, PartitionMatroid, UniformMatroid
from dpviz.optimize.method import Method
from dpviz.privacy.calibration import Calibration, Request
from dpviz.privacy.noise import Noise

RUNS = 400


@dataclass(frozen=True, eq=False)
class Experiment:
    name: str
    region: shapely.Polygon
    sites: Floats
    reach: float
    rounds: int
    over: Literal["rank", "m"]
    xs: tuple[int, ...]
    algorithms: tuple[str, ...]
    yardstick: str  # the algorithm whose utility stands for the optimum
    epsilon: float = 0.1
    people: int = 0  # in each run, when the rank varies
    authors_rounding: bool = False  # for `pcg` under a count limit, in place of swap rounding
    groups: tuple[int, ...] = ()  # of the sites, when m varies; each group gives one
    rows: dict[str, Algorithm] = field(default_factory=dict)  # that differ from dpviz's own table

    @property
    def digits(self) -> int:
        """The decimals that a utility deserves."""
        return 2 if self.over == "rank" else 4

    def people_at(self, x: int) -> int:
        return x if self.over == "m" else self.people

    def matroid_at(self, x: int) -> Matroid:
        return UniformMatroid(len(self.sites), x) if self.over == "rank" else PartitionMatroid(self.groups, 1)

    def method_at(self, algorithm: str, x: int) -> Method:
        return Method(algorithm, self.epsilon, self.people_at(x) ** -1.5, 1 / self.rounds)

    def unit_at(self, x: int) -> int:
        """The paper plots the sum over a fixed number of pickups, and the mean when that number varies."""
        return x if self.over == "m" else 1


def authors_constant(request: Request) -> Calibration:
    """ε₀ = 2ε / ((e − 1)(3 + L)), which the authors' code gives its discrete baseline. β is ε₀/2."""
    return Calibration(request.epsilon / ((math.e - 1) * (3 + request.log_inverse_delta)))


class _RoundedInOrder(Climb):
    def solve(self, instance: Instance, method: Method, noise: Noise) -> Result:
        _, y = self.solve_fractional(instance, method, noise)
        return self.result(instance, method, round_in_order(y, noise.public))


class _Enumerated(Optimum):
    """For three sites, where an integer program would take far longer."""

    def solve(self, instance: Instance, method: Method, noise: Noise) -> Result:
        bases = itertools.combinations(range(instance.matroid.size), instance.matroid.rank)
        best = max(filter(instance.matroid.allows, bases), key=instance.objective.value)
        return self.result(instance, method, best)


def _like(name: str, kind: type[Algorithm], **changes: Any) -> dict[str, Algorithm]:
    row = ALGORITHMS[name]
    return {name: kind(**{trait.name: getattr(row, trait.name) for trait in fields(row)} | changes)}


def _cardinality() -> Experiment:
    north, west, south, east = np.array(
        [(40.82, -73.96), (40.71315, -74.03), (40.7, -73.99197), (40.80, -73.93)]
    )
    grid = [south + (west - south) * (i // 5) / 19 + (east - south) * (i % 5) / 4 for i in range(20)]
    return Experiment(
        "cardinality",
        shapely.Polygon([north, west, south, east]),
        np.array([*grid, *[north] * 80]),  # the copies make a random choice poor
        reach=0.18685,
        rounds=3,
        over="rank",
        xs=(10, 13, 16, 19, 22, 25),
        algorithms=("pcg", "dpg", "subsampled-greedy", "greedy", "random"),
        yardstick="greedy",
        people=100,
    )


CARDINALITY = _cardinality()
PARTITION = Experiment(
    "partition",
    shapely.box(40.743775, -74.003862, 40.814381, -73.931548),
    np.array([(40.75, -74.0025), (40.7525, -73.9975), (40.7825, -73.9575)]),
    reach=0.14292,
    rounds=7,
    over="m",
    xs=tuple(range(1_000, 10_001, 1_000)),
    algorithms=("pcg", "dpg-decomposable", "greedy", "random", "optimal"),
    yardstick="optimal",
    groups=(0, 1, 1),
    rows=_like("dpg-decomposable", Climb, calibrate=authors_constant) | _like("optimal", _Enumerated),
)
WITH_AUTHORS_ROUNDING = replace(CARDINALITY, authors_rounding=True, rows=_like("pcg", _RoundedInOrder))
EXPERIMENTS = {experiment.name: experiment for experiment in (CARDINALITY, PARTITION)}


_WHOLE = 1 - 1e-9


def round_in_order(y: Floats, rng: np.random.Generator) -> list[int]:
    """Choose each site u with probability y_u, by duels between neighbours in the list (pivotal sampling).

    Any stretch of the list then gets its share of the sites to within rounding. The authors list the
    useful sites together, so this spares them an unlucky draw, whatever the pickups.
    """
    chosen, holder, held = [], 0, 0.0
    for site in np.flatnonzero(y).tolist():
        total = held + y[site]
        if total < _WHOLE:
            holder, held = site if rng.random() * total < y[site] else holder, total
        else:
            winner, holder = (holder, site) if rng.random() * (2 - total) < 1 - y[site] else (site, holder)
            chosen.append(winner)
            held = total - 1
    return chosen
