"""Which column holds the time, in which date order and time zone, going by its cells."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa

from dpviz.errors import AmbiguityError, InputError
from dpviz.reading import names
from dpviz.reading.cells.coordinates import read_numbers
from dpviz.reading.cells.text import as_text, matches
from dpviz.reading.cells.times import Times
from dpviz.reading.guessing.files import sample, sample_of
from dpviz.reading.options import DATE_ORDERS, ReadOptions
from dpviz.reading.stated import times as stated
from dpviz.reading.stated.times import joined, time_columns, which_order
from dpviz.reading.table import Table
from dpviz.reading.when import TimeFilter

_SCANNED_ROWS = 5_000_000  # in search of a day past the 12th
_TRIED_ROWS = 500  # of each chunk


def guess_times(tables: list[Table], settled: list[ReadOptions], when: TimeFilter) -> list[ReadOptions]:
    """A file whose dates could go either way follows the other files, if they agree."""
    done, questions = {}, {}
    for number, table in enumerate(tables):
        try:
            done[number] = _guess_time(table, settled[number], when)
        except AmbiguityError as question:
            if question.option != "date_order":
                raise
            questions[number] = question
    for number, asked in questions.items():
        shown = {options.date_order for options in done.values()} & set(asked.choices) - {"ymd"}
        if len(shown) != 1:
            raise asked
        done[number] = _guess_time(tables[number], replace(settled[number], date_order=shown.pop()), when)
    return [done[number] for number in range(len(tables))]


def _guess_time(table: Table, options: ReadOptions, when: TimeFilter) -> ReadOptions:
    columns = time_columns(table, options.time or stated.only_time(table, _find(table, when)))
    where = stated.described(table, columns)
    order = options.date_order or _date_order(table, columns, where)
    times = Times(_sampled(table, columns), order)
    _require_times(times, when, where)
    in_utc = stated.is_utc(columns) or ((times.ahead == 0).any() and not (abs(times.ahead) > 0).any())
    return stated.with_time(table, replace(options, date_order=order), columns, "are" if in_utc else None)


def _find(table: Table, when: TimeFilter) -> list[str]:
    """The name can mislead: "date" may hold the hour as well, and "time" a duration."""
    named = stated.named_times(table)
    parts = [part for time in named for part in (time.split("+") if "+" in time else [time])]
    found = [
        part
        for time in named
        for part in (
            [time]
            if _holds_times(table, time)
            else [p for p in parts if p in time and _holds_times(table, p)]
        )
    ]
    if all(names.has(time, names.AFTERWARDS) for time in found):
        written = [name for name in table.columns if _holds_times(table, name, True)]
        found = (
            names.nearest_pickup([name for name in written if not names.has(name, names.AFTERWARDS)]) or found
        )
    if when.hours:
        clocks = _clocks(table)
        timed = [time for time in found if _has_hours(table, time)]
        found = timed or [f"{day}+{clock}" for day in found if "+" not in day for clock in clocks] or found
    cells = {time: as_text(_sampled(table, time_columns(table, time))).to_pylist() for time in found}
    return [time for number, time in enumerate(cells) if cells[time] not in [*cells.values()][:number]]


def _clocks(table: Table) -> list[str]:
    """Columns that hold a time of day alone, whatever they are called."""
    columns = [name for name in table.columns if not names.has(name, names.AFTERWARDS | stated.NOT_MOMENTS)]
    cells = sample(table, columns) if columns else {}
    found = [
        name for name in cells if matches(as_text(cells[name]), r"^\d\d?:\d\d").sum() > len(cells[name]) / 2
    ]
    return names.nearest_pickup(found or [name for name in columns if names.has(name, {"hour", "hr"})])


def _has_hours(table: Table, time: str) -> bool:
    """Not if every row is at midnight, which another time zone shows as one or two whole hours."""
    cells = _sampled(table, time_columns(table, time))
    clocks = np.concatenate([Times(cells, order).clock for order in DATE_ORDERS]) % 86_400
    hours = np.unique(clocks[np.isfinite(clocks)]) / 3600
    return bool((hours % 1).any() or (hours > hours[:1] + 1).any())


def _sampled(table: Table, columns: Sequence[str]) -> pa.Array:
    return joined(sample(table, columns))


def _holds_times(table: Table, time: str, written: bool = False) -> bool:
    try:
        cells = _sampled(table, time_columns(table, time))
    except AmbiguityError:
        return False
    times, (*day, clock) = Times(cells, None), time_columns(table, time)
    if day and not names.has(clock, {"hour", "hr"}) and not _is_clock(as_text(sample_of(table, clock))):
        return False
    if written and not matches(as_text(cells), r"\d[-/:]|\d\.\d\d?\.\d").any():
        return False
    return bool(np.sum(np.isfinite(times.clock) | times.needs_order) > len(cells) / 2)


def _is_clock(text: pa.Array) -> bool:
    """Bare numbers are hours and minutes, as in 2215, only if all can be. Otherwise they are a duration."""
    bare = text.filter(matches(text, r"^\d+$"))
    numbers = read_numbers(bare)
    return not len(bare) or bool(
        (numbers <= 2400).all() and (numbers % 100 < 60).all() and matches(bare, r"^\d{4}$").any()
    )


def _date_order(table: Table, columns: Sequence[str], where: str) -> str:
    """The one order under which the dates exist. A single odd date does not decide for a whole file."""
    exist, rows, open_rows = dict.fromkeys(DATE_ORDERS, 0), 0, 0
    likely = list(DATE_ORDERS)
    for chunk in table.chunks(columns):
        cells = joined(chunk.cells)
        rows += len(cells)
        cells = cells.take(np.arange(0, len(cells), len(cells) // _TRIED_ROWS + 1))
        undecided = Times(cells, None)
        open_rows += int(undecided.needs_order.sum())
        if open_rows <= np.isfinite(undecided.clock).sum() / 100 and np.isfinite(undecided.clock).any():
            return "ymd"
        for order in DATE_ORDERS:
            exist[order] += int(np.isfinite(Times(cells.filter(undecided.needs_order), order).clock).sum())
        likely = [order for order in DATE_ORDERS if exist[order] >= max(exist.values()) - open_rows / 100]
        if (open_rows and len(likely) == 1) or rows > _SCANNED_ROWS:
            break
    if not open_rows:
        return "ymd"
    if len(likely) > 1:
        raise which_order(where, likely)
    return likely[0]


def _require_times(times: Times, when: TimeFilter, where: str) -> None:
    readable = np.isfinite(times.clock)
    if len(readable) and not readable.any():
        raise InputError(
            f"The cells of {where} cannot be read as dates. Name another column with --time, "
            "correct --date-order, or write them like 2014-04-30 18:05."
        )
    midnight = times.date_only[readable].all() or (
        readable.sum() > 1 and not (times.clock % 86_400 > 0).any()
    )
    if when.hours and readable.any() and midnight:
        raise InputError(
            f"The cells of {where} have no time of day, so hours cannot be filtered. "
            "If it is in another column, give both, as in --time date+time."
        )
