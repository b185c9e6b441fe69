"""The straight piece of street that is nearest to each place.

Shapely's STRtree finds the same pieces, but making and asking it took longer than all the shortest paths.
"""

from typing import Any, NamedTuple

import numpy as np

from dpviz.arrays import Floats, Ints
from dpviz.compiled import kernel

_LEAF = 4  # pieces
_SIDE = 2**16  # of the grid that orders them


class Pieces(NamedTuple):
    """In the order of a Hilbert curve, under a binary tree: box k holds boxes 2k and 2k + 1."""

    numbers: Ints
    lines: Floats  # x and y of one end, then of the other
    boxes: Floats  # west, south, east, north


def indexed(lines: Floats) -> Pieces:
    """`lines[n]` holds the two ends of piece n."""
    middles = lines[:, 0] + lines[:, 1]
    middles = middles - [axis.min(initial=np.inf) for axis in middles.T]
    cells = (middles * ((_SIDE - 1) / middles.max(initial=1.0))).astype(np.int64)
    order = np.argsort(_along_the_curve(cells))
    flat = lines.reshape(-1, 4)[order]
    return Pieces(order, flat, _boxes(flat, 1 << (len(flat) // _LEAF).bit_length()))


@kernel()
def nearest(pieces: Pieces, xy: Floats, radius: float) -> Ints:
    """Each place's piece within `radius`, or −1. No place's answer depends on another's."""
    found, waiting, boxes = np.full(len(xy), -1), np.empty(64, np.int64), pieces.boxes
    for place in range(len(xy)):
        x, y, least = xy[place, 0], xy[place, 1], radius * radius
        waiting[0], depth = 1, int(np.isfinite(x + y))
        while depth:
            depth -= 1
            box = waiting[depth]
            if _to_box(boxes, box, x, y) > least:
                continue
            if 2 * box < len(boxes):
                nearer = 2 * box + int(_to_box(boxes, 2 * box + 1, x, y) < _to_box(boxes, 2 * box, x, y))
                waiting[depth], waiting[depth + 1] = nearer ^ 1, nearer
                depth += 2
                continue
            first = (box - len(boxes) // 2) * _LEAF
            for k in range(first, min(first + _LEAF, len(pieces.lines))):
                squared = _to_line(pieces.lines, k, x, y)
                if squared <= least:
                    found[place], least = pieces.numbers[k], squared
    return found


@kernel()
def _to_box(boxes: Floats, k: int, x: float, y: float) -> Any:
    """The square of the distance, as in `_to_line`."""
    across, up = max(boxes[k, 0] - x, x - boxes[k, 2], 0.0), max(boxes[k, 1] - y, y - boxes[k, 3], 0.0)
    return across * across + up * up


@kernel()
def _to_line(lines: Floats, k: int, x: float, y: float) -> Any:
    across, up = lines[k, 2] - lines[k, 0], lines[k, 3] - lines[k, 1]
    x, y = x - lines[k, 0], y - lines[k, 1]
    share = min(max((x * across + y * up) / (across * across + up * up + 1e-300), 0.0), 1.0)
    return (x - share * across) ** 2 + (y - share * up) ** 2


@kernel()
def _boxes(lines: Floats, leaves: int) -> Floats:
    boxes = np.full((2 * leaves, 4), np.inf)
    for box in range(2 * leaves - 1, 0, -1):
        first = (box - leaves) * _LEAF
        held = lines[first : first + _LEAF] if box >= leaves else boxes[2 * box : 2 * box + 2]
        for axis in range(2):
            low, high = np.inf, -np.inf
            for k in range(len(held)):
                if held[k, 0] < np.inf:  # or it is an empty box
                    low = min(low, held[k, axis], held[k, axis + 2])
                    high = max(high, held[k, axis], held[k, axis + 2])
            boxes[box, axis], boxes[box, axis + 2] = low, high
    return boxes


@kernel()
def _along_the_curve(cells: Ints) -> Ints:
    steps = np.zeros(len(cells), np.int64)
    for k in range(len(cells)):
        x, y, half = cells[k, 0], cells[k, 1], _SIDE // 2
        while half:
            right, upper = int(x & half > 0), int(y & half > 0)
            steps[k] = 4 * steps[k] + (3 * right ^ upper)
            if not upper:
                x, y = (~y, ~x) if right else (y, x)
            half //= 2
    return steps
