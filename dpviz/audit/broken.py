"""Algorithms broken on purpose. An audit that passed these would prove nothing by passing the real ones."""

import copy
import functools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from dpviz.audit import cases
from dpviz.audit.broken_releases import each_pickup_a_person, faults
from dpviz.audit.cases import Subject
from dpviz.audit.climbs import audit_climb
from dpviz.audit.loss import Loss
from dpviz.audit.releases import audit_release
from dpviz.optimize.algorithms.greedy import Climb
from dpviz.optimize.algorithms.table import ALGORITHMS
from dpviz.optimize.method import Method
from dpviz.optimize.objectives.base import Objective, Pace
from dpviz.optimize.objectives.decomposable import Decomposable
from dpviz.optimize.objectives.proxy import ProxyGains
from dpviz.privacy.calibration import Calibration, Request

_EPSILON = 0.5


@dataclass(frozen=True)
class Variant:
    fault: str
    audit: Callable[[], Iterator[Loss]]


def variants() -> list[Variant]:
    climbs = [name for name, row in ALGORITHMS.items() if row.private and isinstance(row, Climb)]
    subsampling = [name for name in climbs if _subject(name).subsamples]
    several, unlikely = cases.several_pickups, cases.unlikely_site
    sharpest = _subject("subsampled-greedy", epsilon=1.0)
    return [
        _climb("β 20 times too large", _recalibrated(_subject("pcg", "paper"), sharper=20), unlikely),
        *(_climb("β 1.5 times too large", _recalibrated(_subject(n), sharper=1.5), unlikely) for n in climbs),
        *(_climb("no subsampling", _recalibrated(_subject(n), keep=1.0), unlikely) for n in subsampling),
        _climb("unbounded person", _subject("pcg"), several, each_pickup_a_person),
        _climb("unbounded person", _subject("subsampled-greedy"), several, each_pickup_a_person),
        _climb("no clipping", sharpest, cases.cliff, _Unclipped.of),
        _climb("allowance never spent", sharpest, cases.zigzag, _NeverCharged.of),
        _climb("proxy's step taken as η", _priced_as_exact(_subject("pcg")), cases.one_sample),
        _climb("basis priced as one site", _priced_as_one_site(_subject("basis-pcg")), cases.unlikely_pair),
        *(
            Variant(fault, functools.partial(audit_release, _method(name), publish))
            for name, fault, publish in faults()
        ),
    ]


class _Trusting(Decomposable):
    @classmethod
    def of(cls, objective: Objective) -> Objective:
        assert isinstance(objective, Decomposable)
        return cls(objective.functions, objective.size, monotone=objective.monotone)


class _NeverCharged(_Trusting):
    def gains(
        self, pace: Pace, rank: int, given: Iterable[int], rng: np.random.Generator, guarded: bool
    ) -> ProxyGains:
        gains = super().gains(pace, rank, given, rng, guarded)
        gains.allowance[:] = np.inf  # clamped values still hold each single gain to 1
        return gains


class _Unclipped(_Trusting):
    def gains(
        self, pace: Pace, rank: int, given: Iterable[int], rng: np.random.Generator, guarded: bool
    ) -> ProxyGains:
        trusting = copy.copy(self)
        trusting.monotone = False  # so that a falling value does not raise either
        return Decomposable.gains(trusting, pace, rank, given, rng, guarded=False)


def _subject(name: str, accounting: str = "tight", epsilon: float = _EPSILON) -> Subject:
    return Subject.of(_method(name, accounting, epsilon))


def _method(name: str, accounting: str = "tight", epsilon: float = _EPSILON) -> Method:
    return Method(name, epsilon, accounting=accounting)


def _climb(
    fault: str, subject: Subject, family: cases.Cases, *tamper: Callable[[Objective], Objective]
) -> Variant:
    return Variant(fault, functools.partial(audit_climb, subject, [family], *tamper))


def _recalibrated(subject: Subject, *, sharper: float = 1.0, keep: float | None = None) -> Subject:
    def calibrate(request: Request) -> Calibration:
        assert subject.algorithm.calibrate is not None
        honest = subject.algorithm.calibrate(request)
        return Calibration(honest.beta * sharper, keep or honest.keep)

    return replace(subject, algorithm=replace(subject.algorithm, calibrate=calibrate))


def _priced_as_exact(subject: Subject) -> Subject:
    def calibrate(request: Request) -> Calibration:
        assert subject.algorithm.calibrate is not None
        return subject.algorithm.calibrate(replace(request, spread=2 / request.picks))  # 2η, at rank 1

    return replace(subject, algorithm=replace(subject.algorithm, calibrate=calibrate))


def _priced_as_one_site(subject: Subject) -> Subject:
    def calibrate(request: Request) -> Calibration:
        assert subject.algorithm.calibrate is not None
        return subject.algorithm.calibrate(replace(request, spread=request.spread / 2))  # r is 2

    return replace(subject, algorithm=replace(subject.algorithm, calibrate=calibrate))
