"""Files of pickups, opened from their headers and then streamed."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import fields, replace

import numpy as np
import pyarrow as pa

from dpviz.errors import InputError
from dpviz.geo.lattice import Batch
from dpviz.reading.formats.detection import Opener
from dpviz.reading.options import COLUMN_OPTIONS, UNSTATED, ReadOptions, position
from dpviz.reading.sources import Source
from dpviz.reading.stated import discretion
from dpviz.reading.stated.place import settle_place
from dpviz.reading.stated.rows import RowReader, Rows
from dpviz.reading.stated.times import settle_time
from dpviz.reading.table import CHUNK_ROWS, Chunk, Table
from dpviz.reading.when import ALWAYS, TimeFilter
from dpviz.reading.zones import Zones

# Files that leave one of these unsettled are not affected by another file's value for it.
_SHARED = ("encoding", "delimiter", "header_row", "decimal")


class StatedPickups:
    """Files of pickups, with options settled. Each pass has its own streams, so threads may share one."""

    def __init__(
        self,
        readers: Sequence[RowReader],
        stated: ReadOptions,
        discreet: Callable[[Table, ReadOptions], ReadOptions] = discretion.repeatable,
    ) -> None:
        self.parts = tuple(
            dict.fromkeys(reader.table.name for reader in readers)
        )  # the files, or the members of an archive
        settled = [discreet(reader.table, reader.options) for reader in readers]
        self.options = _agreed(settled, stated)
        # The same with names in place of positions, where a header plainly has them.
        named = all(discretion.is_plain(reader.table) for reader in readers)
        self.settled = _agreed(settled, UNSTATED) if named else self.options
        self.by_zone = any(reader.options.zone for reader in readers)
        self.telling_columns = {
            column: what
            for what in ("count", "person")
            for r in readers
            if (column := getattr(r.options, what))
        }
        self.float_person = any(
            pa.types.is_floating(r.table.type_of(r.options.person or "")) for r in readers
        )
        self.readers = readers

    def batches(self) -> Iterator[Batch]:
        return gathered(rows for _, rows in self.chunks())

    def chunks(self) -> Iterator[tuple[Chunk, Rows]]:
        """Each chunk, whose `done` is its share of all the files, and the pickups in it."""
        for number, reader in enumerate(self.readers):
            for chunk in reader.table.chunks(reader.columns):
                done = (number + min(chunk.done, 1.0)) / len(self.readers)
                yield replace(chunk, done=done), reader.read(chunk)


class _NeedingHeader(ReadOptions):
    """Positions do not spare a release the header when the time's column is still to be found there."""

    @property
    def headless(self) -> bool:
        return False


def open_stated(
    sources: Source | Sequence[Source],
    options: ReadOptions = UNSTATED,
    *,
    zones: Zones | None = None,
    when: TimeFilter = ALWAYS,
) -> StatedPickups:
    """Settle how to read the files, or raise AmbiguityError with the question to ask.

    It uses the header, the file's schema and `options`, and nothing from the rows: no row can raise an
    error, or change how another is read.
    """
    discretion.require_names(options)
    if when.active and not options.time and options.header_row != 0:
        options = _NeedingHeader(**vars(options))
    readers = []
    for table in Opener().tables(sources, options):
        discretion.require_no_zone(table, zones)
        with discretion.discreet(table):
            settled = with_whose(table, settle_place(table, zones=zones is not None))
            if when.active:
                discretion.require_time(table)
                settled = settle_time(table, settled)
        readers.append(RowReader(table, settled, zones, when))
    return StatedPickups(readers, options)


def with_whose(table: Table, options: ReadOptions) -> ReadOptions:
    """With the columns of persons and counts, which are never guessed, called by their names."""
    person, count = (
        given and table.column(given, name)
        for name, given in (("person", options.person), ("count", options.count))
    )
    if count and count in (person, options.lat, options.lon, options.point, options.zone):
        raise InputError("The count needs a column of its own. Name the one with the number of pickups.")
    return replace(options, person=person, count=count)


def _agreed(settled: list[ReadOptions], stated: ReadOptions) -> ReadOptions:
    """What holds for every file. Where they differ, what was stated stands, or else each file's header."""
    agreed = {}
    for option in fields(ReadOptions):
        values = {getattr(options, option.name) for options in settled}
        if option.name in _SHARED:
            values -= {None}
        if option.name == "date_order" and len(values) > 1:
            values -= {"ymd"}  # a year that comes first is read under any order
        agreed[option.name] = values.pop() if len(values) == 1 else getattr(stated, option.name)
    for name in (*COLUMN_OPTIONS, "sheet"):  # what stands at a position may be somebody's, so it stays one
        if any(position(part.strip()) for part in (getattr(stated, name) or "").split("+")):
            agreed[name] = getattr(stated, name)
    return ReadOptions(**agreed)


def gathered(parts: Iterable[Rows]) -> Iterator[Batch]:
    waiting: list[Rows] = []
    size = 0
    for rows in parts:
        if len(rows.lat):
            waiting.append(rows)
            size += len(rows.lat)
        if size >= CHUNK_ROWS:
            yield _batch(waiting)
            waiting, size = [], 0
    if waiting:
        yield _batch(waiting)


def _batch(parts: list[Rows]) -> Batch:
    lat, lon = np.concatenate([rows.lat for rows in parts]), np.concatenate([rows.lon for rows in parts])
    lat.flags.writeable = lon.flags.writeable = False
    people, counts = [rows.person for rows in parts], [rows.count for rows in parts if rows.count is not None]
    return Batch(
        lat,
        lon,
        None if people[0] is None else pa.concat_arrays(people),
        np.concatenate(counts) if counts else None,
    )
