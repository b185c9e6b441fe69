"""What a release may repeat of a header.

What passes for a header may be the first person's row. So its cells reach a record or a message only if it
plainly is one.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa

from dpviz.errors import AmbiguityError, InputError
from dpviz.reading import names
from dpviz.reading.options import COLUMN_OPTIONS, ReadOptions, position
from dpviz.reading.table import Table, find_name
from dpviz.reading.zones import Zones

_DATA = re.compile(r"\d[.,:/ -]\d|\d°|^\W*\d+\W*$")
_PLACE_OR_TIME = re.compile(r"\d[.,]\d{3}|\d°|\d[-/:.]\d+[-/:.]\d|\b\d{6}|\(-?\d+[. ]")
_ASKED = {
    **dict.fromkeys(("lat", "lon", "point"), "which columns hold the coordinates"),
    "zone": "which column holds the zone",
    "zones": "which columns hold the coordinates, and there is no file of zones",
    "person": "which column holds the person",
    "count": "which column holds the count",
    "time": "which column holds the pickup time",
    "order": "which coordinate comes first",
    "date_order": "the order of day, month and year",
    "time_zone": "the time zone",
}


def require_names(options: ReadOptions) -> None:
    """Under a mistaken header, the first row's cells pass for names, and they can be chosen."""
    for option in COLUMN_OPTIONS:
        if _PLACE_OR_TIME.search(getattr(options, option) or ""):
            raise InputError(
                f"The name given for --{option} looks like a place or a time, so the header may be "
                "somebody's row, and a release would publish it. Give the columns by position."
            )


def require_no_zone(table: Table, zones: Zones | None) -> None:
    """A zone called North Zone would pass for the name of a column of zones."""
    if not zones or table.schema or table.options.zone:
        return
    cells = [*names.zone_columns(table.columns), *names.station_columns(table.columns)]
    if cells and np.isfinite(zones.locate(pa.array(cells, pa.string()))[0]).any():
        raise AmbiguityError(
            f"The first line of {table.name} holds one of the zones, so it may be somebody's row. "
            "Which row holds the column names?",
            "header_row",
            hint="If none does, give --header-row 0. Or else name the column of zones with --zone.",
        )


def without_cells(table: Table, settled: ReadOptions) -> ReadOptions:
    """What exploring may save or recommend: a position in place of a name that looks like a row's cell."""

    def called(column: str) -> str:
        is_cell = table.ordered and column in table.columns and _PLACE_OR_TIME.search(column)
        return str(table.columns.index(column) + 1) if is_cell else column

    given: dict[str, Any] = {option: called(getattr(settled, option) or "") for option in COLUMN_OPTIONS}
    return replace(settled, **given)


def is_plain(table: Table) -> bool:
    """Whether the header has a name that the publisher gave, or names the place and holds no data."""
    cells = [name for number, name in enumerate(table.columns, 1) if name != str(number)]
    if not cells or any(find_name(cells, name) for name in table.options.columns if not position(name)):
        return True
    plain = [name for name in cells if names.is_plain(name)]
    placed = names.pairs(plain) or names.point_columns(plain) or names.zone_columns(plain)
    return bool(placed) and not any(map(_DATA.search, cells))


def require_time(table: Table) -> None:
    """Where the place is given by position, only a plain header can say where the time is."""
    if not table.options.time and ReadOptions(**vars(table.options)).headless and not is_plain(table):
        raise AmbiguityError("", "time")


def repeatable(table: Table, settled: ReadOptions) -> ReadOptions:
    """The options to publish. A column that is left unstated is found in the header again."""
    if is_plain(table):
        return settled
    return replace(settled, **{option: getattr(table.options, option) for option in COLUMN_OPTIONS})


@contextmanager
def discreet(table: Table) -> Iterator[None]:
    """Ask a question about a doubtful header without quoting it."""
    try:
        yield
    except AmbiguityError as question:
        if is_plain(table) or question.option not in _ASKED:
            raise
        option, choices = question.option, () if question.option in COLUMN_OPTIONS else question.choices
    else:
        return
    hint = (
        f"State it with {'--lat and --lon' if option in ('lat', 'lon') else '--' + option.replace('_', '-')}"
    )
    raise AmbiguityError(
        f"The header of {table.name} does not settle {_ASKED[option]}, and a release guesses nothing from "
        "the rows.",
        option,
        choices,
        f"{hint}. Columns go by name, or by position from 1. `dpviz inspect` lists them.",
    )
