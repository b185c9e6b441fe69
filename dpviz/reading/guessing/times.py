"""Which column holds the time, in which date order and time zone, going by its cells."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa

from dpviz.errors import AmbiguityError, InputError
from dpviz.reading import names
from dpviz.reading.cells.text import as_text, matches
from dpviz.reading.cells.times import Times
from dpviz.reading.guessing.files import sample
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
    columns = time_columns(table, options.time or stated.only_time(table, _find(table)))
    where = stated.described(table, columns)
    order = options.date_order or _date_order(table, columns, where)
    times = Times(_sampled(table, columns), order)
    _require_times(times, when, where)
    in_utc = stated.is_utc(columns) or ((times.ahead == 0).any() and not (abs(times.ahead) > 0).any())
    return stated.with_time(table, replace(options, date_order=order), columns, "are" if in_utc else None)


def _find(table: Table) -> list[str]:
    """The name can mislead: "date" may hold the hour as well, and "time" a duration."""
    named = stated.named_times(table)
    return (
        [time for time in named if _holds_times(table, time)]
        or [p for time in named if "+" in time for p in time.split("+") if _holds_times(table, p)]
        or names.nearest_pickup([name for name in table.columns if _holds_times(table, name, True)])
    )


def _sampled(table: Table, columns: Sequence[str]) -> pa.Array:
    return joined(list(sample(table, columns).values()))


def _holds_times(table: Table, time: str, written: bool = False) -> bool:
    try:
        cells = _sampled(table, time_columns(table, time))
    except AmbiguityError:
        return False
    times = Times(cells, None)
    if written and not matches(as_text(cells), r"\d[-/:]").any():
        return False
    return bool(np.sum(np.isfinite(times.clock) | times.needs_order) > len(cells) / 2)


def _date_order(table: Table, columns: Sequence[str], where: str) -> str:
    """The one order under which the dates exist. A single odd date does not decide for a whole file."""
    exist, rows, open_rows = dict.fromkeys(DATE_ORDERS, 0), 0, 0
    likely = list(DATE_ORDERS)
    for chunk in table.chunks(columns):
        cells = joined(list(chunk.cells.values()))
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
    if when.hours and readable.any() and times.date_only[readable].all():
        raise InputError(
            f"The cells of {where} have no time of day, so hours cannot be filtered. "
            "If it is in another column, give both, as in --time date+time."
        )
