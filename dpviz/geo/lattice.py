"""Merge the pickups of a region onto a lattice as they stream past.

The lattice is fixed by the region and the pitch, so where a pickup lands never depends on another.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from scipy import sparse

from dpviz import limits
from dpviz.arrays import Floats
from dpviz.geo.region import Region

_ROWS_BETWEEN_MERGES = 2_000_000


@dataclass(frozen=True, eq=False)
class Batch:
    """Valid pickups that pass the filter, in WGS84 degrees. The arrays are read-only."""

    lat: np.ndarray
    lon: np.ndarray
    person: pa.Array | None = None
    count: np.ndarray | None = None  # the pickups that each stands for, if not one

    @property
    def nbytes(self) -> int:
        return sum(part.nbytes for part in (self.lat, self.lon, self.person, self.count) if part is not None)


@dataclass(frozen=True, eq=False)
class Demand:
    """The distinct places of the pickups in a region. Unless `estimated`, it is raw data and not private."""

    xy: Floats  # in the region's plane
    counts: np.ndarray  # pickups at each place
    visits: sparse.csr_array | None  # the same as people × places, given a person column
    estimated: bool = False  # from a private map, so that the counts are fractions

    @property
    def pickups(self) -> int:
        return round(float(self.counts.sum()))

    @property
    def nbytes(self) -> int:
        return self.xy.nbytes + self.counts.nbytes + (0 if self.visits is None else 16 * self.visits.nnz)


def merge_pickups(
    batches: Iterable[Batch], region: Region, pitch: float, *, by_person: bool, limited: bool = True
) -> Demand:
    """Snap to multiples of `pitch` metres, or not at all if it is 0, and count equal places.

    A release is not `limited`, since a refusal for size would depend on the rows.
    """
    # Lattice points are counted as whole numbers, since Arrow's hash is very slow on round floats.
    axis = pa.int64() if pitch else pa.float64()
    types = {"x": axis, "y": axis, **({"person": pa.large_string()} if by_person else {})}
    keys = list(types)
    schema = pa.schema({**types, "count": pa.int64()})
    merged, waiting = schema.empty_table(), []
    for batch in batches:
        inside = region.contains(batch.lat, batch.lon)
        xy = region.plane.to_metres(batch.lat[inside], batch.lon[inside])
        xy = np.round(xy / pitch).astype(np.int64) if pitch else xy + 0.0  # adding 0 turns −0 into 0
        people = [pc.filter(batch.person, inside).cast(pa.large_string())] if by_person else []
        count = np.ones(len(xy), np.int64) if batch.count is None else batch.count[inside]
        waiting.append(pa.table([xy[:, 0], xy[:, 1], *people, count], schema=schema))
        if sum(map(len, waiting)) > max(_ROWS_BETWEEN_MERGES, len(merged)):
            if limited:
                fix = "Use a coarser snap, a smaller region or a time filter."
                limits.require_memory(6 * merged.nbytes, "Merging the distinct places", fix)
            merged, waiting = _counted([merged, *waiting], keys), []
    merged = _counted([merged, *waiting], keys).sort_by([(key, "ascending") for key in keys])

    xy, counts = np.column_stack([merged["x"], merged["y"]]) * float(pitch or 1), merged["count"].to_numpy()
    if not by_person:
        return Demand(np.asfortranarray(xy), counts, None)
    new_place = (np.diff(xy, axis=0, prepend=np.nan) != 0).any(axis=1)
    people = merged["person"].combine_chunks().dictionary_encode()
    entries = counts, (people.indices.to_numpy(), np.cumsum(new_place) - 1)
    visits = sparse.csr_array(entries, shape=(len(people.dictionary), int(new_place.sum())))
    return Demand(np.asfortranarray(xy[new_place]), visits.sum(axis=0), visits)


def _counted(tables: list[pa.Table], keys: list[str]) -> pa.Table:
    sums = pa.concat_tables(tables).group_by(keys, use_threads=False).aggregate([("count", "sum")])
    return sums.select([*keys, "count_sum"]).rename_columns([*keys, "count"])
