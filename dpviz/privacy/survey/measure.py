"""All of a noisy map that reads the data. It is pure ε under replacement; docs/privacy.md has the proof.

A round counts every person exactly once, in cells that follow from public values and earlier noisy counts.
With a share s of ε, its noise has scale 2 / (sε), and the shares add up to 1. So replacing one counted
person by another costs ε in the rounds and nothing in the head count, while adding or removing one costs
ε/2 in each.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from dpviz.arrays import Floats, Ints
from dpviz.privacy.noise import Noise
from dpviz.privacy.survey.canvas import Canvas
from dpviz.privacy.survey.cells import halved, totals
from dpviz.privacy.survey.estimate import Round, refined

# Below the first, noise would overflow 64-bit counts and nothing could be learnt, so nothing is read.
# Above the second there is no noise left to remove, and a smaller ε only strengthens the guarantee.
_LEAST_EPSILON, _MOST_EPSILON = 1e-12, 1e6
# What follows tunes accuracy alone. The signal is ε times the people.
_LEAST_SIGNAL = 20
_MOST_CELLS = 30_000
# Up to each signal, the rounds: each one's share of ε, and the people in its cells as multiples of its noise.
_PLANS = (
    (60, ((1.0, 1.35),)),
    (2_000, ((0.2, 2.0), (0.8, 2.2))),
    (math.inf, ((0.08, 2.0), (0.17, 3.2), (0.75, 3.2))),
)


@dataclass(frozen=True, eq=False)
class Survey:
    """Private: it may be published, and so may anything computed from it."""

    people: int  # the noisy head count, which may be negative
    canvas: Canvas
    rounds: tuple[Round, ...]
    crowd: Floats  # the people expected at each point of the canvas


def survey(
    people: Ints,
    placed: Callable[[float], tuple[Canvas, Ints]],
    epsilon: float,
    noise: Noise,
    boldness: float,
) -> Survey:
    """Count the `people` at some places.

    `placed(signal)` gives a public canvas, and each place's point on it.
    The first cells are `boldness` times smaller than those that suit an even crowd.
    """
    if not (epsilon := spent_on(epsilon)):
        return replayed(0, 0, placed(0)[0], ())
    head_count = int(noise.laplace(np.array([people.sum()]), _scale(epsilon))[0])
    assumed = _assumed(head_count, epsilon)
    canvas, homes = placed(assumed * epsilon)
    counted: Any = np.bincount(homes, people, canvas.room.size).reshape(canvas.room.shape)
    crowd, rounds = _even(canvas, assumed), list[Round]()
    for share, each in _plan(assumed * epsilon, len(canvas.points)):
        scale, first = _scale(share * epsilon), not rounds
        most = max(each * scale / (boldness if first else 1), assumed / _MOST_CELLS)
        cells = _cells(canvas, crowd, most, first, noise.public)
        rounds.append(Round(cells, noise.laplace(totals(counted, cells).astype(np.int64), scale), scale))
        crowd = refined(canvas.room, crowd, rounds[-1])
    return Survey(head_count, canvas, tuple(rounds), crowd)


def spent_on(epsilon: float) -> float:
    """What a survey really spends of the ε that it is given."""
    return 0.0 if epsilon < _LEAST_EPSILON else min(epsilon, _MOST_EPSILON)


def replayed(epsilon: float, people: int, canvas: Canvas, rounds: Sequence[Round]) -> Survey:
    """The survey that gave these noisy counts."""
    crowd = _even(canvas, _assumed(people, spent_on(epsilon) or 1))
    for measured in rounds:
        crowd = refined(canvas.room, crowd, measured)
    return Survey(people, canvas, tuple(rounds), crowd)


def within_noise(people: float, epsilon: float) -> bool:
    """Whether a head count could well be nobody: noise alone passes three scales once in 40 times."""
    return people * epsilon < 6 or people < 1


def _scale(epsilon: float) -> float:
    """2/ε, and a little more than rounding could take away."""
    return 2 / epsilon * (1 + 2**-48)


def _even(canvas: Canvas, people: float) -> Floats:
    return canvas.room * (people / float(canvas.room.sum()))


def _assumed(head_count: int, epsilon: float) -> float:
    return max(head_count, _LEAST_SIGNAL / epsilon)


def _plan(signal: float, points: int) -> tuple[tuple[float, float], ...]:
    """A round only shows the next where to look, so one is enough if it can easily count every point."""
    if points <= min(signal / 30, _MOST_CELLS / 10):
        return ((1.0, 0.1),)
    return next(rounds for most, rounds in _PLANS if signal < most)


def _cells(canvas: Canvas, crowd: Floats, each: float, first: bool, rng: np.random.Generator) -> Ints:
    """Cells of about `each` people. The first are squares where the prior is even; later sizes are random."""
    if first:
        side = math.sqrt(each * len(canvas.points) / crowd.sum())
        return halved(canvas.room, crowd, 1.35 * each, max(1.0, side), rng)
    return halved(canvas.room, crowd, each, 2 ** rng.random(), rng)
