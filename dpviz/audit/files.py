"""Tiny files of pickups, planned and read as a release plans and reads them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from dpviz.geo.region import region_of_box
from dpviz.optimize.method import Method
from dpviz.privacy.ledger import Account, Document
from dpviz.privacy.ledger.amounts import Amount
from dpviz.privacy.noise import Noise
from dpviz.problem.problem import Problem
from dpviz.reading import ReadOptions, Upload
from dpviz.releases.plan import Plan, planned
from dpviz.releases.purchase import problem_of
from dpviz.scenario.record import Scenario

Person = Sequence[tuple[float, float]]
Publish = Callable[[Plan, Problem, Noise], Document]

SIDE = 0.02  # degrees, of a square region with a corner at 0, 0
CORNER, FAR_CORNER, MIDDLE, OUTSIDE = (1e-6, 1e-6), (SIDE, SIDE), (0.011, 0.009), (1.0, 1.0)
_ACCOUNT = Account(Path(), "", Amount.of(1e6, 0.5), practice=True, charges=())


@dataclass(frozen=True)
class Release:
    plan: Plan
    problem: Problem


def release_of(people: Sequence[Person], by_person: bool, method: Method, base: Scenario) -> Release:
    rows = [f"{lat:f},{lon:f},{number}\n" for number, person in enumerate(people) for lat, lon in person]
    file = Upload("audit.csv", "".join(["lat,lon,person\n", *rows]).encode())
    reading = ReadOptions(person="person" if by_person else None)
    scenario = replace(base, method=method, reading=reading, region=region_of_box(0, 0, SIDE, SIDE))
    plan = planned(file, scenario, lambda: _ACCOUNT)
    return Release(plan, problem_of(plan))
