"""Audit any private algorithm from where a release enters: tiny files, planned, read and published."""

import functools
import itertools
import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from dpviz import limits
from dpviz.audit.branches import Branch, Script, branches
from dpviz.audit.loss import ADD_OR_REMOVE, REPLACE, Loss, loss_between
from dpviz.geo.region import region_of_box
from dpviz.geo.sites import SiteTable
from dpviz.optimize.method import Method
from dpviz.privacy.ledger import Account, Document
from dpviz.privacy.ledger.amounts import Amount
from dpviz.privacy.noise import Noise
from dpviz.problem.problem import Problem
from dpviz.reading import ReadOptions, Upload
from dpviz.releases import maps, purchase, record
from dpviz.releases.plan import MAP, RELEASE, Plan, planned
from dpviz.scenario.goal import Goal
from dpviz.scenario.record import Rules, Scenario, Sites

Person = Sequence[tuple[float, float]]
Publish = Callable[[Plan, Problem, Noise], Document]

_SIDE = 0.02  # degrees, of a square region with a corner at 0, 0
_CORNER, _FAR_CORNER, _MIDDLE, _OUTSIDE = (1e-6, 1e-6), (_SIDE, _SIDE), (0.011, 0.009), (1.0, 1.0)
_JOINING: dict[str, tuple[Person, ...]] = {
    "one pickup each": ([_CORNER], [_FAR_CORNER], [_OUTSIDE]),
    "several pickups": ([_CORNER] * 5, [_FAR_CORNER, _MIDDLE, _MIDDLE, _OUTSIDE], [_OUTSIDE] * 2),
}
# For counts: people in the region whom no site could serve, always or at only one of their pickups.
_UNSERVED: dict[str, Person] = {
    "one pickup each": [(_SIDE, 1e-6)],
    "several pickups": [_CORNER, (_SIDE, 1e-6)],
}
_COUNTED = ("0", "1"), ("0.5", "1.5"), ("999", "1,000"), ("999", "1.000"), (limits.COUNT, limits.COUNT + 1)
_SCRIPTS = Script(), Script(1_000, 0.99), Script(10_000, public_seed=1)  # from one round of cells to three
_LAT, _LON = zip(_CORNER, _FAR_CORNER, _MIDDLE, strict=True)
_TOWN = Scenario(
    rules=Rules(rank=1),
    goal=Goal(reach=1_000, nuisance=100),
    sites=Sites(SiteTable("sites.csv", (0, 1, 2), ("A", "B", "C"), _LAT, _LON)),
    region=region_of_box(0, 0, _SIDE, _SIDE),
)
_ACCOUNT = Account(Path(), "", Amount.of(1e6, 0.5), practice=True, charges=())


def audit_release(method: Method, publish: Publish | None = None, kind: str = RELEASE) -> Iterator[Loss]:
    """One loss for each pair of neighbouring files. A broken variant brings its own way to `publish`."""
    objectives = (
        ("nearest",) if method.spec.monotone_only or kind == MAP or publish else ("nearest", "doorstep")
    )
    for objective, case, others in itertools.product(objectives, _JOINING, ([], [[_MIDDLE]])):
        scenario = replace(
            _TOWN,
            method=replace(method, eta=1 / 2),
            goal=replace(_TOWN.goal, objective=objective),
            reading=ReadOptions(person=None if case == "one pickup each" else "person"),
        )
        joining = [], *_JOINING[case], *[_UNSERVED[case]] * method.spec.needs_map
        runs = [_runs([person, *others], scenario, publish, kind) for person in joining]
        for first, second in itertools.combinations(runs, 2):
            losses = (loss_between(p, q, method) for p, q in zip(first, second, strict=True))
            gains = "counts" if first[0][0].asked else "release"
            neighbours = ADD_OR_REMOVE if first is runs[0] else REPLACE
            name = case + ", for a private map" * (kind == MAP)
            yield Loss(method, name, gains, neighbours, *max(losses, key=lambda loss: loss[0]))
    if method.spec.needs_map:
        yield _crowd_loss(method, publish, kind)
        yield from _count_losses(method, publish, kind)


def _count_losses(method: Method, publish: Publish | None, kind: str) -> Iterator[Loss]:
    """One more pickup in a table of counts, where its cell is most likely to be misread.

    Every algorithm shares the reading, and those that count show a fault in it most sharply.
    """
    scenario = replace(_TOWN, method=replace(method, eta=1 / 2), reading=ReadOptions(count="n"))
    for cells in _COUNTED:
        files = (f'lat,lon,n\n{_MIDDLE[0]},{_MIDDLE[1]},1\n{_SIDE},{_SIDE},"{cell}"\n' for cell in cells)
        first, second = (_branches(file, scenario, publish, kind, 1)[0] for file in files)
        name = "a table of counts" + ", for a private map" * (kind == MAP)
        yield Loss(method, name, "counts", ADD_OR_REMOVE, *loss_between(first, second, method))


def _crowd_loss(method: Method, publish: Publish | None, kind: str) -> Loss:
    """A whole crowd joins, all over the region and in one dense spot. Its loss is shared out between them.

    One person is too few to move a cell, but nothing that is not noise may follow even a crowd.
    """
    steps = np.linspace(0, _SIDE, 40).tolist()
    crowd = [[place] for place in (*itertools.product(steps, steps), *[_MIDDLE] * 20_000) if any(place)]
    everyone = replace(_TOWN, method=method, goal=Goal(reach=3_000))
    runs = zip(*(_runs(people, everyone, publish, kind) for people in ([], crowd)), strict=True)
    epsilon = max(loss_between(p, q, method)[0] for p, q in runs) / len(crowd)
    name = "a crowd" + ", for a private map" * (kind == MAP)
    return Loss(method, name, "counts", ADD_OR_REMOVE, epsilon, 0.0 if epsilon <= method.epsilon else None)


def _runs(
    people: Sequence[Person], scenario: Scenario, publish: Publish | None, kind: str
) -> list[list[Branch]]:
    """The branches under each script that matters."""
    rows = [f"{lat:f},{lon:f},{number}\n" for number, person in enumerate(people) for lat, lon in person]
    scripts = 2 if kind == MAP else 3 if scenario.method.spec.needs_map else 1
    return _branches("".join(["lat,lon,person\n", *rows]), scenario, publish, kind, scripts)


def _branches(
    content: str, scenario: Scenario, publish: Publish | None, kind: str, scripts: int
) -> list[list[Branch]]:
    file = Upload("audit.csv", content.encode())
    plan = (maps.map_plan if kind == MAP else planned)(file, scenario, lambda: _ACCOUNT)
    publish = publish or (maps.noisy_counts if kind == MAP else record.noisy_results)
    publishing = functools.partial(publish, plan, purchase.read(plan))
    return [branches(lambda noise: json.dumps(publishing(noise)), script) for script in _SCRIPTS[:scripts]]
