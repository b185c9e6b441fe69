"""The streets that one kind of traveller can use, in metres, and where a place joins them."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from dpviz.arrays import Bools, Floats, Ints
from dpviz.geo.plane import Plane
from dpviz.geo.streets.nearest import Pieces, indexed, nearest
from dpviz.geo.streets.network import Network

LONGEST_LEG = 500.0  # metres from a place to its street
_AT_A_VERTEX = 0.2  # metres, so that a rounded coordinate does not land just inside a one-way street
_MAIN_SHARE, _APART = 0.1, 200.0


class Joined(NamedTuple):
    """Where each of some places meets the streets."""

    piece: Ints  # −1 if none is near
    along: Floats  # as a share of the piece
    leg: Floats

    @property
    def nbytes(self) -> int:
        return 3 * self.leg.nbytes


class Arcs(NamedTuple):
    """Those that leave each vertex, together."""

    starts: Ints
    heads: Ints
    lengths: Floats


class StreetGraph:
    def __init__(self, network: Network, travel: str, plane: Plane) -> None:
        self.key = network.sha256, travel, plane.lat, plane.lon
        self.credit = network.credit
        self.xy = plane.to_metres(network.lat, network.lon)
        ways = np.column_stack(network.ways[travel])
        used = ways.any(axis=1) & np.isfinite(self.xy[network.ends]).all(axis=(1, 2))
        ends, ways = network.ends[used], ways[used]
        metres = np.fmax(np.hypot(*(self.xy[ends[:, 1]] - self.xy[ends[:, 0]]).T), network.stated[used])
        # Pieces between the same two vertices become one, with the shortest way in each direction.
        turned = ends[:, :1] > ends[:, 1:]
        ends, ways = np.where(turned, ends[:, ::-1], ends), np.where(turned, ways[:, ::-1], ways)
        _, first, same = np.unique(ends @ [len(self.xy), 1], return_index=True, return_inverse=True)
        self.ends, self.lengths = ends[first], np.full((len(first), 2), np.inf)
        np.minimum.at(self.lengths, same, np.where(ways, metres[:, None], np.inf))
        self.reversed = self.lengths[:, ::-1].copy()
        self.forward, self.backward = self._arcs(self.lengths), self._arcs(self.reversed)
        self.open = np.flatnonzero(self._joinable(np.bincount(same, network.ground[used], len(first)) > 0))

    @property
    def nbytes(self) -> int:
        return 200 * len(self.ends)  # with the index

    @cached_property
    def junctions(self) -> Floats:
        meeting = np.bincount(self.ends[self.open].ravel(), minlength=len(self.xy))
        return self.xy[meeting > 2]

    def join(self, xy: Floats) -> Joined:
        """At the nearest point of a street. Each place is looked up alone."""
        piece, along, leg = np.full(len(xy), -1), np.zeros(len(xy)), np.full(len(xy), np.inf)
        found = nearest(self._index, np.ascontiguousarray(xy, np.float64), LONGEST_LEG)
        near = np.flatnonzero(found >= 0)
        piece[near] = self.open[found[near]]
        start, end = self.xy[self.ends[piece[near]].T]
        (x, y), (across, up) = (xy[near] - start).T, (end - start).T
        length = np.sqrt(across * across + up * up)
        share = np.clip((x * across + y * up) / (length * length), 0, 1)
        share = np.where(np.minimum(share, 1 - share) * length < _AT_A_VERTEX, np.round(share), share)
        x, y = x - share * across, y - share * up
        along[near], leg[near] = share, np.sqrt(x * x + y * y)
        return Joined(piece, along, leg)

    def point_of(self, joined: Joined) -> Floats:
        start, end = self.xy[self.ends[joined.piece].T]
        return start + joined.along[:, None] * (end - start)

    def meets(self, area: shapely.Geometry) -> bool:
        lines, (west, south, east, north) = self._index.lines.reshape(-1, 2, 2), area.bounds
        if shapely.intersects_xy(area, lines[:, 0]).any():
            return True
        apart = np.maximum(lines.min(axis=1) - (east, north), (west, south) - lines.max(axis=1)).max(axis=1)
        beside = shapely.STRtree(shapely.linestrings(lines[apart <= LONGEST_LEG]))
        return bool(len(beside.query(area, "dwithin", LONGEST_LEG)))

    @cached_property
    def _index(self) -> Pieces:
        return indexed(self.xy[self.ends[self.open]])

    def _arcs(self, lengths: Floats) -> Arcs:
        usable = np.isfinite(lengths).ravel()
        tails, heads = self.ends.ravel()[usable], self.ends[:, ::-1].ravel()[usable]
        order = np.argsort(tails, kind="stable")
        starts = np.append(0, np.bincount(tails, minlength=len(self.xy)).cumsum())
        return Arcs(starts, heads[order], lengths.ravel()[usable][order])

    def _joinable(self, ground: Bools) -> Bools:
        """A scrap of street that leads nowhere would strand whoever joined it. An island's own must stay."""
        starts, heads, _ = self.forward
        links = sparse.csr_array((np.ones(len(heads), bool), heads, starts), (len(self.xy),) * 2)
        count, part = connected_components(links, connection="strong")
        ours = part[self.ends[:, 0]]
        within = ground & (ours == part[self.ends[:, 1]])
        if not within.any():  # one-way streets with no way back
            return ground
        size = np.bincount(ours[within], self.lengths[within].min(axis=1), count)
        kept = size >= _MAIN_SHARE * size.max()
        others = np.flatnonzero((size > 0)[part] & ~kept[part])
        others = others[KDTree(self.xy[kept[part]], balanced_tree=False).query(self.xy[others])[0] > _APART]
        long = self.ends[
            within & kept[ours] & (self.lengths.min(axis=1) > _APART)
        ]  # whose middles are nearer
        beside = shapely.STRtree(shapely.linestrings(self.xy[long])).query(
            shapely.points(self.xy[others]), "dwithin", _APART
        )
        others = np.delete(others, beside[0])
        while len(others):
            kept[island := part[others[size[part[others]].argmax()]]] = True
            others = others[KDTree(self.xy[part == island]).query(self.xy[others])[0] > _APART]
        return within & kept[ours]
