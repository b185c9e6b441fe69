"""Local search: the best addition, removal or swap that the matroid allows, until none helps."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from dpviz.optimize.algorithms.base import Algorithm, Instance, Result
from dpviz.optimize.algorithms.climb import climb
from dpviz.optimize.algorithms.greedy import greedy, largest
from dpviz.optimize.algorithms.rounding import swap_round
from dpviz.optimize.matroids import Matroid
from dpviz.optimize.objectives.base import Objective, Pace
from dpviz.privacy.noise import Noise

if TYPE_CHECKING:
    from dpviz.optimize.method import Method

THOROUGH = 120_000_000  # units of `Swaps.work`: about half a second
_WORK_PER_QUESTION = 3_000  # put to the matroid
_KICKS_PER_SITE = 15  # in a row without a gain, after which more are of little use
_SMOOTH = Pace(rounds=4)
_TIE = 1e-9


@dataclass(frozen=True)
class LocalSearch(Algorithm):
    def solve(self, instance: Instance, method: "Method", noise: Noise) -> Result:
        return self.result(instance, method, best_found(instance.objective, instance.matroid))


def best_found(objective: Objective, matroid: Matroid) -> list[int]:
    """A thorough search. Its kicks have a seed of their own, so it always gives the same sites."""
    return local_search(objective, matroid, np.random.default_rng(0), THOROUGH)


def local_search(
    objective: Objective, matroid: Matroid, rng: np.random.Generator, effort: int = 0
) -> list[int]:
    """A local optimum that is no worse than greedy's sites. Kicks go on until `effort` is spent."""
    search = _Search(objective, matroid)
    search.go_to(greedy(objective, matroid, rng))
    search.settle()
    if objective.monotone and not matroid.only_a_count:  # single swaps can stall under such rules
        gains = objective.gains(_SMOOTH, matroid.rank, matroid.given, rng, guarded=False)
        search.attempt(swap_round(climb(gains, matroid, _SMOOTH, largest)[0], matroid, rng))
    in_vain = 0
    while search.work < effort and in_vain < _KICKS_PER_SITE * matroid.rank:
        in_vain = 0 if search.kick(rng) else in_vain + 1
    return search.chosen


class _Search:
    def __init__(self, objective: Objective, matroid: Matroid) -> None:
        self._matroid, self._swaps = matroid, objective.swaps(matroid.rank, matroid.given)
        self._closed = np.zeros(matroid.size, bool)  # and not barred by the rules alone
        self._closed[matroid.options([])] = True
        self._slack = _TIE * self._swaps.scale
        self._value, self._questions = 0.0, 0
        self.chosen: list[int] = []

    @property
    def work(self) -> int:
        return self._swaps.work + _WORK_PER_QUESTION * self._questions

    def go_to(self, sites: Iterable[int]) -> None:
        wanted, held = set(sites), set(self.chosen)
        for site in (*sorted(held - wanted), *sorted(wanted - held)):
            self._toggle(site)

    def settle(self, barred: Iterable[int] = ()) -> None:
        """Make the best move until none helps, without opening a `barred` site."""
        allowed = np.ones(len(self._closed), bool)
        allowed[list(barred)] = False
        while move := self._best_move(self._closed & allowed):
            for site in move:
                self._toggle(site)

    def attempt(self, start: Iterable[int], barred: Iterable[int] = ()) -> bool:
        """Settle from `start`, and come back unless that is better."""
        before, value = list(self.chosen), self._value
        self.go_to(start)
        self.settle(barred)
        if self._value <= value + self._slack:
            self.go_to(before)
            return False
        self.settle()
        return True

    def kick(self, rng: np.random.Generator) -> bool:
        """Do without a few of the sites, so that their neighbours must rearrange."""
        self._questions += 1
        leaving = rng.permutation(self.chosen)[: rng.integers(1, 3)].tolist()
        staying = [site for site in self.chosen if site not in leaving]
        if rng.random() < 0.5 and len(options := self._matroid.options(staying)):
            staying.append(int(rng.choice(options)))
        return self.attempt(staying, leaving)

    def _toggle(self, site: int) -> None:
        self._value += self._swaps.toggle(site)
        (self.chosen.append if self._closed[site] else self.chosen.remove)(site)
        self._closed[site] = not self._closed[site]

    def _best_move(self, among: np.ndarray) -> tuple[int, ...]:
        """The sites to toggle. The matroid is asked only about those whose prices could be the best."""
        ceilings = self._swaps.ceilings(np.array(self.chosen, np.int64), among)
        leavers = [(self.chosen[i], ceilings[i]) for i in np.argsort(-ceilings, kind="stable")]
        room = [(None, np.inf)] if len(self.chosen) < self._matroid.rank else []
        best, move = self._slack, []
        for leaving, ceiling in (*room, *leavers):
            if ceiling <= best:
                break
            self._questions += 1
            alone, prices = self._swaps.prices(leaving)
            options = self._matroid.options([site for site in self.chosen if site != leaving])
            options = options[among[options]]
            if alone > best:
                best, move = alone, [leaving]
            if len(options) and prices[entering := int(options[prices[options].argmax()])] > best:
                best, move = prices[entering], [leaving, entering]
        return tuple(site for site in move if site is not None)
