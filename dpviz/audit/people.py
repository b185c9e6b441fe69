"""Tiny crowds, as objectives under each way of computing gains."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from dpviz.arrays import Floats
from dpviz.optimize.objectives.base import Objective
from dpviz.optimize.objectives.decomposable import Decomposable
from dpviz.optimize.objectives.facility import Doorstep, FacilityLocation
from dpviz.optimize.objectives.values import DenseValues, SparseValues

Function = Callable[[frozenset[int]], float]
Group = tuple[Floats, int]
"""A person's values, as pickups × sites, and how many such people there are."""

EXACT = ("dense", "sparse")
GAINS = (*EXACT, "proxy")


@dataclass(frozen=True)
class Kind:
    """How people become an objective. If not `monotone`, a site worth nothing to a pickup annoys it."""

    gains: str
    monotone: bool = True
    samples: int = 12

    def objective(self, groups: Sequence[Group], size: int) -> Objective:
        if self.gains in EXACT:
            return self._exact(groups, size)
        return self.decomposable(
            [f for person, count in groups for f in [self.function(person)] * count], size
        )

    def decomposable(self, functions: Sequence[Function], size: int) -> Decomposable:
        return Decomposable(functions, size, monotone=self.monotone, samples=self.samples)

    def function(self, person: Floats) -> Function:
        return functools.cache(self._exact([(person, 1)], person.shape[1]).value)

    def _exact(self, groups: Sequence[Group], size: int) -> FacilityLocation:
        counts, people = None, None
        if all(len(person) == 1 for person, _ in groups):
            rows, counts = [person for person, _ in groups], [count for _, count in groups]
        else:
            rows = [person for person, count in groups for _ in range(count)]
            people = [number for number, person in enumerate(rows) for _ in person]
        values = np.vstack([np.empty((0, size)), *rows])
        objective = (
            FacilityLocation(values, counts, people=people)
            if self.monotone
            else Doorstep(values, values == 0, counts, people=people)
        )
        # Left alone, the density would choose the table, and tiny inputs are nearly all dense.
        objective.table = (
            SparseValues(sparse.csr_array(values)) if self.gains == "sparse" else DenseValues(values)
        )
        return objective.reweighted(objective.weights)
