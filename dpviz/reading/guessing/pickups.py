"""Files of pickups to explore: opened with guesses, then counted and kept as they are read."""

from collections.abc import Iterator, Sequence

import numpy as np

from dpviz import limits
from dpviz.errors import InputError, LimitError
from dpviz.geo.lattice import Batch
from dpviz.jobs.job import Progress
from dpviz.reading.guessing.counts import likely_counts, with_decimal
from dpviz.reading.guessing.files import Guesser, is_empty, sample_of
from dpviz.reading.guessing.place import guess_place
from dpviz.reading.guessing.sites import require_best_key
from dpviz.reading.guessing.summary import Summary, Tally, nothing_valid
from dpviz.reading.guessing.times import guess_times
from dpviz.reading.options import UNSTATED, ReadOptions
from dpviz.reading.sources import Source
from dpviz.reading.stated.discretion import require_no_zone, without_cells
from dpviz.reading.stated.pickups import StatedPickups, gathered, with_whose
from dpviz.reading.stated.rows import RowReader, Rows
from dpviz.reading.stated.times import named_times
from dpviz.reading.table import listed
from dpviz.reading.when import ALWAYS, TimeFilter
from dpviz.reading.zones import Zones

KEPT_BYTES = 96 * 2**20  # six million pickups without persons


class Pickups(StatedPickups):
    def __init__(self, readers: Sequence[RowReader], stated: ReadOptions, notes: Sequence[str]) -> None:
        super().__init__(readers, stated, without_cells)
        more = len(self.parts) - 3
        self.name = ", ".join(self.parts) if more < 2 else f"{', '.join(self.parts[:3])} and {more} more"
        self.columns = readers[0].table.columns
        self.time_columns = tuple(named_times(readers[0].table))  # that a time filter would choose from
        self.likely_counts = tuple(likely_counts(readers[0].table, readers[0].options))
        self.notes = tuple(
            dict.fromkeys([*notes, *_about_counts(self.likely_counts)])
        )  # a full pass adds some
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
        else:
            size, kept = 0, list[Batch]()
            for batch in gathered(self._rows(tally := Tally(), report)):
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
        if not (summary := self.summary()).valid:
            raise InputError(nothing_valid(self.name, "pickup", summary.dropped))

    def _rows(self, tally: Tally, report: Progress) -> Iterator[Rows]:
        long = spanning = 0
        for chunk, rows in self.chunks():
            tally.add(rows)
            if tally.rows > limits.ROWS:
                raise LimitError(f"{self.name} has over {limits.ROWS:,} rows, the limit. Use fewer.")
            long += 0 if chunk.long is None else int(np.count_nonzero(chunk.long & rows.kept))
            spanning += chunk.spanning
            report(chunk.done)
            yield rows
        self.notes = tuple(dict.fromkeys([*self.notes, *_warnings(long, spanning)]))


def open_pickups(
    sources: Source | Sequence[Source],
    options: ReadOptions = UNSTATED,
    *,
    zones: Zones | None = None,
    when: TimeFilter = ALWAYS,
) -> Pickups:
    """Guess what `options` leave open, or raise AmbiguityError with the question to ask."""
    opened = [(table, is_empty(table)) for table in Guesser().tables(sources, options)]
    if not (tables := [table for table, empty in opened if not empty]):
        raise InputError(nothing_valid(opened[0][0].name, "pickup", {}))
    for table in tables:
        require_no_zone(table, zones)
    settled = [with_whose(table, guess_place(table, zones=zones is not None)) for table in tables]
    settled = list(map(with_decimal, tables, settled))
    if when.active:
        settled = guess_times(tables, settled, when)
    notes = [f"{table.name} has no rows." for table, empty in opened if empty]
    notes += [note for table in tables for note in table.notes]
    if zones and any(one.zone for one in settled):
        for table, one in zip(tables, settled, strict=True):
            if one.zone:
                require_best_key(zones, sample_of(table, one.zone))
        key = f", by its column {zones.origin.key!r}" if zones.origin else ""
        notes.append(f"Each pickup was placed at the centre of its zone in {zones.name}{key}.")
    elif zones:
        notes.append(
            f"The pickups have coordinates, so {zones.name} was not used. To use it, name the zone column."
        )
    readers = [RowReader(table, one, zones, when) for table, one in zip(tables, settled, strict=True)]
    return Pickups(readers, options, notes)


def _about_counts(likely: Sequence[str]) -> Iterator[str]:
    if likely:
        yield (
            f"{listed(likely, 3)} {'looks like a count' if len(likely) == 1 else 'look like counts'}, but "
            "each row was read as one pickup. If a row stands for several, name its column with --count."
        )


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
