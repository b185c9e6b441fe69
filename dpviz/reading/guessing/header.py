"""Which row of a text file or sheet is the header, going by the rows under it."""

import re
from collections.abc import Sequence

from dpviz.reading.formats.header import DATA, Row, recognised
from dpviz.reading.options import ReadOptions

_NUMBER = re.compile(r"[-+−]?\d+([.,]\d+)?")


def find_header(rows: Sequence[Row], options: ReadOptions) -> int:
    """The header's row from 1, or 0 if there is none."""
    best, sureness, places = 0, 0, list[int]()
    for number, row in enumerate(rows, 1):
        if sureness > 1 and any(DATA.search(row[at]) for at in places if at < len(row)):
            break
        # A title can mention latitude and longitude too, so the last such row before the data wins.
        level, found = recognised(row, options)
        if level > 1 and level >= sureness:
            best, sureness, places = number, level, found
    return best or _above_the_numbers(rows)


def _above_the_numbers(rows: Sequence[Row]) -> int:
    filled = [sum(bool(cell.strip()) for cell in row) for row in rows]
    usual = sorted(filter(None, filled))[sum(map(bool, filled)) // 2] if any(filled) else 0
    header = 0
    for number, row in enumerate(rows, 1):
        if filled[number - 1] > usual / 2:
            # A data frame without names is saved under 0, 1, 2 and so on.
            counted = [cell for cell in row if cell] == [str(at) for at in range(max(2, filled[number - 1]))]
            if not counted and any(DATA.search(cell) or _NUMBER.fullmatch(cell) for cell in row):
                return header
            header = number if not header or filled[number - 1] >= filled[header - 1] else header
    return next((number for number, count in enumerate(filled, 1) if count > usual / 2), 0)


def names_coordinates(rows: Sequence[Row], row: int, options: ReadOptions) -> bool:
    return row > 0 and recognised(rows[row - 1], options)[0] > 1
