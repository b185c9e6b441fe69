"""Which column holds the time, in which date order and time zone, by the header and the options alone."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc

from dpviz.errors import AmbiguityError
from dpviz.reading import names
from dpviz.reading.cells.text import as_text, is_number
from dpviz.reading.options import AS_WRITTEN, DATE_ORDERS, ReadOptions
from dpviz.reading.table import Table, find_name, only_column

NOT_MOMENTS = {"zone", "duration", "travel", "wait", "secs", "seconds", "minutes", "type", "week", "birth"}
_OFFSET = r"[-+](?!00:?00)\d\d:?\d\d"  # other than UTC's
# Midnight, also as it reads in another time zone.
_ON_THE_HOUR = r"(?i)[T ]\d\d?:00(:00([.,]0+)?)?( ?[ap]\.? ?m\.?)? ?(Z|UTC|[-+]\d\d(:?\d\d)?)?$"


def time_columns(table: Table, time: str) -> list[str]:
    """One column, or a date's and a clock's given as "date+time"."""
    parts = [time] if find_name(table.columns, time) or time.count("+") != 1 else time.split("+")
    return [table.column(part.strip(), "time") for part in parts]


def joined(columns: Mapping[str, pa.Array]) -> pa.Array:
    """A date with a clock's time. An export may pad the date with midnight, and the clock with a date."""
    (_, days), *rest = columns.items()
    if not rest:
        return days
    name, clock = rest[0][0], as_text(rest[0][1])
    clock = pc.replace_substring_regex(clock, r"^\d{1,4}[-/.]\d\d?[-/.]\d{1,4}[T ](\d\d?:)", r"\1")
    if names.has(name, {"hour", "hr"}):
        clock = pc.replace_substring_regex(clock, r"^(\d\d?)$", r"\1:00")
    digits = pc.replace_substring_regex(pc.utf8_lpad(clock, 4, "0"), r"^(\d\d)(\d\d)$", r"\1:\2")
    clock = pc.if_else(pc.match_substring_regex(clock, r"^\d{1,4}$"), digits, clock)
    return pc.binary_join_element_wise(
        pc.replace_substring_regex(as_text(days), _ON_THE_HOUR, ""), clock, " "
    )


def is_utc(columns: Sequence[str]) -> bool:
    return any(names.has(name, {"utc", "gmt"}) for name in columns)


def named_times(table: Table) -> list[str]:
    """The pickup times that the header and the schema point to."""
    columns = [name for name in table.columns if not names.has(name, NOT_MOMENTS)]
    typed = [name for name in columns if pa.types.is_timestamp(table.type_of(name))]
    named = [
        name for name in columns if name in typed or names.has(name, names.MOMENT | names.DATE | names.CLOCK)
    ]
    named = names.nearest_pickup([name for name in named if not names.has(name, names.AFTERWARDS)] or named)
    dates = [name for name in named if names.has(name, names.DATE) and not names.has(name, names.CLOCK)]
    clocks = [name for name in named if names.has(name, names.CLOCK) and not names.has(name, names.DATE)]
    pairs = [(date, clock) for date in dates for clock in clocks if _subject(date) == _subject(clock)]
    pairs = pairs or [*zip(dates, clocks, strict=False)] * (
        len(dates) == len(clocks) == 1 and len(named) == 2
    )
    named = [
        *(f"{date}+{clock}" for date, clock in pairs),
        *(n for n in named if not any(n in p for p in pairs)),
    ]
    # A bare "date" is a coarser copy of the time beside it. A "call_date" may be another event's.
    others = {_subject(name) for name in named if name not in dates}
    return [
        name for name in named if name not in dates or (_subject(name) and _subject(name) not in others)
    ] or named


def _subject(name: str) -> frozenset[str]:
    return (
        frozenset(names.words(name)) - names.DATE - names.CLOCK - names.MOMENT - {"of", "the", "local", "utc"}
    )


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
    if zone is None and in_utc and not re.fullmatch(_OFFSET, declared):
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
