"""Which column holds the time, in which date order and time zone."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dpviz.errors import AmbiguityError, InputError
from dpviz.reading import names
from dpviz.reading.cells.text import as_text, is_number
from dpviz.reading.cells.times import Times
from dpviz.reading.options import AS_WRITTEN, DATE_ORDERS, ReadOptions
from dpviz.reading.table import Table, find_name, listed
from dpviz.reading.when import TimeFilter

_SCANNED_ROWS = 5_000_000  # in search of a day past the 12th
_TRIED_ROWS = 500  # of each chunk
_NOT_MOMENTS = {"zone", "duration", "travel", "wait", "secs", "seconds", "minutes", "type", "week", "birth"}


def time_columns(table: Table, time: str) -> list[str]:
    """One column, or a date's and a clock's given as "date+time"."""
    parts = [time] if find_name(table.columns, time) or time.count("+") != 1 else time.split("+")
    return [table.column(part.strip(), "time") for part in parts]


def joined(cells: Sequence[pa.Array]) -> pa.Array:
    if len(cells) == 1:
        return cells[0]
    day = pc.replace_substring_regex(as_text(cells[0]), r"[T ]00:00(:00)?$", "")
    return pc.binary_join_element_wise(day, as_text(cells[1]), " ")


def is_utc(columns: Sequence[str]) -> bool:
    return any(names.has(name, {"utc", "gmt"}) for name in columns)


def named_times(table: Table) -> list[str]:
    """The pickup times that the header and the schema point to."""
    columns = [name for name in table.columns if not names.has(name, _NOT_MOMENTS)]
    typed = [name for name in columns if pa.types.is_timestamp(table.types.get(name, pa.string()))]
    named = [
        name for name in columns if name in typed or names.has(name, names.MOMENT | names.DATE | names.CLOCK)
    ]
    named = names.nearest_pickup(named)
    dates = [name for name in named if names.has(name, names.DATE) and not names.has(name, names.CLOCK)]
    clocks = [name for name in named if names.has(name, names.CLOCK) and not names.has(name, names.DATE)]
    if len(dates) == len(clocks) == 1 and len(named) == 2:
        return [f"{dates[0]}+{clocks[0]}"]
    return [name for name in named if name not in dates] or named


def settle_time(table: Table, options: ReadOptions, when: TimeFilter, infer: bool) -> ReadOptions:
    columns = time_columns(table, options.time or _choose(table, infer))
    options = replace(options, time="+".join(columns))
    kind = table.types.get(columns[0], pa.string()) if len(columns) == 1 else pa.string()
    where = f"{options.time!r} in {table.name}"
    if infer:
        order = options.date_order or _date_order(table, columns, where)
        times = _sampled(table, columns, order)
        _require_times(times, when, where)
        in_utc = is_utc(columns) or bool((times.ahead == 0).any() and not (abs(times.ahead) > 0).any())
        options = replace(options, date_order=order)
    else:
        stamped = pa.types.is_timestamp(kind) or pa.types.is_date(kind)
        if options.date_order is None and not (stamped or is_number(kind)):
            raise _which_order(where, DATE_ORDERS)
        in_utc = is_utc(columns) or not stamped or bool(getattr(kind, "tz", None))
    if options.time_zone is None and (declared := getattr(kind, "tz", None)) and "/" in declared:
        return replace(options, time_zone=declared)
    if options.time_zone is None and in_utc:
        raise AmbiguityError(
            f"The times of {where} {'are' if infer else 'may be'} in UTC or Unix time. "
            "In which time zone should days and hours be counted?",
            "time_zone",
            hint=f"Say which with --time-zone, such as Europe/Lisbon, or {AS_WRITTEN} to leave them be.",
        )
    return replace(options, time_zone=options.time_zone or AS_WRITTEN)


def _choose(table: Table, infer: bool) -> str:
    found = named_times(table)
    if infer:
        # The name can mislead: "date" may hold the hour as well, and "time" a duration.
        found = (
            [time for time in found if _holds_times(table, time)]
            or [p for time in found if "+" in time for p in time.split("+") if _holds_times(table, p)]
            or names.nearest_pickup([name for name in table.columns if _holds_times(table, name, True)])
        )
    if len(found) == 1:
        return found[0]
    choices = found or table.columns
    raise AmbiguityError(
        f"Which column of {table.name} holds the pickup time?",
        "time",
        choices,
        f"Name one of {listed(choices)} with --time, or remove the time filter.",
    )


def _sampled(table: Table, columns: Sequence[str], order: str | None) -> Times:
    return Times(joined(list(table.sample(columns).values())), order)


def _holds_times(table: Table, time: str, written: bool = False) -> bool:
    try:
        cells = joined(list(table.sample(time_columns(table, time)).values()))
    except AmbiguityError:
        return False
    times = Times(cells, None)
    if written and not pc.any(pc.match_substring_regex(as_text(cells), r"\d[-/:]")).as_py():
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
        raise _which_order(where, likely)
    return likely[0]


def _which_order(where: str, choices: Sequence[str]) -> AmbiguityError:
    return AmbiguityError(
        f"In which order do the dates of {where} give the day, the month and the year?",
        "date_order",
        choices,
        f"Say which with --date-order: {' or '.join(choices)}.",
    )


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
