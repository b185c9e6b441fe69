"""Audit a private climb from where a release enters: the exact chance of each record, from a file."""

import itertools
import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from dpviz.audit.branches import distribution
from dpviz.audit.loss import ADD_OR_REMOVE, REPLACE, Distribution, Loss, smallest_delta, smallest_epsilon
from dpviz.geo.region import region_of_box
from dpviz.geo.sites import SiteTable
from dpviz.optimize.method import Method
from dpviz.privacy.ledger import Account, Document
from dpviz.privacy.ledger.amounts import Amount
from dpviz.privacy.noise import Noise
from dpviz.problem.problem import Problem
from dpviz.reading import ReadOptions, Upload
from dpviz.releases import record
from dpviz.releases.plan import Plan, planned
from dpviz.releases.purchase import problem_of
from dpviz.scenario.goal import Goal
from dpviz.scenario.record import Rules, Scenario, Sites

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


_LAT, _LON = zip(CORNER, FAR_CORNER, MIDDLE, strict=True)
_SITES = SiteTable("sites.csv", (0, 1, 2), ("A", "B", "C"), _LAT, _LON)
_BASE = Scenario(rules=Rules(rank=1), sites=Sites(_SITES), goal=Goal(reach=1_000, snap=0, nuisance=100))


def audit_release(method: Method, publish: Publish | None = None) -> Iterator[Loss]:
    """One loss for each pair of neighbouring files. A broken variant brings its own way to `publish`."""
    assert method.spend is not None
    epsilon, delta = method.spend
    objectives = ("nearest",) if method.spec.monotone_only else ("nearest", "doorstep")
    for objective, by_person in itertools.product(objectives, (False, True)):
        base = replace(_BASE, goal=replace(_BASE.goal, objective=objective))
        joining = [[place] * (3 if by_person else 1) for place in (CORNER, FAR_CORNER, OUTSIDE)]
        for others in ([], [[MIDDLE]]):
            records = [
                _records([person, *others], by_person, method, base, publish or record.noisy_results)
                for person in ([], *joining)
            ]
            for p, q in itertools.combinations(records, 2):
                loss = smallest_epsilon(p, q, delta), smallest_delta(p, q, epsilon)
                case = f"a file {'with' if by_person else 'without'} persons"
                yield Loss(method, case, "release", ADD_OR_REMOVE if p is records[0] else REPLACE, *loss)


def _records(
    people: list[Person], by_person: bool, method: Method, base: Scenario, publish: Publish
) -> Distribution:
    release = release_of(people, by_person, replace(method, eta=1 / 2), base)
    return distribution(lambda noise: json.dumps(publish(release.plan, release.problem, noise)))
