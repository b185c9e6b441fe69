"""Distances in metres between points and sites, and the values that follow from them."""

import numpy as np
from numba import njit
from scipy import sparse

from dpviz import limits
from dpviz.arrays import Floats, Ints

SCIPY_METRICS = {"l2": "euclidean", "l1": "cityblock"}
_BYTES_PER_PAIR = 36  # in the values, the solver's two indexes of them, and one run
_BLOCK = 64


def site_values(xy: Floats, sites: Floats, reach: float, metric: str) -> sparse.csr_array:
    """max(0, 1 − distance / reach) for each point and site."""
    return _within(xy, sites, reach, metric, slope=1.0)


def nearby_sites(xy: Floats, sites: Floats, radius: float, metric: str) -> sparse.csr_array:
    """1 for each point and site at most `radius` apart."""
    return _within(xy, sites, radius, metric, slope=0.0)


def require_room(xy: Floats, sites: Floats, reach: float, metric: str) -> None:
    """Refuse values that would not fit in memory, judging from a sample of the points."""
    sample = xy[:: max(1, len(xy) // 200)]
    limits.require_memory(
        _BYTES_PER_PAIR * nearby_sites(sample, sites, reach, metric).nnz * len(xy) / max(1, len(sample)),
        f"The values of {len(sites):,} sites to {len(xy):,} distinct places",
        "Use a coarser snap, a shorter reach or fewer sites.",
    )


def nearest_distances(xy: Floats, sites: Floats, metric: str) -> Floats:
    """From each point to the nearest of a few sites, or infinity with no site."""
    return _nearest(_by_axis(xy), _by_axis(sites), metric == "l1")


def _by_axis(xy: Floats) -> Floats:
    return np.ascontiguousarray(xy.T, np.float64)


def _within(xy: Floats, sites: Floats, radius: float, metric: str, slope: float) -> sparse.csr_array:
    # SciPy's neighbour search lists the pairs unsorted and at three times the size, and so scales worse.
    question = _by_axis(xy), _by_axis(sites), float(radius), metric == "l1", slope
    starts = np.zeros(len(xy) + 1, np.int64)
    _scan(*question, starts, np.empty(0, np.int32), np.empty(0, np.float32))
    columns, values = np.empty(starts[-1], np.int32), np.empty(starts[-1], np.float32)
    _scan(*question, starts, columns, values)
    narrow = starts.astype(np.int32) if starts[-1] < 2**31 else starts
    return sparse.csr_array((values, columns, narrow), shape=(len(xy), len(sites)))


@njit(nogil=True, cache=True)
def _scan(
    points: Floats,
    sites: Floats,
    radius: float,
    city_blocks: bool,
    slope: float,
    starts: Ints,
    columns: Ints,
    values: Floats,
) -> None:
    """Count the pairs within `radius` into `starts`, and list them too if there is room.

    Merged pickups come sorted by place, so few sites are near any one block of them.
    """
    found = 0
    # The skip must never decide: it depends on the block's other points, and rounds unlike the distance.
    wider = radius + 1e-9 * (radius + np.abs(sites).max()) if sites.size else radius
    for first in range(0, points.shape[1], _BLOCK):
        x, y = points[0, first : first + _BLOCK], points[1, first : first + _BLOCK]
        west, east, south, north = x.min() - wider, x.max() + wider, y.min() - wider, y.max() + wider
        near = [
            u for u in range(sites.shape[1]) if west <= sites[0, u] <= east and south <= sites[1, u] <= north
        ]
        for p in range(len(x)):
            for u in near:
                across, up = x[p] - sites[0, u], y[p] - sites[1, u]
                distance = abs(across) + abs(up) if city_blocks else np.sqrt(across * across + up * up)
                if distance <= radius:
                    if len(values):
                        columns[found], values[found] = u, 1 - slope * (distance / radius)
                    found += 1
            starts[first + p + 1] = found


@njit(nogil=True, cache=True, fastmath={"nnan", "nsz"})
def _nearest(points: Floats, sites: Floats, city_blocks: bool) -> Floats:
    x, y = points[0], points[1]
    best = np.full(len(x), np.inf)
    for u in range(sites.shape[1]):
        site_x, site_y = sites[0, u], sites[1, u]
        for p in range(len(x)):
            across, up = x[p] - site_x, y[p] - site_y
            best[p] = min(best[p], abs(across) + abs(up) if city_blocks else across * across + up * up)
    return best if city_blocks else np.sqrt(best)
