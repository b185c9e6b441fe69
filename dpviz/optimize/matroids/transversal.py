"""Assignment: every chosen site needs an operator that can serve it, and operators have capacities."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import maximum_bipartite_matching

from dpviz.arrays import Floats, Ints
from dpviz.errors import InputError, require_whole
from dpviz.optimize.matroids.base import Matroid, checked_capacities, marked
from dpviz.optimize.selection import checked_sites


class TransversalMatroid(Matroid):
    """`operators[u]` lists who can serve site u. Operator o can serve `capacities[o]` sites.

    `rank` also limits the number of sites in all.
    """

    def __init__(
        self, operators: Iterable[Iterable[Any]], capacities: Mapping[Any, int] | int, rank: int | None = None
    ) -> None:
        numbers: dict[Any, int] = {}
        try:
            lists = [[names] if isinstance(names, str) else list(names) for names in operators]
            able = [[numbers.setdefault(name, len(numbers)) for name in names] for names in lists]
        except TypeError:
            raise InputError("operators must give, for each site, a list of who can serve it.") from None
        if not able:
            raise InputError("operators is empty. Give, for each site, a list of who can serve it.")
        self.size = len(able)
        self._names = list(numbers)
        self._serves = np.zeros((self.size, len(numbers)), bool)
        for site, able_here in enumerate(able):
            self._serves[site, able_here] = True
        limits = [
            min(capacity, self.size) for capacity in checked_capacities(capacities, numbers, "operator")
        ]
        self._capacities = np.minimum(np.array(limits, np.int64), self._serves.sum(axis=0))
        self.rank = int((self._match(range(self.size)) >= 0).sum())
        if rank is not None:
            self.rank = min(self.rank, require_whole("rank", rank, at_least=1))

    def assign(self, sites: Iterable[int]) -> dict[int, Any]:
        """An operator for each of these sites, within the capacities."""
        chosen = checked_sites(sites, self.size)
        operators = self._match(chosen)
        if (operators < 0).any():
            raise InputError("The operators cannot serve all of these sites. Choose fewer.")
        return {site: self._names[operator] for site, operator in zip(chosen, operators, strict=True)}

    def _match(self, sites: Sequence[int]) -> Ints:
        """The operator of each site in a largest assignment, or −1."""
        slots = np.repeat(np.arange(len(self._names)), np.minimum(self._capacities, len(sites)))
        if not len(slots):
            return np.full(len(sites), -1)
        able = self._serves[list(sites)][:, slots]
        starts = np.concatenate([[0], able.sum(axis=1).cumsum()])
        graph = sparse.csr_array((np.ones(starts[-1], bool), able.nonzero()[1].copy(), starts), able.shape)
        matched = maximum_bipartite_matching(graph, perm_type="column")
        return np.where(matched < 0, -1, slots[matched])

    def allows(self, sites: Sequence[int]) -> bool:
        return len(sites) <= self.rank and bool((self._match(sites) >= 0).all())

    def options(self, chosen: Sequence[int], among: Ints | None = None) -> Ints:
        # An operator has room if it is not full, or can hand one of its sites to an operator with room.
        operators, serves = self._match(chosen), self._serves[list(chosen)]
        room = np.bincount(operators, minlength=len(self._names)) < self._capacities
        while len(freed := operators[serves[:, room].any(axis=1) & ~room[operators]]):
            room[freed] = True
        free = np.asarray(self._serves[:, room].any(axis=1)) & (len(chosen) < self.rank)
        free[list(chosen)] = False
        return marked(free, among)

    def inequalities(self) -> tuple[sparse.csr_array, Floats]:
        # One extra variable for each pair of a site and an operator that can serve it.
        sites, operators = self._serves.nonzero()
        pairs, ones = np.arange(len(sites)), np.ones(len(sites))
        covered = sparse.csr_array((-ones, (sites, pairs)), (self.size, len(pairs)))
        load = sparse.csr_array((ones, (operators, pairs)), (len(self._names), len(pairs)))
        blocks = [[sparse.eye_array(self.size), covered], [None, load], [np.ones((1, self.size)), None]]
        ceilings = np.concatenate([np.zeros(self.size), self._capacities, [self.rank]])
        return sparse.block_array(blocks, format="csr"), ceilings
