"""Audit a private climb by replaying `solve_fractional`, which is all of a run that reads the data."""

import itertools
from collections.abc import Callable, Hashable, Iterable, Iterator

from dpviz.audit.branches import distribution
from dpviz.audit.cases import EVERY_CLIMB, Case, Cases, Subject
from dpviz.audit.loss import ADD_OR_REMOVE, REPLACE, Distribution, Loss, smallest_delta, smallest_epsilon
from dpviz.optimize.algorithms.climb import Pick
from dpviz.optimize.objectives.base import Objective
from dpviz.optimize.solver import solve_fractional
from dpviz.privacy.noise import Noise


def audit_climb(
    subject: Subject,
    families: Iterable[Cases] = EVERY_CLIMB,
    tamper: Callable[[Objective], Objective] = lambda objective: objective,
) -> Iterator[Loss]:
    """One loss for each pair of neighbours. A broken variant may `tamper` with the objectives."""
    assert subject.method.spend is not None
    epsilon, delta = subject.method.spend
    for case in (case for family in families for case in family(subject)):
        others, *joined = (outcomes(subject, case, tamper(one)) for one in (case.others, *case.joined))
        pairs = [(ADD_OR_REMOVE, others, one) for one in joined]
        pairs += [(REPLACE, *pair) for pair in itertools.combinations(joined, 2)]
        for neighbours, p, q in pairs:
            loss = smallest_epsilon(p, q, delta), smallest_delta(p, q, epsilon)
            yield Loss(subject.method, case.name, case.gains, neighbours, *loss)


def outcomes(subject: Subject, case: Case, objective: Objective) -> Distribution:
    """The exact distribution of every pick in order and of what rounding gets. The sites reveal no more."""
    method = subject.in_rounds(case.rounds)

    def climb(noise: Noise) -> Hashable:
        picks: list[Pick] = []
        rounds, y = solve_fractional(objective, case.matroid, subject.algorithm, method, noise, picks.append)
        return tuple(pick.site for pick in picks), tuple(map(tuple, rounds)), y.tobytes()

    return distribution(climb, case.public_seed)
