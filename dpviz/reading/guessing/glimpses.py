"""A look at the pickups, to check how they are read: their first rows, and their days and hours."""

from typing import Any

import numpy as np

from dpviz.arrays import Ints
from dpviz.reading.cells.text import as_text
from dpviz.reading.guessing.pickups import Pickups
from dpviz.reading.table import Chunk
from dpviz.reading.when import TimeFilter

ANY_HOUR = TimeFilter(hours=tuple(range(24)))
MOST_TIMED_ROWS = 2_000_000
_ROWS, _COLUMNS, _LETTERS = 5, 40, 80


def first_rows(pickups: Pickups) -> dict[str, list[Any]]:
    """By column: each row's place, or why it is dropped, and then its own cells."""
    reader, rows = pickups.readers[0], list[dict[str, Any]]()
    columns = [*dict.fromkeys([*reader.columns, *reader.table.columns[:_COLUMNS]])]
    for chunk in reader.table.chunks(columns):
        for at in range(min(_ROWS - len(rows), len(chunk.cells[columns[0]]))):
            cells = {name: column.take([at]) for name, column in chunk.cells.items()}
            read = reader.read(Chunk(cells, 0, None if chunk.long is None else chunk.long[at : at + 1]))
            place = {"→ latitude": next(iter(read.lat), None), "→ longitude": next(iter(read.lon), None)}
            own = {name: as_text(cell)[0].as_py()[:_LETTERS] for name, cell in cells.items()}
            rows.append(place | {"→ dropped": next(iter(read.dropped), "")} | own)
        if len(rows) == _ROWS:
            break
    table = {name: [row[name] for row in rows] for name in (rows[0] if rows else ())}
    return {name: values for name, values in table.items() if name != "→ dropped" or any(values)}


def by_week(pickups: Pickups, when: TimeFilter) -> tuple[Ints, Ints]:
    """Weekdays × hours, of all the pickups and of those that `when` keeps. Open them for `ANY_HOUR`."""
    tables, seen = np.zeros((2, 7 * 24), np.int64), 0
    for _, rows in pickups.chunks():
        assert rows.seconds is not None
        hour = rows.seconds.astype(np.int64) // 3600
        cell = (((hour - when.day_starts) // 24 + 3) % 7) * 24 + hour % 24  # 1970 began on a Thursday
        count = np.ones(len(cell)) if rows.count is None else rows.count
        tables += np.array(
            [np.bincount(cell, part, 7 * 24) for part in (count, count * when.passes(rows.seconds))], np.int64
        )
        if (seen := seen + len(rows.kept)) >= MOST_TIMED_ROWS:
            break
    return tables[0].reshape(7, 24), tables[1].reshape(7, 24)
