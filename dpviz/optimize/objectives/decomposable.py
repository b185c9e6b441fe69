"""Any sum of submodular functions, climbed through the paper's fixed-sample proxy G."""

import copy
import math
from collections.abc import Callable, Iterable
from typing import Literal, Self

import numpy as np

from dpviz import limits
from dpviz.arrays import Floats
from dpviz.errors import InputError, LimitError, require_number, require_whole
from dpviz.optimize.objectives.base import Objective, Pace
from dpviz.optimize.objectives.proxy import ProxyGains
from dpviz.optimize.selection import checked_sites
from dpviz.privacy.noise import Noise

_ROUNDING_SLACK = 1e-9


class Decomposable(Objective):
    """One function for each person, from a frozenset of sites to a number in [0, `bound`].

    `monotone` declares that a further site never lowers anyone's value. `samples` is s, the number of
    samples in the proxy G, or "paper" for the count that the paper's utility proof needs at failure
    probability `gamma`. Privacy holds for every s.

    The private solvers trust neither the functions' values nor the declaration: they clamp and clip,
    and never raise. The others raise, so debug your functions with `greedy` on public data.
    """

    def __init__(
        self,
        functions: Iterable[Callable[[frozenset[int]], float]],
        size: int,
        bound: float = 1.0,
        monotone: bool = True,
        *,
        samples: int | Literal["paper"] = 256,
        gamma: float = 0.05,
    ) -> None:
        if not isinstance(functions, Iterable) or not all(map(callable, functions := list(functions))):
            raise InputError("functions must be a list with one function for each person.")
        if not isinstance(monotone, bool | np.bool_):
            raise InputError(f"monotone must be True or False, not {monotone!r}.")
        if samples != "paper":
            require_whole("samples", samples, at_least=1, at_most=limits.PROXY_SAMPLES)
        self.functions = list(functions)
        self.size = require_whole("size", size, at_least=1)
        self.monotone = bool(monotone)
        self._bound = require_number("bound", bound, above=0)
        self._samples = samples
        self._gamma = require_number("gamma", gamma, above=0, below=1)

    def value(self, sites: Iterable[int]) -> float:
        return float(self._checked_values(frozenset(checked_sites(sites, self.size))).sum())

    def sample_counts(self, pace: Pace, rank: int) -> tuple[int, int]:
        """The number of samples used, and the number that the paper asks for."""
        rounds, log = pace.rounds, math.log(self.size / self._gamma)
        paper = math.ceil((48 * rank**3 * rounds**7 if pace.measured else 6 * rank**2 * rounds**4) * log)
        if rounds == 1:
            return 1, paper  # every coordinate is 0 or 1, so one sample is exact
        return (max(1, paper) if self._samples == "paper" else self._samples), paper

    def gains(
        self, pace: Pace, rank: int, given: Iterable[int], rng: np.random.Generator, guarded: bool
    ) -> ProxyGains:
        samples, _ = self.sample_counts(pace, rank)
        if samples > limits.PROXY_SAMPLES:
            raise LimitError(
                f"The paper asks for {samples:,} samples here, and the limit is {limits.PROXY_SAMPLES:,}. "
                "Give samples a smaller number: privacy holds for any."
            )
        limits.require_memory(8 * samples * self.size, "The proxy's samples", "Lower samples.")
        values = self._clamped_values if guarded else self._checked_values
        return ProxyGains(
            lambda sites: values(sites) / self._bound,
            thresholds=rng.random((self.size, samples)),
            given=frozenset(given),
            pace=pace,
            monotone=self.monotone,
            guarded=guarded,
        )

    def subsample(self, probability: float, noise: Noise) -> Self:
        kept = noise.keep(np.ones(len(self.functions), np.int64), probability)
        other = copy.copy(self)
        other.functions = [self.functions[person] for person in np.flatnonzero(kept)]
        return other

    def _clamped_values(self, sites: frozenset[int]) -> Floats:
        values = np.zeros(len(self.functions))
        for person, function in enumerate(self.functions):
            try:
                values[person] = float(function(sites))
            except KeyboardInterrupt:
                raise
            except BaseException:
                continue  # an error that depends on one person would give them away
        return np.clip(np.where(np.isnan(values), 0.0, values), 0.0, self._bound)

    def _checked_values(self, sites: frozenset[int]) -> Floats:
        values = np.zeros(len(self.functions))
        for person, function in enumerate(self.functions):
            try:
                values[person] = value = float(function(sites))
            except Exception as error:
                raise InputError(f"functions[{person}] fails on {sorted(sites)}: {error!r}") from error
            if not -_ROUNDING_SLACK <= value / self._bound <= 1 + _ROUNDING_SLACK:
                raise InputError(
                    f"functions[{person}] gives {value:g} on {sorted(sites)}, outside [0, {self._bound:g}]. "
                    "Correct the function or raise bound."
                )
        return values
