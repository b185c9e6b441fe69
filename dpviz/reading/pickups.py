"""Files of pickups, opened quickly and then streamed."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import nullcontext
from dataclasses import fields, replace

import numpy as np
import pyarrow as pa

from dpviz import limits
from dpviz.errors import AmbiguityError, InputError, LimitError
from dpviz.geo.lattice import Batch
from dpviz.reading import discretion
from dpviz.reading.formats.detection import open_tables
from dpviz.reading.options import COLUMN_OPTIONS, UNSTATED, ReadOptions, position
from dpviz.reading.rows import RowReader, Rows
from dpviz.reading.settle_crs import settle_crs
from dpviz.reading.settle_place import settle_place
from dpviz.reading.settle_time import named_times, settle_time
from dpviz.reading.sources import Source
from dpviz.reading.summary import Summary, Tally, nothing_valid
from dpviz.reading.table import CHUNK_ROWS, Table
from dpviz.reading.when import ALWAYS, TimeFilter
from dpviz.reading.zones import Zones

KEPT_BYTES = 96 * 2**20  # six million pickups without persons
Progress = Callable[[float], None]

# Files that leave one of these unsettled are not affected by another file's value for it.
_SHARED = ("encoding", "delimiter", "header_row", "decimal")


class Pickups:
    """Opened files of pickups. Each pass has its own streams, so threads may share one of these."""

    def __init__(
        self, readers: Sequence[RowReader], stated: ReadOptions, notes: Sequence[str], infer: bool
    ) -> None:
        names = [reader.table.name for reader in readers]
        self.name = (
            ", ".join(names) if len(names) < 5 else f"{', '.join(names[:3])} and {len(names) - 3} more"
        )
        self.parts = tuple(names)  # the files, or the members of an archive
        discreet = discretion.without_cells if infer else discretion.repeatable
        settled = [discreet(reader.table, reader.options) for reader in readers]
        self.options = _agreed(settled, stated)
        # The same with names in place of positions, where a header plainly has them.
        named = all(discretion.is_plain(reader.table) for reader in readers)
        self.settled = _agreed(settled, UNSTATED) if named else self.options
        self.by_zone = any(reader.options.zone for reader in readers)
        self.person_columns = {r.options.person for r in readers if r.options.person}
        self.float_person = any(
            pa.types.is_floating(r.table.types.get(r.options.person or "", pa.string())) for r in readers
        )
        self.columns = readers[0].table.columns
        self.time_columns = tuple(named_times(readers[0].table))  # that a time filter would choose from
        self.notes = tuple(dict.fromkeys(notes))  # a full pass may add some
        self._readers, self._infer = readers, infer
        self._kept: list[Batch] | None = None
        self._summary: Summary | None = None

    @property
    def nbytes(self) -> int:
        """The memory taken by the batches kept from a full pass."""
        return sum(batch.nbytes for batch in self._kept or ())

    def batches(self, progress: Progress | None = None) -> Iterator[Batch]:
        report = progress or (lambda done: None)
        if self._kept is not None:
            yield from self._kept
            report(1.0)
            return
        tally, size = Tally(), 0
        kept: list[Batch] = []
        for batch in _gathered(self._rows(tally, report)):
            size += batch.nbytes
            kept = [*kept, batch] if size <= KEPT_BYTES else []
            yield batch
        self._summary = tally.summary()
        self._kept = kept if size <= KEPT_BYTES else None
        report(1.0)

    def summary(self, progress: Progress | None = None) -> Summary:
        if self._summary is None:
            for _ in self.batches(progress):
                pass
        assert self._summary is not None
        return self._summary

    def require_valid(self) -> None:
        """Refuse files without one valid pickup. A release must not learn even that, so it never is."""
        if self._infer and not (summary := self.summary()).valid:
            raise InputError(nothing_valid(self.name, "pickup", summary.dropped))

    def _rows(self, tally: Tally, report: Progress) -> Iterator[Rows]:
        long = spanning = 0
        for number, reader in enumerate(self._readers):
            for chunk in reader.table.chunks(reader.columns):
                rows = reader.read(chunk)
                tally.add(rows)
                if self._infer and tally.rows > limits.ROWS:
                    raise LimitError(f"{self.name} has over {limits.ROWS:,} rows, the limit. Use fewer.")
                long += 0 if chunk.long is None else int(np.count_nonzero(chunk.long & rows.kept))
                spanning += chunk.spanning
                report((number + min(chunk.done, 1.0)) / len(self._readers))
                yield rows
        if self._infer:
            self.notes = tuple(dict.fromkeys([*self.notes, *_warnings(long, spanning)]))


class _NeedingHeader(ReadOptions):
    """Positions do not spare a release the header when the time's column is still to be found there."""

    @property
    def headless(self) -> bool:
        return False


