"""A chunk of cells as points, under settled options. Exploring and a release share this code.

Whether a row is kept, and where it is placed, depends on that row alone.
"""

from collections import Counter
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dpviz.reading import names
from dpviz.reading.cells.companions import companions, read_degrees
from dpviz.reading.cells.coordinates import is_missing, read_coordinates
from dpviz.reading.cells.counts import read_counts
from dpviz.reading.cells.crs import is_projected, to_degrees
from dpviz.reading.cells.grids import cell_centres
from dpviz.reading.cells.points import read_points
from dpviz.reading.cells.text import as_ids, mask
from dpviz.reading.cells.times import Times
from dpviz.reading.options import ReadOptions
from dpviz.reading.stated.place import crs_of
from dpviz.reading.stated.times import is_utc, joined, time_columns
from dpviz.reading.table import Chunk, Table
from dpviz.reading.when import ALWAYS, TimeFilter
from dpviz.reading.zones import Zones

MISSING = "missing coordinates"
GARBLED = "garbled coordinates"
ZERO = "zero coordinates"
OUT_OF_RANGE = "coordinates out of range"
SHIFTED = "more cells than the header"
NO_ZONE = "missing zone"
UNKNOWN_ZONE = "zone not in the zones file"
NO_PERSON = "missing person"
NO_COUNT = "missing or unreadable count"
NOBODY = "count of zero or less"
NO_TIME = "missing or unreadable time"
FILTERED = "outside the time filter"


@dataclass(frozen=True)
class Rows:
    lat: np.ndarray
    lon: np.ndarray
    person: pa.Array | None
    kept: np.ndarray  # for each row of the chunk
    dropped: Counter[str]
    count: np.ndarray | None = None
    seconds: np.ndarray | None = None  # of local time since 1970, under a time filter


def place_columns(table: Table, options: ReadOptions) -> list[str]:
    pair = [name for name in (options.lat, options.lon) if name]
    more = [part for name in pair for part in companions(table, name).values()]
    return list(dict.fromkeys(filter(None, [*pair, *more, options.point, options.zone])))


def raw_points(
    table: Table, cells: dict[str, pa.Array], options: ReadOptions, projected: bool
) -> tuple[np.ndarray, ...]:
    """x and y in the file's own coordinate system."""
    if options.point and (grid := names.grid_of(options.point)):
        return tuple(cell_centres(cells[options.point], grid))
    if options.point:
        return tuple(read_points(cells[options.point], options.order, projected=projected))
    axes = (options.lon or "", "EW"), (options.lat or "", "NS")
    if projected:
        return tuple(read_coordinates(cells[n], "", projected=True, decimal=options.decimal) for n, _ in axes)
    return tuple(read_degrees(table, cells, name, letters) for name, letters in axes)


class RowReader:
    def __init__(
        self, table: Table, options: ReadOptions, zones: Zones | None = None, when: TimeFilter = ALWAYS
    ) -> None:
        self.table, self.options, self._zones, self._when = table, options, zones, when
        self._crs = crs_of(table, options, options.point)
        self._time = time_columns(table, options.time) if options.time and when.active else []
        whose = [name for name in (options.person, options.count) if name]
        self.columns = list(dict.fromkeys(place_columns(table, options) + whose + self._time))
        # An unquoted delimiter in an earlier cell would make a piece of that cell the person or the count.
        # In degrees, one inside a coordinate shows by itself.
        safe = set() if is_projected(self._crs) else {options.lat, options.lon}
        self._may_shift = any(set(table.columns[: table.columns.index(name)]) - safe for name in whose)

    @np.errstate(all="ignore")  # even a warning would tell of a row
    def read(self, chunk: Chunk) -> Rows:
        options, cells = self.options, chunk.cells
        kept = np.ones(len(cells[self.columns[0]]), bool)
        dropped: Counter[str] = Counter()

        def drop(reason: str, rows: np.ndarray) -> None:
            if count := int(np.count_nonzero(rows & kept)):
                dropped[reason] += count
                kept[rows] = False

        if options.zone and self._zones:
            lon, lat = self._zones.locate(cells[options.zone])
            drop(NO_ZONE, self._missing(cells, np.isnan(lat)))
            drop(UNKNOWN_ZONE, np.isnan(lat))
        else:
            x, y = raw_points(self.table, cells, options, is_projected(self._crs))
            unread = np.isnan(x) | np.isnan(y)
            drop(MISSING, self._missing(cells, unread))
            drop(GARBLED, unread)
            drop(ZERO, (x == 0) & (y == 0))
            if chunk.long is not None and chunk.long.any() and not is_projected(self._crs):
                # A whole number of degrees in such a row is most likely a piece of some other cell.
                drop(SHIFTED, chunk.long & ((x == np.round(x)) | (y == np.round(y))))
            lon, lat = to_degrees(self._crs, x, y)
            drop(OUT_OF_RANGE, ~((abs(lat) <= 90) & (abs(lon) <= 180)))
        if chunk.long is not None and self._may_shift:
            drop(SHIFTED, chunk.long)
        person = as_ids(cells[options.person]) if options.person else None
        if person is not None:
            drop(NO_PERSON, mask(pc.equal(person, "")))
        count = read_counts(cells[options.count], options.decimal) if options.count else None
        if count is not None:
            drop(NO_COUNT, np.isnan(count))
            drop(NOBODY, count == 0)
        seconds = None
        if self._time:
            times = Times(joined({name: cells[name] for name in self._time}), options.date_order)
            seconds = times.local(options.time_zone, utc=is_utc(self._time))
            if not self._when.hours:  # a bare date stays on its own day, whenever days start
                seconds = seconds + times.date_only * 3600 * self._when.day_starts
            drop(NO_TIME, np.isnan(seconds))
            drop(FILTERED, ~self._when.passes(seconds))
        if dropped:
            lat, lon, person = lat[kept], lon[kept], None if person is None else person.filter(kept)
        return Rows(
            lat,
            lon,
            person,
            kept,
            dropped,
            None if count is None else count[kept].astype(np.int64),
            None if seconds is None else seconds[kept],
        )

    def _missing(self, cells: dict[str, pa.Array], unread: np.ndarray) -> np.ndarray:
        missing = np.zeros(len(unread), bool)
        if unread.any():
            for name in place_columns(self.table, self.options):
                missing[unread] |= is_missing(cells[name].filter(unread))
        return missing
