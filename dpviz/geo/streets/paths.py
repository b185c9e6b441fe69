"""Shortest paths from sites to places, which both join the streets partway along a piece.

SciPy's Dijkstra fills a row as long as the whole network for each site, however short the reach, and holds
the GIL. This one touches only what it reaches.
"""

import heapq
from typing import Any, NamedTuple

import numpy as np

from dpviz.arrays import Floats, Ints
from dpviz.compiled import kernel
from dpviz.geo.streets.graph import Arcs, Joined


class Outward(NamedTuple):
    """The streets as they lead away from a site. For trips towards it, every way is reversed."""

    arcs: Arcs
    ends: Ints
    lengths: Floats  # of each piece: from its first end, and from its second


class Exits(NamedTuple):
    """The places that each vertex leads to directly, and those on each piece."""

    starts: Ints
    places: Ints
    lengths: Floats
    piece_starts: Ints
    on_piece: Ints
    joined: Joined

    @property
    def nbytes(self) -> int:
        return self.starts.nbytes + self.piece_starts.nbytes + 4 * self.places.nbytes


def exits_of(streets: Outward, joined: Joined) -> Exits:
    near = np.flatnonzero(joined.piece >= 0)
    piece, along = joined.piece[near], joined.along[near]
    shares = np.column_stack([along, 1 - along])
    lengths = shares * np.where(shares > 0, streets.lengths[piece], 0) + joined.leg[near, None]
    vertices, usable = streets.ends[piece], np.isfinite(lengths)
    starts, order = _grouped(vertices[usable], len(streets.arcs.starts) - 1)
    piece_starts, by_piece = _grouped(piece, len(streets.ends))
    places = np.column_stack([near, near])[usable]
    return Exits(starts, places[order], lengths[usable][order], piece_starts, near[by_piece], joined)


def _grouped(keys: Ints, count: int) -> tuple[Ints, Ints]:
    return np.append(0, np.bincount(keys, minlength=count).cumsum()), np.argsort(keys, kind="stable")


@kernel()
def from_all(streets: Outward, exits: Exits, sites: Joined, limit: float) -> tuple[Floats, Ints]:
    """Each place's distance from the nearest site, and that site. Beyond `limit`, infinity and −1."""
    away, owner = np.full(len(exits.joined.leg), np.inf), np.full(len(exits.joined.leg), -1)
    _spread(streets, exits, sites, 0, len(sites.leg), limit, np.full(len(exits.starts), np.inf), away, owner)
    return away, owner


@kernel()
def from_each(streets: Outward, exits: Exits, sites: Joined, limit: float) -> tuple[Floats, Ints, Ints]:
    """The distances within `limit` and their places, site by site, and where each site's start."""
    away, owner = np.full(len(exits.joined.leg), np.inf), np.full(len(exits.joined.leg), -1)
    reached, starts = np.full(len(exits.starts), np.inf), np.zeros(len(sites.leg) + 1, np.int64)
    lengths, places = np.empty(1024), np.empty(1024, np.int32)
    for site in range(len(sites.leg)):
        found = _spread(streets, exits, sites, site, site + 1, limit, reached, away, owner)
        starts[site + 1] = starts[site] + len(found)
        while starts[site + 1] > len(places):
            lengths, places = np.concatenate((lengths, lengths)), np.concatenate((places, places))
        for k, place in enumerate(found):
            lengths[starts[site] + k], places[starts[site] + k], away[place] = away[place], place, np.inf
    return lengths[: starts[-1]], places[: starts[-1]], starts


@kernel()
def _spread(
    streets: Outward,
    exits: Exits,
    sites: Joined,
    first: int,
    last: int,
    limit: float,
    reached: Floats,
    away: Floats,
    owner: Ints,
) -> Any:
    """Dijkstra from these sites at once. Returns the places found, and leaves `reached` as it was."""
    # Each list starts with an entry that only tells Numba its type.
    heap, touched, found = [(0.0, 0, 0)][:0], [0][:0], [0][:0]

    def visit(vertex: Any, length: Any, site: Any) -> None:
        if length <= limit and length < reached[vertex]:
            if reached[vertex] == np.inf:
                touched.append(vertex)
            reached[vertex] = length
            heapq.heappush(heap, (length, vertex, site))

    def arrive(place: Any, length: Any, site: Any) -> None:
        if length <= limit and length < away[place]:
            if away[place] == np.inf:
                found.append(place)
            away[place], owner[place] = length, site

    for site in range(first, last):
        piece, along, leg = sites.piece[site], sites.along[site], sites.leg[site]
        if piece >= 0:
            visit(streets.ends[piece, 0], leg + _partway(streets.lengths, piece, -along), site)
            visit(streets.ends[piece, 1], leg + _partway(streets.lengths, piece, 1 - along), site)
            for place in exits.on_piece[exits.piece_starts[piece] : exits.piece_starts[piece + 1]]:
                between = _partway(streets.lengths, piece, exits.joined.along[place] - along)
                arrive(place, leg + between + exits.joined.leg[place], site)
    starts, heads, lengths = streets.arcs
    while heap:
        length, vertex, site = heapq.heappop(heap)
        if length == reached[vertex]:
            for k in range(exits.starts[vertex], exits.starts[vertex + 1]):
                arrive(exits.places[k], length + exits.lengths[k], site)
            for k in range(starts[vertex], starts[vertex + 1]):
                visit(heads[k], length + lengths[k], site)
    for vertex in touched:
        reached[vertex] = np.inf
    return found


@kernel()
def _partway(lengths: Floats, piece: int, share: float) -> Any:
    """A negative share goes back towards the piece's first end."""
    return 0.0 if share == 0 else abs(share) * lengths[piece, int(share < 0)]