def open_pickups(
    sources: Source | Sequence[Source],
    options: ReadOptions = UNSTATED,
    *,
    zones: Zones | None = None,
    when: TimeFilter = ALWAYS,
    infer: bool = True,
) -> Pickups:
    """Settle how to read the files, or raise AmbiguityError with the question to ask.

    `infer=False` is a release's reading. It uses the header, the file's schema and `options`, and nothing
    from the rows: no row can raise an error, or change how another is read.
    """
    given = list(sources) if isinstance(sources, list | tuple) else [sources]
    if not given:
        raise InputError("Give at least one file of pickups.")
    if not infer:
        discretion.require_names(options)
        if when.active and not options.time and options.header_row != 0:
            options = _NeedingHeader(**vars(options))
    tables = [table for source in given for table in open_tables(source, options, infer)]
    notes = []
    if infer:
        empty = [t for t in tables if not len(t.sample(t.columns[:1])[t.columns[0]])]
        if len(empty) == len(tables):
            raise InputError(nothing_valid(tables[0].name, "pickup", {}))
        notes += [f"{table.name} has no rows." for table in empty]
        tables = [table for table in tables if not any(table is other for other in empty)]
    settled = [_settle(table, zones is not None, infer) for table in tables]
    if when.active:
        settled = _settle_times(tables, settled, when, infer)
    notes += [note for table in tables for note in table.notes]
    if zones and any(one.zone for one in settled):
        notes.append(f"Each pickup was placed at the centre of its zone in {zones.name}.")
    elif zones:
        notes.append(
            f"The pickups have coordinates, so {zones.name} was not used. To use it, name the zone column."
        )
    return Pickups(
        [RowReader(t, one, zones, when) for t, one in zip(tables, settled, strict=True)],
        options,
        notes,
        infer,
    )


def _settle(table: Table, zones: bool, infer: bool) -> ReadOptions:
    with nullcontext() if infer else discretion.discreet(table):
        options = settle_crs(table, settle_place(table, zones=zones, infer=infer), infer)
        return replace(options, person=options.person and table.column(options.person, "person"))


def _settle_times(
    tables: list[Table], settled: list[ReadOptions], when: TimeFilter, infer: bool
) -> list[ReadOptions]:
    """A file whose dates could go either way follows the other files, if they agree."""
    done, questions = {}, {}
    for number, table in enumerate(tables):
        try:
            with nullcontext() if infer else discretion.discreet(table):
                if not infer:
                    discretion.require_time(table)
                done[number] = settle_time(table, settled[number], when, infer)
        except AmbiguityError as question:
            if question.option != "date_order":
                raise
            questions[number] = question
    for number, asked in questions.items():
        shown = {options.date_order for options in done.values()} & set(asked.choices) - {"ymd"}
        if len(shown) != 1 or not infer:
            raise asked
        done[number] = settle_time(
            tables[number], replace(settled[number], date_order=shown.pop()), when, infer
        )
    return [done[number] for number in range(len(tables))]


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
    for name in COLUMN_OPTIONS:  # what stands at a position may be somebody's cell, so it never replaces one
        if any(position(part.strip()) for part in (getattr(stated, name) or "").split("+")):
            agreed[name] = getattr(stated, name)
    return ReadOptions(**agreed)


def _gathered(parts: Iterator[Rows]) -> Iterator[Batch]:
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
    return Batch(lat, lon, None if parts[0].person is None else pa.concat_arrays([r.person for r in parts]))


def _warnings(long: int, spanning: int) -> Iterator[str]:
    if long:
        yield (
            f"Rows with more cells than the header: {long:,}. Their cells were counted from the left, "
            "so check that the points are where you expect."
        )
    if spanning:
        yield (
            f"Rows with a line break inside quotes: {spanning:,}. A release reads each line alone, so it "
            "could drop such a row, or take a line of its text for another pickup. Before a release, "
            "remove that column or save the file as Parquet."
        )
