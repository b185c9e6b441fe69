"""Cells: rectangles of a canvas's points. Each is its first column and row, and one past the last."""

import math
from typing import Any

import numpy as np

from dpviz.arrays import Floats, Ints
from dpviz.compiled import kernel


def halved(room: Floats, expected: Floats, most: float, side: float, rng: np.random.Generator) -> Ints:
    """Cut a box at a random offset in halves, until `expected` puts at most `most` people in each cell.

    Every point with `room` is in exactly one cell. The squares on the way down have sides of `side` · 2ⁿ.
    """
    whole = side * 2.0 ** math.ceil(math.log2(2 * max(room.shape) / side))
    west, south = -rng.random(2) * whole / 2
    return _halved(summed(np.sign(room)), summed(expected), most, west, south, whole, rng.random() < 0.5)


@kernel()
def summed(values: Floats) -> Floats:
    """The sum over every rectangle that starts at the origin."""
    sums = np.zeros((values.shape[0] + 1, values.shape[1] + 1))
    for x in range(values.shape[0]):
        running = 0.0
        for y in range(values.shape[1]):
            running += values[x, y]
            sums[x + 1, y + 1] = sums[x, y + 1] + running
    return sums


@kernel()
def clipped(cell: Any, columns: int, rows: int) -> tuple[int, int, int, int]:
    west, east = min(max(cell[0], 0), columns), min(max(cell[2], 0), columns)
    return west, min(max(cell[1], 0), rows), east, min(max(cell[3], 0), rows)


@kernel()
def _inside(sums: Floats, cell: tuple[int, int, int, int]) -> Any:
    west, south, east, north = clipped(cell, sums.shape[0] - 1, sums.shape[1] - 1)
    return (sums[east, north] - sums[west, north]) - (sums[east, south] - sums[west, south])


@kernel()
def totals(values: Floats, cells: Ints) -> Floats:
    """Added point by point, so that whole numbers stay exact and small ones are not lost."""
    found = np.zeros(len(cells))
    for cell in range(len(cells)):
        west, south, east, north = clipped(cells[cell], *values.shape)
        for x in range(west, east):
            for y in range(south, north):
                found[cell] += values[x, y]
    return found


@kernel()
def _halved(
    points: Floats, people: Floats, most: float, west: float, south: float, side: float, upright: bool
) -> Ints:
    # Two halves share the very number at which they meet, so no point falls between them or in both.
    waiting, found = [(west, south, west + side, south + side, upright)], []
    while waiting:
        west, south, east, north, upright = waiting.pop()
        cell = math.ceil(west), math.ceil(south), math.ceil(east), math.ceil(north)
        held = _inside(points, cell)
        if held == 0:
            continue
        if held == 1 or _inside(people, cell) <= most:
            found.append(cell)
        elif upright:
            middle = (west + east) / 2
            waiting.append((west, south, middle, north, False))
            waiting.append((middle, south, east, north, False))
        else:
            middle = (south + north) / 2
            waiting.append((west, south, east, middle, True))
            waiting.append((west, middle, east, north, True))
    return np.array(found)
