"""What the benchmarks share: the real data, a timer and the April problem."""

import os
import resource
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from dpviz.problem.exploring import explore, pickups_of
from dpviz.problem.problem import Problem
from dpviz.scenario.settings import scenario_with

DATA = Path(os.environ.get("DPVIZ_DATA") or Path(__file__).parents[2] / "shared" / "data")
APRIL = DATA / "uber-raw-data-apr14.csv.gz"


def seconds(work: Callable[[], object], repeats: int = 9) -> float:
    """The median time of `work`, after one call that is not counted."""
    work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def peak_megabytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def problem_from(pickups: Path, **settings: Any) -> Problem:
    if not pickups.is_file():
        sys.exit("The real data is absent. Set DPVIZ_DATA to its folder.")
    scenario = scenario_with(None, settings)
    return explore(pickups_of(pickups, scenario), scenario)


def april_problem(**settings: Any) -> Problem:
    """The whole April file in Manhattan, with 197 sites, a reach of 1,500 m and 10 to choose."""
    case = {"region": DATA / "manhattan.geojson", "sites": DATA / "manhattan_sites.csv", "reach": 1500}
    return problem_from(APRIL, **case | settings)
