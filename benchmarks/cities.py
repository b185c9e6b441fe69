"""Siting problems on real pickups, each hard in its own way."""

import functools
from typing import Any, NamedTuple

from benchmarks.common import APRIL, DATA, problem_from
from dpviz.analysis.runs import Trial, run_trial
from dpviz.arrays import Floats
from dpviz.optimize.method import Method
from dpviz.problem.problem import Problem

_CHICAGO, _PORTO = DATA / "chicago_taxi_pickups.csv.gz", DATA / "porto_taxi_pickups.csv.gz"
_MANHATTAN, _BOROUGHS = DATA / "manhattan.geojson", DATA / "nyc_boroughs.geojson"


class Case(NamedTuple):
    pickups: Any
    settings: dict[str, Any]
    optimum: float | None = None  # the best known utility, from an independent integer program


def _case(pickups: Any, optimum: float | None = None, **settings: Any) -> Case:
    return Case(pickups, settings, optimum)


SIX = {
    "Manhattan": _case(APRIL, 0.5840, region=_MANHATTAN, sites=DATA / "manhattan_sites.csv", reach=1500),
    "Chicago": _case(
        _CHICAGO, 0.6748, region=DATA / "chicago_community_areas.geojson", spacing=1000, reach=2000
    ),
    "Subway": _case(
        APRIL, 0.4188, region=_BOROUGHS, sites=DATA / "nyc_subway_stations.csv", reach=800, snap=50, rank=25
    ),
    "Loose": _case(APRIL, 0.5511, box=(40.3, -74.5, 41.2, -73.4), spacing=1500, reach=2000, rank=12),
    "Wide": _case(APRIL, 0.9785, region=_BOROUGHS, reach="region"),
    "Many": _case(APRIL, 0.4279, region=_MANHATTAN, spacing=200, reach=400, snap=25, rank=60),
}

# Other cities and layouts, with a person column or with few pickups.
OTHERS = {
    "Porto": _case(_PORTO, box=(41.10, -8.72, 41.22, -8.53), spacing=500, reach=1000, rank=8),
    "Corner": _case(_CHICAGO, box=(41.85, -88.3, 42.3, -87.59), spacing=1500, reach=2500, rank=8),
    "Drivers": _case(_PORTO, person="taxi_id", box=(41.12, -8.70, 41.20, -8.55), rank=5),
    "Paris": _case(DATA / "wild" / "paris_taxi_ranks.csv", box=(48.80, 2.22, 48.91, 2.47), rank=6),
}
CASES = SIX | OTHERS
SIGNALS = (30, 100, 300, 1_000, 3_000, 10_000, 100_000)  # ε times the people


@functools.cache
def problem(name: str) -> Problem:
    return problem_from(CASES[name].pickups, **CASES[name].settings)


@functools.cache
def ends(name: str) -> tuple[float, float]:
    """The utility of random sites, and of the best."""
    case = problem(name)
    best = CASES[name].optimum or run_trial(case, Trial(Method("local-search")), 0, range(1)).mean
    return run_trial(case, Trial(Method("random")), 0, range(1_000)).mean, best


def share_of_the_way(name: str, utility: Floats) -> Floats:
    random, best = ends(name)
    return (utility - random) / (best - random)


def print_row(*cells: object) -> None:
    print(
        "|",
        " | ".join(f"{cell:.3f}" if isinstance(cell, float) else str(cell) for cell in cells),
        "|",
        flush=True,
    )
