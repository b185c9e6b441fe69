"""The privacy loss between two exact distributions, and how it compares with a promise."""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from dpviz.arrays import Floats
from dpviz.audit.branches import Branch, distribution
from dpviz.optimize.method import Method

Distribution = Mapping[Hashable, float]

ADD_OR_REMOVE, REPLACE = "add or remove", "replace"
_ROUNDING_SLACK = 1e-6  # relative; values are stored as float32


@dataclass(frozen=True)
class Loss:
    """What one algorithm loses on one pair of neighbouring inputs."""

    method: Method
    case: str
    gains: str  # dense, sparse or proxy; from a file, counts or release
    neighbours: str
    epsilon: float  # the smallest that holds at the promised δ
    delta: float | None  # the smallest that holds at the promised ε, where it is known

    @property
    def share(self) -> float:
        """Of the promised ε."""
        return self.epsilon / self.method.epsilon

    @property
    def holds(self) -> bool:
        return self.share <= 1 + _ROUNDING_SLACK


def loss_between(
    first: Sequence[Branch], second: Sequence[Branch], method: Method
) -> tuple[float, float | None]:
    """The realised ε and δ, for an algorithm of any shape: those of its forks, plus that of its counts.

    Discrete Laplace noise of scale b on counts that differ by d in all loses exactly d / b. Both runs got
    the same noisy answers, so whatever else differs between them has gone round the noise.
    """
    assert method.spend is not None
    epsilon, delta = method.spend
    pairs = [(a, b) for a in first if a.asked for b in second if a.outcome == b.outcome]
    counted = max(
        (
            float(
                sum(np.abs(x - y).sum() / scale for (x, scale), (y, _) in zip(a.asked, b.asked, strict=True))
            )
            for a, b in pairs
        ),
        default=0.0,
    )
    p, q = distribution(first), distribution(second)
    fits = counted <= epsilon * (1 + _ROUNDING_SLACK)
    return counted + smallest_epsilon(p, q, delta), smallest_delta(
        p, q, max(0, epsilon - counted)
    ) if fits else None


def smallest_delta(first: Distribution, second: Distribution, epsilon: float) -> float:
    """The larger of Σ max(0, P − e^ε Q) and the same with P and Q exchanged."""
    p, q = _aligned(first, second)
    return float(max(np.maximum(0, a - math.exp(epsilon) * b).sum() for a, b in ((p, q), (q, p))))


def smallest_epsilon(first: Distribution, second: Distribution, delta: float) -> float:
    """The least ε with P(S) ≤ e^ε Q(S) + δ for every set S of outcomes, both ways round. May be infinite."""
    p, q = _aligned(first, second)
    return math.log(max(_largest_ratio(p, q, delta), _largest_ratio(q, p, delta)))


def _largest_ratio(p: Floats, q: Floats, delta: float) -> float:
    """The largest (P(S) − δ) / Q(S). The worst S holds the outcomes above some ratio (Neyman–Pearson)."""
    p, q = p[p > 0], q[p > 0]
    order = np.argsort(q / p)
    excess, chance = np.cumsum(p[order]) - delta, np.cumsum(q[order])
    with np.errstate(divide="ignore"):
        return float((excess[excess > 0] / chance[excess > 0]).max(initial=1.0))


def _aligned(first: Distribution, second: Distribution) -> tuple[Floats, Floats]:
    outcomes = list({**first, **second})
    p, q = (np.array([chances.get(outcome, 0.0) for outcome in outcomes]) for chances in (first, second))
    return p, q
