"""Which column holds the time, in which date order and time zone, by the header and the options alone."""

from collections.abc import Sequence
from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc

from dpviz.errors import AmbiguityError
from dpviz.reading import names
from dpviz.reading.cells.text import as_text, is_number
from dpviz.reading.options import AS_WRITTEN, DATE_ORDERS, ReadOptions
from dpviz.reading.table import Table, find_name, only_column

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
    typed = [name for name in columns if pa.types.is_timestamp(table.type_of(name))]
    named = [
        name for name in columns if name in typed or names.has(name, names.MOMENT | names.DATE | names.CLOCK)
    ]
    named = names.nearest_pickup(named)
    dates = [name for name in named if names.has(name, names.DATE) and not names.has(name, names.CLOCK)]
    clocks = [name for name in named if names.has(name, names.CLOCK) and not names.has(name, names.DATE)]
    if len(dates) == len(clocks) == 1 and len(named) == 2:
        return [f"{dates[0]}+{clocks[0]}"]
    return [name for name in named if name not in dates] or named


def settle_time(table: Table, options: ReadOptions) -> ReadOptions:
    columns = time_columns(table, options.time or only_time(table, named_times(table)))
    kind = _type(table, columns)
    stamped = pa.types.is_timestamp(kind) or pa.types.is_date(kind)
    if options.date_order is None and not (stamped or is_number(kind)):
        raise which_order(described(table, columns), DATE_ORDERS)
    in_utc = is_utc(columns) or not stamped or bool(getattr(kind, "tz", None))
    return with_time(table, options, columns, "may be" if in_utc else None)


def with_time(table: Table, options: ReadOptions, columns: Sequence[str], in_utc: str | None) -> ReadOptions:
    """The options with the time's columns and zone. `in_utc` says that they "are" or "may be" in UTC."""
    declared = getattr(_type(table, columns), "tz", None) or ""
    zone = options.time_zone or (declared if "/" in declared else None)
    if zone is None and in_utc:
        raise AmbiguityError(
            f"The times of {described(table, columns)} {in_utc} in UTC or Unix time. "
            "In which time zone should days and hours be counted?",
            "time_zone",
            hint=f"Say which with --time-zone, such as Europe/Lisbon, or {AS_WRITTEN} to leave them be.",
        )
    return replace(options, time="+".join(columns), time_zone=zone or AS_WRITTEN)


def _type(table: Table, columns: Sequence[str]) -> pa.DataType:
    return table.type_of(columns[0]) if len(columns) == 1 else pa.string()


def only_time(table: Table, found: Sequence[str]) -> str:
    return only_column(table.name, "pickup time", "time", found, table.columns, ", or remove the time filter")


def described(table: Table, columns: Sequence[str]) -> str:
    return f"{'+'.join(columns)!r} in {table.name}"


def which_order(where: str, choices: Sequence[str]) -> AmbiguityError:
    return AmbiguityError(
        f"In which order do the dates of {where} give the day, the month and the year?",
        "date_order",
        choices,
        f"Say which with --date-order: {' or '.join(choices)}.",
    )
