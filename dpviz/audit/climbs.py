"""Audit a private climb by replaying `solve_fractional`, which is all of a run that reads the data."""

import itertools
from collections.abc import Callable, Hashable, Iterable, Iterator

from dpviz.audit.branches import Branch, Script, branches
from dpviz.audit.cases import EVERY_CLIMB, Case, Cases, Subject
from dpviz.audit.loss import (
    ADD_OR_REMOVE,
    REPLACE,
    Loss,
    loss_between,
)
from dpviz.optimize.algorithms.base import Instance
from dpviz.optimize.algorithms.climb import Pick
from dpviz.optimize.objectives.base import Objective
from dpviz.privacy.noise import Noise


def audit_climb(
    subject: Subject,
    families: Iterable[Cases] = EVERY_CLIMB,
    tamper: Callable[[Objective], Objective] = lambda objective: objective,
) -> Iterator[Loss]:
    """One loss for each pair of neighbours. A broken variant may `tamper` with the objectives."""
    for case in (case for family in families for case in family(subject)):
        others, *joined = (outcomes(subject, case, tamper(one)) for one in (case.others, *case.joined))
        pairs = [(ADD_OR_REMOVE, others, one) for one in joined]
        pairs += [(REPLACE, *pair) for pair in itertools.combinations(joined, 2)]
        for neighbours, p, q in pairs:
            yield Loss(subject.method, case.name, case.gains, neighbours, *loss_between(p, q, subject.method))


def outcomes(subject: Subject, case: Case, objective: Objective) -> list[Branch]:
    """Every pick in order, and what rounding gets. The sites reveal no more."""
    method = subject.in_rounds(case.rounds)

    def climb(noise: Noise) -> Hashable:
        picks: list[Pick] = []
        instance = Instance(objective, case.matroid, watch=picks.append)
        rounds, y = subject.algorithm.solve_fractional(instance, method, noise)
        return tuple(pick.site for pick in picks), tuple(map(tuple, rounds)), y.tobytes()

    return branches(climb, Script(public_seed=case.public_seed))
