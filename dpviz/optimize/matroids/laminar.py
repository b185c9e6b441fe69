"""Limits on how many sites come from each of some groups, where the groups nest or lie apart."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from scipy import sparse

from dpviz.arrays import Floats, Ints
from dpviz.errors import InputError, require_whole
from dpviz.optimize.matroids.base import Matroid, Nesting, checked_capacities, marked
from dpviz.optimize.selection import checked_sites


class CrossingLimitsError(InputError):
    """Two limits overlap without nesting. `culprits` is the smallest set of sites to blame."""

    def __init__(self, first: int, second: int, culprits: list[int]) -> None:
        super().__init__(
            f"limits[{first}] and limits[{second}] cross: they share some sites, but neither holds the "
            f"other, so they form no matroid. Regroup the sites {culprits[:10]}, or drop one of the limits."
        )
        self.first, self.second, self.culprits = first, second, culprits


class LaminarMatroid(Matroid):
    """Nested limits. Each of `limits` is a pair: some sites, and how many of them may be chosen."""

    def __init__(self, size: int, limits: Iterable[tuple[Iterable[int], int]]) -> None:
        self.size = require_whole("size", size, at_least=1)
        try:
            pairs = [(sites, capacity) for sites, capacity in limits]
        except (TypeError, ValueError):
            raise InputError("limits must be a list of pairs: (sites, how many may be chosen).") from None
        self._nest(
            [np.array(checked_sites(sites, size, "limits"), np.int64) for sites, _ in pairs],
            [require_whole("Each capacity in limits", capacity) for _, capacity in pairs],
        )

    def _nest(self, groups: Sequence[Ints], capacities: Sequence[int]) -> None:
        """Record for each site the chain of limits over it, from the outermost in."""
        unlimited = len(groups)
        self._capacities = np.array([*(min(c, self.size) for c in capacities), np.iinfo(np.int64).max])
        self._chains = np.full((1, self.size), unlimited)
        depth = np.zeros(self.size, np.int64)
        # A limit that all of its sites fit within forbids nothing, so it may cross others.
        binding = [number for number, group in enumerate(groups) if capacities[number] < len(group)]
        for number in sorted(binding, key=lambda number: -len(groups[number])):
            group = groups[number]
            level = int(depth[group].max())
            if level and len(set(self._chains[level - 1, group].tolist())) > 1:
                other = int(self._chains[level - 1, group[depth[group].argmax()]])
                ours, theirs = set(group.tolist()), set(groups[other].tolist())
                culprits = min(ours & theirs, ours - theirs, theirs - ours, key=len)
                raise CrossingLimitsError(other, number, sorted(culprits))
            if level == len(self._chains):
                self._chains = np.vstack([self._chains, np.full(self.size, unlimited)])
            self._chains[level, group] = number
            depth[group] += 1
        inside_out = sorted(binding, key=lambda number: len(groups[number]))
        self._limits = [(groups[number], capacities[number]) for number in inside_out]
        free = np.ones(self.size, bool)
        for group, capacity in self._limits:
            free[group[free[group]][capacity:]] = False
        self.rank = int(free.sum())
        self.only_a_count = all(len(groups[number]) == self.size for number in binding)

    def _used(self, sites: Sequence[int]) -> Ints:
        return np.bincount(self._chains[:, list(sites)].ravel(), minlength=len(self._capacities))

    def allows(self, sites: Sequence[int]) -> bool:
        if self.only_a_count:
            return len(sites) <= self.rank
        return bool((self._used(sites) <= self._capacities).all())

    def options(self, chosen: Sequence[int], among: Ints | None = None) -> Ints:
        if self.only_a_count:
            free = np.full(self.size, len(chosen) < self.rank)
        else:
            free = (self._used(chosen) < self._capacities)[self._chains].all(axis=0)
        free[list(chosen)] = False
        return marked(free, among)

    def exchange(self, first: set[int], second: set[int], leaving: int, offered: list[int]) -> int:
        return offered[0] if self.only_a_count else super().exchange(first, second, leaving, offered)

    def inequalities(self) -> tuple[sparse.csr_array, Floats]:
        places = self._chains.ravel(), np.tile(np.arange(self.size), len(self._chains))
        members = sparse.csr_array((np.ones(self._chains.size), places), (len(self._capacities), self.size))
        return members, self._capacities.clip(max=self._chains.size).astype(np.float64)

    def nesting(self) -> Nesting:
        return [*self._limits, (np.arange(self.size), self.rank)]


class UniformMatroid(LaminarMatroid):
    """At most `rank` of the `size` sites."""

    def __init__(self, size: int, rank: int) -> None:
        self.size = require_whole("size", size, at_least=1)
        if require_whole("rank", rank, at_least=1) > size:
            raise InputError(f"rank is {rank:,}, but there are only {size:,} sites. Lower it or add sites.")
        self._nest([np.arange(size)], [rank])


class PartitionMatroid(LaminarMatroid):
    """At most `capacities[g]` sites from each group g. `groups` gives the group of each site."""

    def __init__(self, groups: Iterable[Any], capacities: Mapping[Any, int] | int) -> None:
        members: dict[Any, list[int]] = {}
        try:
            for site, group in enumerate(groups):
                if group != group:
                    raise InputError(f"groups holds NaN for site {site}. Give every site a group.")
                members.setdefault(group, []).append(site)
        except TypeError:
            raise InputError("groups must be a list with the label of each site's group.") from None
        if not members:
            raise InputError("groups is empty. Give the group of each site.")
        self.size = sum(map(len, members.values()))
        self._nest([*map(np.array, members.values())], checked_capacities(capacities, members, "group"))
