"""A street network as its file gives it: straight pieces between vertices."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from dpviz.arrays import Bools, Floats, Ints
from dpviz.geo.streets.travel import TRAVELS, Tags, at_ground_level

_PER_DEGREE = 10**7  # as OpenStreetMap stores them


@dataclass(frozen=True, eq=False)
class Lines:
    """Streets as a reader finds them, in WGS84 degrees."""

    lon: Floats
    lat: Floats
    line: Ints  # that each point is on; a line's points come together and in order
    tags: Tags
    stated: Floats | None = None  # the metres of a line that is only sketched by its ends, or else NaN
    credit: str = ""


@dataclass(frozen=True, eq=False)
class Network:
    sha256: str
    credit: str
    lon: Floats
    lat: Floats
    ends: Ints  # pieces × their two vertices
    ways: dict[str, tuple[Bools, Bools]]  # for each travel: whether a piece can be used forwards, and back
    ground: Bools
    stated: Floats

    @property
    def nbytes(self) -> int:
        return 2 * (self.lon.nbytes + self.ends.nbytes)


def network_of(lines: Lines, sha256: str) -> Network:
    """Lines meet where they share a point, and not where they merely cross."""
    east, north = (np.round(degrees * _PER_DEGREE).astype(np.int64) for degrees in (lines.lon, lines.lat))
    vertex, places = pd.factorize((east + 2**31) * 2**31 + north + 2**30)
    piece = np.flatnonzero((np.diff(lines.line) == 0) & (np.diff(vertex) != 0))
    line = lines.line[piece]
    ways = {name: travel.ways(lines.tags) for name, travel in TRAVELS.items()}
    return Network(
        sha256,
        lines.credit,
        (places // 2**31 - 2**31) / _PER_DEGREE,
        (places % 2**31 - 2**30) / _PER_DEGREE,
        np.column_stack([vertex[piece], vertex[piece + 1]]),
        {name: (forward[line], backward[line]) for name, (forward, backward) in ways.items()},
        at_ground_level(lines.tags)[line],
        np.full(len(line), np.nan) if lines.stated is None else lines.stated[line],
    )
