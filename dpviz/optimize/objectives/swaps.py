"""The price of every swap for a nearest-site objective, kept current as sites open and close.

This follows Resende and Werneck (2007). With b₁ and b₂ a row's best and second-best open values, and s the
site that gives b₁, the row adds

    w · max(0, v_u − b₁) to gain[u],  w · (b₁ − b₂) to loss[s],  w · max(0, min(v_u, b₁) − b₂) to extra[s, u]

and swapping s for u changes the utility by gain[u] − loss[s] + extra[s, u]. Each row lists its sites from
the best down, so it is read only as far as its second open one.
"""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from scipy import sparse

from dpviz.arrays import Bools, Floats, Ints
from dpviz.compiled import kernel

if TYPE_CHECKING:
    from dpviz.optimize.objectives.facility import FacilityLocation


class Ranked(NamedTuple):
    """A table of values, by rows from the best site down, and again by sites."""

    row_starts: Ints
    sites: Ints
    values: Floats
    site_starts: Ints
    rows: Ints
    site_values: Floats


def ranked(table: sparse.csr_array) -> Ranked:
    by_site = table.tocsc()
    row_starts, sites, site_starts, rows = (
        positions.astype(np.uint32)
        for positions in (table.indptr, table.indices, by_site.indptr, by_site.indices)
    )
    _sort_rows(row_starts, sites, values := table.data.astype(np.float32))
    return Ranked(row_starts, sites, values, site_starts, rows, by_site.data.astype(np.float32))


class ExactSwaps:
    def __init__(self, objective: "FacilityLocation", rank: int, given: Iterable[int]) -> None:
        given, size = list(given), objective.size
        self._table: tuple[Any, ...] = objective.table.ranked
        self._weights = (1 - objective.alpha) * objective.weights
        self._slots = np.full(size, -1)  # each open site's row of `_extra`; those given share the last
        self._slots[given] = rank
        self._free = list(range(rank))
        self._second = np.zeros(len(self._weights), np.float32)
        self._gain = -objective.alpha * objective.annoyed
        self._loss, self._extra = self._gain.copy(), np.zeros((rank + 1, size))
        self._state: tuple[Any, ...] = (
            self._weights,
            self._slots,
            self._second,
            self._gain,
            self._loss,
            self._extra,
        )
        _price(np.arange(len(self._weights), dtype=np.uint32), 1.0, *(self._table[:3] + self._state))
        self.scale = objective.total
        self.work = 0

    def toggle(self, site: int) -> float:
        if (slot := self._slots[site]) >= 0:
            self._free.append(slot)
        change = self._gain[site] if slot < 0 else -self._loss[site]
        self.work += _toggle(site, self._free.pop() if slot < 0 else -1, *self._table, *self._state)
        return float(change)

    def prices(self, site: int | None) -> tuple[float, Floats]:
        if site is None:
            return 0.0, self._gain
        loss = self._loss[site]
        return -loss, self._gain + self._extra[self._slots[site]] - loss

    def ceilings(self, chosen: Ints, among: Bools) -> Floats:
        self.work += len(chosen) * len(among) // 4
        return _ceilings(chosen, among, self._slots, self._gain, self._loss, self._extra)


@kernel()
def _sort_rows(row_starts: Ints, sites: Ints, values: Floats) -> None:
    for row in range(len(row_starts) - 1):
        first, last = row_starts[row], row_starts[row + 1]
        order = np.argsort(-values[first:last])
        sites[first:last], values[first:last] = sites[first:last][order], values[first:last][order]


@kernel()
def _price(
    rows: Ints,
    sign: float,
    row_starts: Ints,
    sites: Ints,
    values: Floats,
    weights: Floats,
    slots: Ints,
    second: Floats,
    gain: Floats,
    loss: Floats,
    extra: Floats,
) -> int:
    """Add the part of these rows in every price, or take it out. Returns the number of entries read."""
    work = 0
    for row in rows:
        weight, start, end = sign * weights[row], np.int64(row_starts[row]), np.int64(row_starts[row + 1])
        first = start
        while first < end and slots[sites[first]] < 0:
            first += 1
        after = first + 1
        while after < end and slots[sites[after]] < 0:
            after += 1
        best = np.float64(values[first]) if first < end else 0.0
        second[row] = next_best = np.float64(values[after]) if after < end else 0.0
        for k in range(start, first):
            gain[sites[k]] += weight * (values[k] - best)
        if first < end:
            loss[sites[first]] += weight * (best - next_best)
            slot = slots[sites[first]]
            for k in range(start, after):
                extra[slot, sites[k]] += weight * (min(values[k], best) - next_best)
        work += int(after - start) + 4
    return work


@kernel()
def _toggle(
    site: int,
    slot: int,
    row_starts: Ints,
    sites: Ints,
    values: Floats,
    site_starts: Ints,
    rows: Ints,
    site_values: Floats,
    weights: Floats,
    slots: Ints,
    second: Floats,
    gain: Floats,
    loss: Floats,
    extra: Floats,
) -> int:
    touched, count = np.empty(site_starts[site + 1] - site_starts[site], np.uint32), 0
    for k in range(site_starts[site], site_starts[site + 1]):
        if site_values[k] >= second[rows[k]]:
            touched[count] = rows[k]
            count += 1
    work = _price(touched[:count], -1.0, row_starts, sites, values, weights, slots, second, gain, loss, extra)
    slots[site] = slot
    work += _price(touched[:count], 1.0, row_starts, sites, values, weights, slots, second, gain, loss, extra)
    return work + len(touched)


@kernel("nnan", "nsz", "reassoc")
def _ceilings(chosen: Ints, among: Bools, slots: Ints, gain: Floats, loss: Floats, extra: Floats) -> Floats:
    offered = np.where(among, gain, -1e300)
    ceilings = np.empty(len(chosen))
    for i, site in enumerate(chosen):
        best, own = 0.0, extra[slots[site]]
        for u in range(len(offered)):
            price = offered[u] + own[u]
            best = price if price > best else best
        ceilings[i] = best - loss[site]
    return ceilings
