"""How far a pickup is from a site, in metres. `DISTANCES` lists the ways that need no streets."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree
from scipy.spatial.distance import pdist

from dpviz.arrays import Bools, Floats, Ints
from dpviz.compiled import kernel

_BLOCK = 64


class Distance(Protocol):
    """A point's distances depend on that point and public values alone, to the last bit."""

    @property
    def phrase(self) -> str:
        """As in "a reach of 500 m in straight lines"."""

    def within(self, xy: Floats, sites: Floats, radius: float) -> sparse.csr_array:
        """Points × sites, with an entry for each pair at most `radius` apart, even at no distance."""

    def nearest(self, xy: Floats, sites: Floats) -> Floats:
        """From each point to the nearest of a few sites, or infinity with no site."""

    def closest(self, xy: Floats, sites: Floats, radius: float) -> Ints:
        """Which site is the nearest to each point, or −1 if none is within `radius`."""

    def stranded(self, xy: Floats) -> Bools:
        """The points from which no way leads anywhere."""

    def longest(self, corners: Floats) -> float:
        """Between two points of the convex area with these corners."""


@dataclass(frozen=True)
class Norm:
    label: str
    phrase: str
    power: int  # 1 or 2

    def within(self, xy: Floats, sites: Floats, radius: float) -> sparse.csr_array:
        # SciPy's neighbour search lists the pairs unsorted and at three times the size, and so scales worse.
        question = _by_axis(xy), _by_axis(sites), float(radius), self.power
        starts = np.zeros(len(xy) + 1, np.int64)
        _scan(*question, starts, np.empty(0, np.int32), np.empty(0))
        columns, lengths = np.empty(starts[-1], np.int32), np.empty(starts[-1])
        _scan(*question, starts, columns, lengths)
        narrow = starts.astype(np.int32) if starts[-1] < 2**31 else starts
        return sparse.csr_array((lengths, columns, narrow), shape=(len(xy), len(sites)))

    def nearest(self, xy: Floats, sites: Floats) -> Floats:
        return _nearest(_by_axis(xy), _by_axis(sites), self.power)

    def closest(self, xy: Floats, sites: Floats, radius: float) -> Ints:
        away, site = KDTree(sites).query(xy, p=self.power)
        return np.where(away <= radius, site, -1)

    def stranded(self, xy: Floats) -> Bools:
        return np.zeros(len(xy), bool)

    def longest(self, corners: Floats) -> float:
        return float(pdist(corners, "minkowski", p=self.power).max())


DISTANCES = {
    "l2": Norm("Straight line", "in straight lines", 2),
    "l1": Norm("City blocks (L1)", "by city blocks", 1),
}


def _by_axis(xy: Floats) -> Floats:
    return np.ascontiguousarray(xy.T, np.float64)


@kernel()
def _scan(
    points: Floats,
    sites: Floats,
    radius: float,
    power: int,
    starts: Ints,
    columns: Ints,
    lengths: Floats,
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
                distance = abs(across) + abs(up) if power == 1 else np.sqrt(across * across + up * up)
                if distance <= radius:
                    if len(lengths):
                        columns[found], lengths[found] = u, distance
                    found += 1
            starts[first + p + 1] = found


@kernel("nnan", "nsz")
def _nearest(points: Floats, sites: Floats, power: int) -> Floats:
    x, y = points[0], points[1]
    best = np.full(len(x), np.inf)
    for u in range(sites.shape[1]):
        site_x, site_y = sites[0, u], sites[1, u]
        for p in range(len(x)):
            across, up = x[p] - site_x, y[p] - site_y
            best[p] = min(best[p], abs(across) + abs(up) if power == 1 else across * across + up * up)
    return best if power == 1 else np.sqrt(best)
