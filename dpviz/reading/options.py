"""Every choice about how a file is read. A field left at None is not stated."""

import codecs
import zoneinfo
from dataclasses import dataclass, field, fields
from typing import Any

from dpviz.errors import InputError, require_choice, require_whole

ORDERS = ("lat-lon", "lon-lat")
DATE_ORDERS = ("dmy", "mdy", "ymd")
DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "pipe": "|", "space": " "}
DECIMALS = {"point": ".", "comma": ","}
AS_WRITTEN = "as-written"
LAST_HEADER_ROW = 1_000


def _option(label: str, help: str, **more: Any) -> Any:
    return field(default=None, metadata={"label": label, "help": help, **more})


@dataclass(frozen=True)
class ReadOptions:
    """How to read a file. A column is given by its name, or by its position from 1."""

    lat: str | None = _option("Latitude", "The column of latitudes, or of northings.", column=True)
    lon: str | None = _option("Longitude", "The column of longitudes, or of eastings.", column=True)
    point: str | None = _option(
        "Both coordinates", "One column with both: a pair, WKT, GeoJSON or a trip's polyline.", column=True
    )
    order: str | None = _option(
        "Order in a pair", "Which coordinate comes first in that column.", choices=ORDERS
    )
    zone: str | None = _option("Zone", "The column of zone numbers, to look up in a zones file.", column=True)
    crs: str | None = _option("Coordinate system", "For coordinates not in degrees, such as EPSG:27700.")
    person: str | None = _option("Person", "The column that says whose pickup each row is.", column=True)
    time: str | None = _option("Time", "The column of pickup times, or two as date+time.", column=True)
    date_order: str | None = _option(
        "Date order", "The order of day, month and year in a date such as 01/02/2024.", choices=DATE_ORDERS
    )
    time_zone: str | None = _option(
        "Time zone", "The local time zone, such as Europe/Lisbon, for times stored in UTC or as Unix time."
    )
    encoding: str | None = _option("Encoding", "The text encoding, such as utf-8 or cp1252.")
    delimiter: str | None = _option("Delimiter", "What separates the columns.", choices=tuple(DELIMITERS))
    decimal: str | None = _option(
        "Decimal mark", "For counts or projected coordinates such as 530,171.", choices=tuple(DECIMALS)
    )
    header_row: int | None = _option("Header row", "The line with the column names, from 1; 0 if none.")
    sheet: str | None = _option("Sheet", "The sheet, layer or archive member to read.")
    count: str | None = _option(
        "Count", "The column that says how many pickups each row stands for.", column=True
    )

    def __post_init__(self) -> None:
        for option in fields(self):
            object.__setattr__(self, option.name, _checked(option, getattr(self, option.name)))
        if sum(map(bool, (self.lat or self.lon, self.point, self.zone))) > 1:
            raise InputError("Give the place in one way only: --lat and --lon, or --point, or --zone.")
        if self.lat and self.lat == self.lon:
            raise InputError(
                f"--lat and --lon both name {self.lat!r}. For one column with both, use --point."
            )
        if self.encoding:
            _require_encoding(self.encoding)
        if self.time_zone and self.time_zone != AS_WRITTEN:
            _require_time_zone(self.time_zone)
        if self.crs:
            from dpviz.reading.cells.crs import parse_crs

            parse_crs(self.crs)

    @property
    def columns(self) -> list[str]:
        """Every column that is given, as it was given."""
        given = (
            self.lat,
            self.lon,
            self.point,
            self.zone,
            self.person,
            self.count,
            *(self.time or "").split("+"),
        )
        return [column.strip() for column in given if column]

    @property
    def unit(self) -> str:
        """What a release protects."""
        return "person" if self.person else "pickup" if self.count else "row"

    @property
    def headless(self) -> bool:
        """Whether a release does without a header: none is claimed, or the columns are all positions."""
        placed = any((self.lat and self.lon, self.point, self.zone))
        return self.header_row == 0 or (placed and all(map(position, self.columns)))


COLUMN_OPTIONS = ("lat", "lon", "point", "zone", "person", "count", "time")


def position(column: str | None) -> int:
    """The position, from 1, that a column is given by, or 0 for a name."""
    return int(column) if column and column.isascii() and column.isdigit() and len(column) < 6 else 0


def _checked(option: Any, value: object) -> object:
    if value is None or (isinstance(value, str) and not value):
        return None
    if option.name == "header_row":
        return require_whole("header_row", value, at_most=LAST_HEADER_ROW)
    if isinstance(value, int) and not isinstance(value, bool):
        value = str(value)
    if not isinstance(value, str):
        raise InputError(f"{option.name} must be text, not {value!r}.")
    marks = {"delimiter": DELIMITERS, "decimal": DECIMALS}.get(option.name, {})
    value = next((word for word, mark in marks.items() if mark == value.replace(r"\t", "\t")), value)
    choices = option.metadata.get("choices")
    return require_choice(option.name, value, choices) if choices else value


def _require_encoding(name: str) -> None:
    """Rows are split before they are decoded, so the encoding must keep ASCII as it is, or be UTF-16/32."""
    plain = bytes(range(128)) + b"\x1b$B+A-~{\\u0041"
    try:
        wide = codecs.lookup(name).name.startswith(("utf-16", "utf-32"))
        fits = wide or plain.decode(name, "replace") == plain.decode("ascii")
    except (LookupError, ValueError):
        fits = False
    if not fits:
        raise InputError(f"encoding must be a text encoding such as utf-8, utf-16 or cp1252, not {name!r}.")


def _require_time_zone(name: str) -> None:
    try:
        zoneinfo.ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise InputError(f"time_zone must be a name such as Europe/Lisbon or UTC, not {name!r}.") from None


UNSTATED = ReadOptions()
