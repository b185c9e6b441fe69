"""Audit a private climb from where a release enters: the exact chance of each record, from a file."""

import itertools
import json
from collections.abc import Iterator
from dataclasses import replace

from dpviz.audit.branches import distribution
from dpviz.audit.files import CORNER, FAR_CORNER, MIDDLE, OUTSIDE, Person, Publish, release_of
from dpviz.audit.loss import ADD_OR_REMOVE, REPLACE, Distribution, Finding, smallest_delta, smallest_epsilon
from dpviz.geo.sites import SiteTable
from dpviz.optimize.method import Method
from dpviz.releases import record
from dpviz.scenario.record import Goal, Rules, Scenario, Sites

_LAT, _LON = zip(CORNER, FAR_CORNER, MIDDLE, strict=True)
_SITES = SiteTable("sites.csv", (0, 1, 2), ("A", "B", "C"), _LAT, _LON)
_BASE = Scenario(rules=Rules(rank=1), sites=Sites(_SITES), goal=Goal(reach=1_000, snap=0, nuisance=100))


def audit_release(method: Method, publish: Publish | None = None) -> Iterator[Finding]:
    """One finding for each pair of neighbouring files. A broken variant brings its own way to `publish`."""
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
                yield Finding(method, case, "release", ADD_OR_REMOVE if p is records[0] else REPLACE, *loss)


def _records(
    people: list[Person], by_person: bool, method: Method, base: Scenario, publish: Publish
) -> Distribution:
    release = release_of(people, by_person, replace(method, eta=1 / 2), base)
    return distribution(lambda noise: json.dumps(publish(release.plan, release.problem, noise)))
