"""From noisy counts to the crowd that they suggest. It reads no private data, so no guarantee rests on it.

Utility is linear in the crowd, so the estimate to search is the posterior mean.
"""

import functools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from dpviz.arrays import Floats, Ints
from dpviz.compiled import kernel
from dpviz.privacy.survey.cells import clipped, summed, totals

_SHAPE = 2.0  # of each cell's Lomax prior: heavy in the tail, since crowds are lumpy
_BORROWING = 1.8  # how far a cell looks to its neighbours, in its own widths
_TRUST = 0.8  # below 1, since what it sees there includes its own count
_LOG_MEANS, _COUNTS = np.linspace(-14, 14, 113), np.linspace(0, 48, 193)  # in units of the noise's scale


@dataclass(frozen=True, eq=False)
class Round:
    cells: Ints
    counts: Ints  # with noise, so some are negative
    scale: float  # of that noise


def refined(room: Floats, prior: Floats, measured: Round) -> Floats:
    """The people expected at each point of the canvas after one more round."""
    cells, counts, scale = measured.cells, measured.counts / measured.scale, measured.scale

    def weighed(guess: Floats) -> Floats:
        expected = totals(guess, cells)
        return _rescaled(
            guess, cells, scale * _look_up(_posterior_means(), expected / scale, counts), expected
        )

    def smoother(width: float) -> Callable[[Floats], Floats]:
        share = room / _blurred(room, room, cells, width)
        return lambda values: _blurred(values, room, cells, width) * share

    wide, narrow = smoother(_BORROWING), smoother(1.0)
    estimate, usual = weighed(prior), _blurred(wide(prior), room, cells, _BORROWING)
    for _ in range(2):  # each cell borrows from its neighbours
        estimate = weighed(_tilted(prior, _blurred(wide(estimate), room, cells, _BORROWING), usual))
    people = totals(estimate, cells)
    for _ in range(2):  # and its people move towards the busier ones
        estimate = narrow(estimate)
        estimate = _rescaled(estimate, cells, people, totals(estimate, cells))
    return estimate


@functools.cache
def _posterior_means() -> Floats:
    """The logarithm of a cell's expected people, by the prior's mean and the noisy count."""
    edges = np.append(0, np.append(np.geomspace(1e-3, 0.25, 20)[:-1], np.arange(0.25, 72, 0.25)))
    shape = _SHAPE
    stretch = (shape - 1) * np.exp(_LOG_MEANS)[:, None]
    logs = np.log1p(edges / stretch)
    chance = -np.diff(np.expm1(-shape * logs))
    moment = -np.diff(stretch / (shape - 1) * np.expm1((1 - shape) * logs) + edges * np.exp(-shape * logs))
    likelihood = np.exp(-np.abs((edges[1:] + edges[:-1])[:, None] / 2 - _COUNTS))
    return np.log(np.einsum("me,ec->mc", moment, likelihood) / np.einsum("me,ec->mc", chance, likelihood))


@kernel()
def _look_up(table: Floats, means: Floats, counts: Floats) -> Floats:
    """A count below zero says what zero does, and one far above the noise says itself."""
    found = np.empty(len(means))
    for i in range(len(means)):
        count = min(max(counts[i], 0.0), _COUNTS[-1])
        log_mean = min(max(np.log(means[i] + 1e-300), _LOG_MEANS[0]), _LOG_MEANS[-1])
        row = min((log_mean - _LOG_MEANS[0]) / (_LOG_MEANS[1] - _LOG_MEANS[0]), len(_LOG_MEANS) - 1.000001)
        column = min(count / _COUNTS[1], len(_COUNTS) - 1.000001)
        r, c = int(row), int(column)
        low = table[r, c] + (column - c) * (table[r, c + 1] - table[r, c])
        high = table[r + 1, c] + (column - c) * (table[r + 1, c + 1] - table[r + 1, c])
        found[i] = np.exp(low + (row - r) * (high - low)) + max(counts[i] - count, 0.0)
    return found


@kernel()
def _tilted(prior: Floats, seen: Floats, usual: Floats) -> Floats:
    tilted = np.zeros_like(prior)
    for x in range(prior.shape[0]):
        for y in range(prior.shape[1]):
            if prior[x, y] > 0:
                tilted[x, y] = prior[x, y] * (seen[x, y] / usual[x, y]) ** _TRUST
    return tilted


@kernel()
def _rescaled(values: Floats, cells: Ints, wanted: Floats, held: Floats) -> Floats:
    scaled = np.zeros_like(values)
    for cell in np.flatnonzero(held > 0):
        west, south, east, north = clipped(cells[cell], *values.shape)
        for x in range(west, east):
            for y in range(south, north):
                scaled[x, y] = values[x, y] / held[cell] * wanted[cell]
    return scaled


@kernel()
def _blurred(values: Floats, room: Floats, cells: Ints, width: float) -> Floats:
    """At each point with room, the sum over a box that is `width` times as wide as its cell. Elsewhere 1."""
    sums, blurred = summed(values), np.ones_like(values)
    for cell in range(len(cells)):
        west, south, east, north = cells[cell, 0], cells[cell, 1], cells[cell, 2], cells[cell, 3]
        across, up = max(1, round(width * (east - west) / 2)), max(1, round(width * (north - south) / 2))
        west, south, east, north = clipped(cells[cell], *values.shape)
        for x in range(west, east):
            left, right = sums[max(x - across, 0)], sums[min(x + across + 1, values.shape[0])]
            for y in range(south, north):
                if room[x, y] > 0:
                    low, high = max(y - up, 0), min(y + up + 1, values.shape[1])
                    # A difference of large sums can round to less than one of its terms.
                    blurred[x, y] = max((right[high] - left[high]) - (right[low] - left[low]), values[x, y])
    return blurred
