"""A matroid in which some sites are already open and some are forbidden."""

from collections.abc import Iterable, Sequence

import numpy as np
from scipy import sparse

from dpviz.arrays import Floats, Ints
from dpviz.errors import InputError
from dpviz.optimize.matroids.base import Matroid, Nesting
from dpviz.optimize.selection import checked_sites


class Minor(Matroid):
    """The choices that are left. Open sites count towards the limits, and are in every result."""

    def __init__(self, matroid: Matroid, already_open: Iterable[int], forbidden: Iterable[int]) -> None:
        self.size = matroid.size
        self._whole = matroid
        self.given = tuple(checked_sites(already_open, self.size, "already_open"))
        self.only_a_count = matroid.only_a_count
        banned = checked_sites(forbidden, self.size, "forbidden")
        if both := sorted(set(self.given) & set(banned)):
            raise InputError(f"Site {both[0]} is in both already_open and forbidden. Take it out of one.")
        if not matroid.allows(self.given):
            raise InputError(
                "The sites that are already open (already_open) break the limits by themselves. "
                "Open sites count towards every limit, so raise the limits or mark fewer as open."
            )
        self._free = np.ones(self.size, bool)
        self._free[[*self.given, *banned]] = False
        basis: list[int] = []
        options = self.options(basis)
        while len(options):
            basis.append(int(options[0]))
            options = self.options(basis, options)
        self.rank = len(basis)

    def allows(self, sites: Sequence[int]) -> bool:
        return bool(self._free[list(sites)].all()) and self._whole.allows([*self.given, *sites])

    def options(self, chosen: Sequence[int], among: Ints | None = None) -> Ints:
        free = self._free.nonzero()[0] if among is None else among[self._free[among]]
        return self._whole.options([*self.given, *chosen], free)

    def inequalities(self) -> tuple[sparse.csr_array, Floats] | None:
        return self._whole.inequalities()

    def nesting(self) -> Nesting | None:
        if (whole := self._whole.nesting()) is None:
            return None
        opened = np.zeros(self.size, bool)
        opened[list(self.given)] = True
        return [(group[self._free[group]], capacity - int(opened[group].sum())) for group, capacity in whole]
