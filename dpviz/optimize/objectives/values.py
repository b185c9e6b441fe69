"""The value of each site to each row, stored in the way that makes a step quickest."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from dpviz.arrays import Floats, Ints
from dpviz.errors import InputError
from dpviz.optimize.objectives import kernels, swaps

# A sparse step costs in proportion to the square of the density. The two kernels cross near here.
_DENSE_ABOVE = 0.3


class _Values(ABC):
    @abstractmethod
    def matrix(self) -> sparse.csr_array: ...

    @cached_property
    def ranked(self) -> swaps.Ranked:
        return swaps.ranked(self.matrix())


class DenseValues(_Values):
    """For a reach that spans the region."""

    def __init__(self, values: Floats) -> None:
        self.rows, self.size = values.shape
        self._exact = np.array(values.T, order="C")
        self._start = self._exact.astype(np.float32, copy=False)
        self.nbytes = self._exact.nbytes + self._start.nbytes

    def fresh(self) -> Floats:
        return self._start.copy()

    def sums(self, weights: Floats) -> Floats:
        sums = np.zeros(self.size)
        self.step(self.fresh(), weights, 0, 0.0, sums)
        return sums

    def step(self, extra: Floats, weights: Floats, site: int, theta: float, sums: Floats) -> None:
        kernels.dense_step(extra, weights, site, theta, sums)

    def best(self, sites: Sequence[int]) -> Floats:
        return self._exact[list(sites)].max(axis=0, initial=0.0)

    def matrix(self) -> sparse.csr_array:
        return _as_sparse(np.ascontiguousarray(self._exact.T))


class SparseValues(_Values):
    """For a short reach, where a step touches few rows, and few sites in each."""

    def __init__(self, values: sparse.csr_array) -> None:
        self.rows, self.size = values.shape
        self._exact = values
        self._start = values.data.astype(np.float32, copy=False)
        self._row_starts, self._sites = _unsigned(values.indptr), _unsigned(values.indices)
        places = np.arange(values.nnz, dtype=np.uint32)
        by_site = sparse.csr_array((places, values.indices, values.indptr), shape=values.shape).tocsc()
        self._site_starts = by_site.indptr
        self._rows, self._places = _unsigned(by_site.indices), by_site.data
        self.nbytes = 20 * values.nnz

    def fresh(self) -> Floats:
        return self._start.copy()

    def sums(self, weights: Floats) -> Floats:
        sums = np.zeros(self.size)
        kernels.sparse_sums(self._start, self._row_starts, self._sites, weights, sums)
        return sums

    def step(self, extra: Floats, weights: Floats, site: int, theta: float, sums: Floats) -> None:
        span = self._span(site)
        rows, places = self._rows[span], self._places[span]
        kernels.sparse_step(extra, self._row_starts, self._sites, rows, places, weights, theta, sums)

    def best(self, sites: Sequence[int]) -> Floats:
        best = np.zeros(self.rows)
        for span in map(self._span, sites):
            rows = self._rows[span].astype(np.intp)
            best[rows] = np.maximum(best[rows], self._exact.data.take(self._places[span]))
        return best

    def matrix(self) -> sparse.csr_array:
        return self._exact

    def _span(self, site: int) -> slice:
        return slice(self._site_starts[site], self._site_starts[site + 1])


def _unsigned(positions: Ints) -> Ints:
    """Unsigned positions spare the kernel its checks for negative ones."""
    return positions.view(f"u{positions.itemsize}")


Values = DenseValues | SparseValues


def stored_values(values: Any) -> Values:
    """Check a rows × sites matrix and store a copy of it."""
    matrix = checked_matrix("values", values)
    filled = matrix.nnz if sparse.issparse(matrix) else np.count_nonzero(matrix)
    if filled > _DENSE_ABOVE * matrix.shape[0] * matrix.shape[1]:
        return DenseValues(matrix.toarray() if sparse.issparse(matrix) else matrix)
    return SparseValues(matrix if sparse.issparse(matrix) else _as_sparse(matrix))


def _as_sparse(matrix: Floats) -> sparse.csr_array:
    """Quicker than SciPy's own conversion, which lists both coordinates."""
    present = matrix != 0
    sites = np.broadcast_to(np.arange(matrix.shape[1], dtype=np.int32), matrix.shape)[present]
    starts = np.append(0, present.sum(axis=1).cumsum()).astype(np.int32 if len(sites) < 2**31 else np.int64)
    return sparse.csr_array((matrix[present], sites, starts), matrix.shape)


def checked_matrix(name: str, values: Any) -> Any:
    """Return `values` as a NumPy or SciPy matrix of floats in [0, 1]."""
    try:
        matrix: Any = sparse.csr_array(values, copy=True) if sparse.issparse(values) else np.asarray(values)
        if matrix.dtype.kind not in "biufO":
            raise TypeError
        if matrix.dtype != np.float32:
            matrix = matrix.astype(np.float64, copy=False)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a table of numbers, with every row the same length.") from None
    if matrix.ndim != 2 or matrix.shape[1] == 0:
        raise InputError(f"{name} must be rows × sites, with at least one site, not of shape {matrix.shape}.")
    if sparse.issparse(matrix):
        matrix.sum_duplicates()  # before the check, since two entries for one place add up
    entries = matrix.data if sparse.issparse(matrix) else matrix
    low, high = entries.min(initial=0.0), entries.max(initial=0.0)
    if np.isnan(low):
        raise InputError(f"{name} holds NaN. Use 0 where a site is worth nothing to a row.")
    if low < 0 or high > 1:
        raise InputError(
            f"{name} must lie in [0, 1], but it holds {low if low < 0 else high:g}. "
            "For distances, times or other costs, where less is better, use FacilityLocation.from_costs. "
            "Otherwise divide by a bound that does not depend on the data."
        )
    return matrix


def costs_within(costs: Any, reach: float) -> sparse.csr_array:
    """Rows × sites, with an entry for each cost up to `reach`, even one of 0. A sparse gap is no route."""
    try:
        if sparse.issparse(costs):
            table: Any = sparse.coo_array(costs, dtype=np.float64)
        else:
            table = (
                costs.to_numpy(np.float64, na_value=np.nan)
                if hasattr(costs, "iloc")
                else np.asarray(costs, np.float64)
            )
    except (TypeError, ValueError):
        raise InputError("costs must be a table of numbers, with every row the same length.") from None
    if table.ndim != 2 or table.shape[1] == 0:
        raise InputError(f"costs must be rows × sites, with at least one site, not of shape {table.shape}.")
    entries = table.data if sparse.issparse(table) else table
    if (entries < 0).any():
        raise InputError("costs must not be negative. Use infinity or NaN where there is no route.")
    near = entries <= reach
    places = (table.row[near], table.col[near]) if sparse.issparse(table) else near.nonzero()
    pairs = sparse.csr_array((entries[near], places), table.shape)
    if pairs.nnz < near.sum():
        raise InputError("costs gives one row and site two entries, which would be added up. Keep the lower.")
    return pairs
