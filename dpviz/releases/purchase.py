"""The one path on which rows are read for publication."""

import functools
from collections.abc import Callable
from dataclasses import replace

from dpviz.errors import InputError
from dpviz.geo.lattice import merge_pickups
from dpviz.privacy import ledger
from dpviz.privacy.ledger import Document
from dpviz.privacy.noise import Noise
from dpviz.problem.problem import Problem, problem_of
from dpviz.reading.stated import open_stated
from dpviz.releases.plan import Plan

_LONGEST_REQUEST = 200


def purchase(
    plan: Plan, request: str | None, draw: Callable[[Plan, Problem, Noise, str], Document]
) -> Document:
    """Read, charge, then `draw(plan, problem, noise, id)`. A request already served gets its stored result.

    Reading comes first so that a damaged file costs nothing. It reports no progress, which would tell
    how many rows there are.
    """
    from dpviz.privacy.secure_noise import SecureNoise  # OpenDP is slow to import

    if request is not None and not (
        isinstance(request, str) and request.isprintable() and 0 < len(request) <= _LONGEST_REQUEST
    ):
        raise InputError(f"request must be a name of 1 to {_LONGEST_REQUEST} printable characters.")
    if earlier := plan.require_admission(request):
        return ledger.result(plan.account.path, earlier.id)
    problem, noise = read(plan), SecureNoise()

    def run(id: str, account: ledger.Account) -> Document:
        return draw(replace(plan, account=account), problem, noise, id)

    return ledger.spend(plan.account.path, plan.order, request, plan.time, run)


def read(plan: Plan) -> Problem:
    """Nothing in the rows, not even their absence, makes this fail."""
    scenario = plan.scenario
    pickups = open_stated(plan.sources, plan.reading, zones=scenario.zones, when=scenario.when)
    merge = functools.partial(
        merge_pickups, pickups.batches(), by_person=bool(plan.reading.person), limited=False
    )
    return problem_of(scenario, merge, limited=False)


def next_request(plan: Plan) -> str:
    """Two purchases that start from the same state of the ledger share this name, and so one charge."""
    return f"{plan.kind}-{len(plan.account.charges) + 1}"
