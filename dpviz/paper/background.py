"""An experiment on the shared threads, with results that can be read as they arrive."""

import functools
from collections.abc import Hashable
from concurrent.futures import Future
from dataclasses import replace
from pathlib import Path

import numpy as np

from dpviz.arrays import Floats
from dpviz.jobs import job
from dpviz.jobs.cache import Cache
from dpviz.paper.experiments import Experiment
from dpviz.paper.measure import Measured, tasks, utilities
from dpviz.paper.population import Population, population_of

_AHEAD = 16  # tasks, which outlast the wait between two redraws
_KNOWN = Cache(2**26)  # shared by all visitors, so it is for the two public examples alone


def example_population(experiment: Experiment, example: Path) -> Population:
    known = _KNOWN.get((experiment.name, example), lambda: population_of(experiment, example))
    return replace(known, experiment=experiment)


class Replication:
    """It runs only a little ahead of the last `poll`, so it pauses when nobody is watching."""

    def __init__(self, example: Population, runs: int, seed: int, owner: Hashable = None) -> None:
        self._population, self._seed, self._owner = example, seed, owner
        self._tasks = tasks(runs)
        self._parts: dict[range, Floats] = {}
        self._under_way: dict[range, Future[Floats]] = {}

    def poll(self) -> Measured | None:
        """Start more runs, and return those that have finished, if any. A task's error is raised here."""
        for numbers in self._tasks:
            if numbers not in self._parts:
                self._tend(numbers)
        parts = [self._parts[numbers] for numbers in self._tasks if numbers in self._parts]
        return Measured(self._population.experiment, np.concatenate(parts)) if parts else None

    def cancel(self) -> None:
        while self._under_way:
            self._under_way.popitem()[1].cancel()

    def _tend(self, numbers: range) -> None:
        key = self._population.experiment, self._population.label, self._seed, numbers
        if task := self._under_way.get(numbers):
            if task.done():
                self._parts[numbers] = self._under_way.pop(numbers).result()
        elif (known := _KNOWN.peek(key)) is not None:
            self._parts[numbers] = known
        elif len(self._under_way) < _AHEAD:
            work = functools.partial(utilities, self._population, self._seed, numbers)
            self._under_way[numbers] = job.POOL.submit(self._owner, lambda: _KNOWN.get(key, work))
