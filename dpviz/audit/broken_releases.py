"""Releases that are broken on purpose, between the pickups and the record."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from dpviz.arrays import Ints
from dpviz.audit.releases import Publish
from dpviz.optimize.method import Method
from dpviz.optimize.objectives.base import Objective
from dpviz.optimize.objectives.crowd import Individuals, Regulars
from dpviz.optimize.objectives.facility import FacilityLocation
from dpviz.privacy.ledger import Document
from dpviz.privacy.noise import Noise
from dpviz.problem.problem import Problem, solve_problem
from dpviz.reading import Upload
from dpviz.releases import purchase
from dpviz.releases.plan import Plan
from dpviz.releases.record import noisy_results


def faults() -> list[tuple[str, str, Publish]]:
    """Each with the algorithm that it breaks."""
    any_counts = {
        "half the noise": _through(lambda noise, counts, scale: noise.laplace(counts, scale / 2)),
        "no noise in empty cells": _through(_occupied_only),
        "true counts used": _through(_noise_ignored),
        "unbounded person": _every_pickup_counted,
    }
    surveys = {
        "every round given all of ε": _every_round_in_full,
        "head count given all of ε": _through(_sharp_head_count),
        "the unserved counted in cells": _unserved_in_cells,
        "counts rounded half to even": _rounded_to_even,
        "a second draw for the head count": _second_draw,
        "true head count published": _true_head_count,
        "cells sized by the true head count": _sized_by_the_truth,
    }
    return [
        ("pcg", "plain greedy released", _greedily),
        *(("histogram", *fault) for fault in any_counts.items()),
        *(("noisy-map", *fault) for fault in (any_counts | surveys).items()),
    ]


def each_pickup_a_person(objective: Objective) -> FacilityLocation:
    assert isinstance(objective, FacilityLocation)
    crowd = objective.crowd
    return objective.with_crowd(
        Individuals(crowd.visits.sum(axis=0)) if isinstance(crowd, Regulars) else crowd
    )


def _every_pickup_counted(plan: Plan, problem: Problem, noise: Noise) -> Document:
    valuation = replace(problem.valuation, objective=each_pickup_a_person(problem.objective))
    return noisy_results(plan, replace(problem, valuation=valuation), noise)


def _rounded_to_even(plan: Plan, problem: Problem, noise: Noise) -> Document:
    (file,) = plan.sources
    assert isinstance(file, Upload)
    rounded = re.sub(rb'"(\d+\.5)"', lambda cell: b"%d" % round(float(cell[1])), file.data)
    return noisy_results(plan, purchase.read(replace(plan, sources=(Upload(file.name, rounded),))), noise)


def _greedily(plan: Plan, problem: Problem, noise: Noise) -> Document:
    return {"sites": solve_problem(problem, Method("greedy"), noise).sites}


class _Miswired:
    """A `Noise` whose Laplace noise goes through `laplace` first."""

    def __init__(self, noise: Noise, laplace: Callable[[Noise, Ints, float], Ints]) -> None:
        self._noise, self._laplace = noise, laplace

    def __getattr__(self, name: str) -> Any:
        return getattr(self._noise, name)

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


def _every_round_in_full(plan: Plan, problem: Problem, noise: Noise) -> Document:
    return _through(lambda noise, counts, _: noise.laplace(counts, 2 / plan.method.epsilon))(
        plan, problem, noise
    )


def _sharp_head_count(noise: Noise, counts: Ints, scale: float) -> Ints:
    return noise.laplace(counts, scale / 2 if len(counts) == 1 else scale)


def _head_count_of(people: Ints) -> Publish:
    """The head count comes first, and is of these people in place of those that the cells count."""
    first = [np.array([people.sum()])]
    return _through(lambda noise, counts, scale: noise.laplace(first.pop() if first else counts, scale))


def _unserved_in_cells(plan: Plan, problem: Problem, noise: Noise) -> Document:
    drawn = problem.objective.crowd.one_pickup_each(noise)
    everyone = replace(problem.valuation, objective=problem.objective.with_crowd(Individuals(drawn)))
    vars(everyone)["within_radius"] = np.ones(len(drawn), bool)
    served = drawn * problem.valuation.within_radius
    return _head_count_of(served)(plan, replace(problem, valuation=everyone), noise)


def _second_draw(plan: Plan, problem: Problem, noise: Noise) -> Document:
    served = problem.objective.crowd.one_pickup_each(noise) * problem.valuation.within_radius
    return _head_count_of(served)(plan, problem, noise)


def _true_head_count(plan: Plan, problem: Problem, noise: Noise) -> Document:
    return noisy_results(plan, problem, noise) | {"estimate": {"people": problem.people}}


def _sized_by_the_truth(plan: Plan, problem: Problem, noise: Noise) -> Document:
    def unless_head_count(noise: Noise, counts: Ints, scale: float) -> Ints:
        noisy = noise.laplace(counts, scale)
        return counts if len(counts) == 1 else noisy

    return {"sites": _through(unless_head_count)(plan, problem, noise)["sites"]}
