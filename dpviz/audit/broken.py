"""Algorithms broken on purpose. An audit that passed these would prove nothing by passing the real ones."""

import copy
import functools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from dpviz.arrays import Floats, Ints
from dpviz.audit import cases
from dpviz.audit.cases import Target
from dpviz.audit.climbs import audit_climb
from dpviz.audit.counts import audit_counts
from dpviz.audit.files import Publish
from dpviz.audit.loss import Finding
from dpviz.audit.releases import audit_release
from dpviz.optimize.algorithms.table import ALGORITHMS
from dpviz.optimize.method import Method
from dpviz.optimize.objectives.base import Objective, Pace
from dpviz.optimize.objectives.crowd import Individuals, Regulars
from dpviz.optimize.objectives.decomposable import Decomposable
from dpviz.optimize.objectives.facility import FacilityLocation
from dpviz.optimize.objectives.proxy import ProxyGains
from dpviz.privacy.calibration import Calibration, Request
from dpviz.privacy.ledger import Document
from dpviz.privacy.noise import Noise
from dpviz.problem.choose import choose
from dpviz.problem.problem import Problem
from dpviz.releases.plan import Plan
from dpviz.releases.record import noisy_results

_EPSILON = 0.5


@dataclass(frozen=True)
class Variant:
    fault: str
    audit: Callable[[], Iterator[Finding]]


def variants() -> list[Variant]:
    climbs = [name for name, row in ALGORITHMS.items() if row.private and row.climb]
    subsampling = [name for name in climbs if _target(name).subsamples]
    several, unlikely = cases.several_pickups, cases.unlikely_site
    sharpest = _target("subsampled-greedy", epsilon=1.0)
    return [
        _climb("β 20 times too large", _recalibrated(_target("pcg", "paper"), sharper=20), unlikely),
        *(_climb("β 1.5 times too large", _recalibrated(_target(n), sharper=1.5), unlikely) for n in climbs),
        *(_climb("no subsampling", _recalibrated(_target(n), keep=1.0), unlikely) for n in subsampling),
        _climb("unbounded person", _target("pcg"), several, _each_pickup_a_person),
        _climb("unbounded person", _target("subsampled-greedy"), several, _each_pickup_a_person),
        _climb("no clipping", sharpest, cases.cliff, _Unclipped.of),
        _climb("allowance never spent", sharpest, cases.zigzag, _NeverCharged.of),
        _climb("proxy's step taken as η", _priced_as_exact(_target("pcg")), cases.one_sample),
        Variant("plain greedy released", functools.partial(audit_release, _target("pcg").method, _greedily)),
        _counts("half the noise", _through(lambda noise, counts, scale: noise.laplace(counts, scale / 2))),
        _counts("no noise in empty cells", _through(_occupied_only)),
        _counts("true counts used", _through(_noise_ignored)),
        _counts("unbounded person", _every_pickup_counted),
    ]


class _Trusting(Decomposable):
    @classmethod
    def of(cls, objective: Objective) -> Objective:
        assert isinstance(objective, Decomposable)
        return cls(objective._functions, objective.size, monotone=objective.monotone)


class _NeverCharged(_Trusting):
    def _gains(
        self, pace: Pace, rank: int, given: Iterable[int], rng: np.random.Generator, guarded: bool
    ) -> ProxyGains:
        gains = super()._gains(pace, rank, given, rng, guarded)
        gains._allowance[:] = np.inf  # clamped values still hold each single gain to 1
        return gains


class _Unclipped(_Trusting):
    def _gains(
        self, pace: Pace, rank: int, given: Iterable[int], rng: np.random.Generator, guarded: bool
    ) -> ProxyGains:
        trusting = copy.copy(self)
        trusting.monotone = False  # so that a falling value does not raise either
        return Decomposable._gains(trusting, pace, rank, given, rng, guarded=False)


def _target(name: str, accounting: str = "tight", epsilon: float = _EPSILON) -> Target:
    return Target(ALGORITHMS[name], Method(name, epsilon, accounting=accounting))


def _climb(
    fault: str, target: Target, family: cases.Cases, *tamper: Callable[[Objective], Objective]
) -> Variant:
    return Variant(fault, functools.partial(audit_climb, target, [family], *tamper))


def _counts(fault: str, publish: Publish) -> Variant:
    return Variant(fault, functools.partial(audit_counts, Method("histogram", _EPSILON), publish))


def _recalibrated(target: Target, *, sharper: float = 1.0, keep: float | None = None) -> Target:
    def calibrate(request: Request) -> Calibration:
        assert target.algorithm.calibrate is not None
        honest = target.algorithm.calibrate(request)
        return Calibration(honest.beta * sharper, keep or honest.keep)

    return replace(target, algorithm=replace(target.algorithm, calibrate=calibrate))


def _priced_as_exact(target: Target) -> Target:
    def calibrate(request: Request) -> Calibration:
        assert target.algorithm.calibrate is not None
        return target.algorithm.calibrate(replace(request, spread=2 / request.picks))  # 2η, at rank 1

    return replace(target, algorithm=replace(target.algorithm, calibrate=calibrate))


def _each_pickup_a_person(objective: Objective) -> FacilityLocation:
    assert isinstance(objective, FacilityLocation)
    crowd = objective._crowd
    return objective._with_crowd(
        Individuals(crowd._visits.sum(axis=0)) if isinstance(crowd, Regulars) else crowd
    )


def _every_pickup_counted(plan: Plan, problem: Problem, noise: Noise) -> Document:
    valuation = replace(problem.valuation, objective=_each_pickup_a_person(problem.objective))
    return noisy_results(plan, replace(problem, valuation=valuation), noise)


def _greedily(plan: Plan, problem: Problem, noise: Noise) -> Document:
    return {"sites": choose(problem, Method("greedy"), noise).sites}


class _Miswired:
    """A `Noise` whose Laplace noise goes through `laplace` first."""

    def __init__(self, noise: Noise, laplace: Callable[[Noise, Ints, float], Ints]) -> None:
        self.public, self._noise, self._laplace = noise.public, noise, laplace

    def pick(self, gains: Floats, beta: float) -> int:
        return self._noise.pick(gains, beta)

    def keep(self, counts: Ints, probability: float) -> Ints:
        return self._noise.keep(counts, probability)

    def below(self, counts: Ints) -> Ints:
        return self._noise.below(counts)

    def laplace(self, counts: Ints, scale: float) -> Ints:
        return self._laplace(self._noise, counts, scale)


def _through(laplace: Callable[[Noise, Ints, float], Ints]) -> Publish:
    return lambda plan, problem, noise: noisy_results(plan, problem, _Miswired(noise, laplace))


def _occupied_only(noise: Noise, counts: Ints, scale: float) -> Ints:
    noisy = counts.copy()
    noisy[counts > 0] = noise.laplace(counts[counts > 0], scale)
    return noisy


def _noise_ignored(noise: Noise, counts: Ints, scale: float) -> Ints:
    noisy = noise.laplace(counts, scale)
    return counts if len(counts) > 1 else noisy
