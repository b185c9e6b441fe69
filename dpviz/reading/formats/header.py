"""Whether a row of a text file or sheet holds the column names."""

import re
from collections.abc import Sequence

from dpviz.errors import AmbiguityError, InputError
from dpviz.reading import names
from dpviz.reading.options import ReadOptions, position
from dpviz.reading.table import column_names, find_name

SEARCHED_ROWS = 200
Row = Sequence[str]

DATA = re.compile(r"\d[.,]\d\d|\d°|^\s*[-+−]?\d+\s*$")


def recognised(row: Row, options: ReadOptions) -> tuple[int, list[int]]:
    """How surely `row` is a header, and where it puts the coordinates.

    3: it has the stated names. 2: it names both coordinates. 1: it may name a point or a zone. 0: none.
    """
    columns = column_names(row)
    stated = [name for name in (options.lat, options.lon, options.point, options.zone) if name]
    found = [find_name(columns, name) for name in stated if not position(name)]
    if found and None not in found:
        return 3, [columns.index(name) for name in found]
    if any(re.fullmatch(r"[-+−]?\d+[.,]\d+", cell.strip()) for cell in row):
        return 0, []
    # A row that was cut at the wrong delimiter can read "North Gate" and "east side,48.101,11.501".
    if both := names.pairs([name for name in columns if not re.search(r"\d[.,]\d+\D+\d+[.,]\d", name)]):
        return 2, [columns.index(name) for pair in both for name in (pair.lat, pair.lon)]
    single = names.point_columns(columns) + names.zone_columns(columns) + names.station_columns(columns)
    single = [name for name in single if not DATA.search(name)]
    return int(bool(single)), [columns.index(name) for name in single]


def is_blank(row: Row) -> bool:
    return not any(cell.strip() for cell in row)


def no_header(name: str) -> InputError:
    return InputError(f"{name} is empty. It needs a header and at least one row.")


def require_header(name: str, row: Row, options: ReadOptions) -> None:
    """A release takes the first row for the header only if that row shows itself to be one."""
    if not recognised(row, options)[0]:
        raise AmbiguityError(
            f"The first row of {name} does not name the coordinates, and a release guesses nothing from "
            "the rows. Which row holds the column names?",
            "header_row",
            hint="Say which with --header-row (0 if none), and name the columns with --lat and --lon.",
        )


def stated_width(options: ReadOptions) -> int:
    """How many columns a release reads from a table without a header."""
    return max([2, *map(position, options.columns)])
