"""The straight leg to the street, the shortest path, and the straight leg to the site."""

import hashlib
import math
from collections.abc import Hashable
from dataclasses import dataclass, field

import numpy as np
from scipy import sparse

from dpviz.arrays import Bools, Floats, Ints
from dpviz.geo.distances import DISTANCES
from dpviz.geo.streets import paths
from dpviz.geo.streets.graph import Joined, StreetGraph
from dpviz.jobs.cache import GRIDS

# Repeated runs choose among the same sites, so while they are few, each one's distances are kept.
_FEW_SITES, _FEW_PLACES = 30, 100_000


@dataclass(frozen=True)
class AlongStreets:
    graph: StreetGraph = field(compare=False, repr=False)
    key: Hashable  # of the graph
    phrase: str
    towards: bool  # whether trips go to the site

    def within(self, xy: Floats, sites: Floats, radius: float) -> sparse.csr_array:
        by_site = paths.from_each(
            self._outward, self._exits(xy, _digest(xy)), self._joined(sites), float(radius)
        )
        return sparse.csc_array(by_site, shape=(len(xy), len(sites))).tocsr()

    def nearest(self, xy: Floats, sites: Floats) -> Floats:
        if not 0 < len(sites) <= _FEW_SITES or len(xy) > _FEW_PLACES:
            return self._from_all(xy, sites, np.inf)[0]
        return self._columns(xy, sites).min(axis=0).astype(np.float64)

    def closest(self, xy: Floats, sites: Floats, radius: float) -> Ints:
        return self._from_all(xy, sites, radius)[1]

    def stranded(self, xy: Floats) -> Bools:
        return self._joined(xy).piece < 0

    def longest(self, corners: Floats) -> float:
        """As on a grid of streets, since one remote dead end should not set the reach."""
        return math.sqrt(2) * DISTANCES["l2"].longest(corners)

    @property
    def _outward(self) -> paths.Outward:
        graph = self.graph
        if self.towards:
            return paths.Outward(graph.backward, graph.ends, graph.reversed)
        return paths.Outward(graph.forward, graph.ends, graph.lengths)

    def _joined(self, xy: Floats) -> Joined:
        return GRIDS.get((self.key, _digest(xy)), lambda: self.graph.join(xy))

    def _exits(self, xy: Floats, digest: bytes) -> paths.Exits:
        return GRIDS.get((self, digest), lambda: paths.exits_of(self._outward, self._joined(xy)))

    def _from_all(self, xy: Floats, sites: Floats, limit: float) -> tuple[Floats, Ints]:
        return paths.from_all(
            self._outward, self._exits(xy, _digest(xy)), self.graph.join(sites), float(limit)
        )

    def _columns(self, xy: Floats, sites: Floats) -> Floats:
        digest = _digest(xy)

        def column(site: Floats) -> Floats:
            return GRIDS.get(
                (self, digest, site.tobytes()),
                lambda: self._from_all(xy, site[None], np.inf)[0].astype(np.float32),
            )

        return np.array([column(site) for site in sites])


def _digest(xy: Floats) -> bytes:
    return hashlib.sha256(np.ascontiguousarray(xy.T, np.float64).data).digest()
