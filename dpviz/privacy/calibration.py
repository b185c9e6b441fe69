"""From a budget (ε, δ) to β, where a pick takes site u with probability proportional to exp(β · gain).

Two inputs are neighbours when one person's function is replaced by another. Every function here
reads public values only. docs/privacy.md has the proofs. L is ln(1/δ).
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

from scipy.special import wrightomega

# A smaller ε only strengthens a guarantee. Past this one the picks are as good as noiseless, and
# capping it keeps β · gain finite and the share of people kept below 1.
_LARGEST_EPSILON = 1e12


@dataclass(frozen=True)
class Request:
    """The budget, and the public shape of the run that will spend it."""

    epsilon: float
    delta: float
    picks: int  # k, the most picks that the run can make
    spread: float  # the widest range over which one person can move the gains of one pick
    tight: bool = False

    @property
    def capped_epsilon(self) -> float:
        return min(self.epsilon, _LARGEST_EPSILON)

    @property
    def log_inverse_delta(self) -> float:
        return -math.log(self.delta)


@dataclass(frozen=True)
class Calibration:
    """How sharp each pick is, and the probability with which each person is kept."""

    beta: float
    keep: float = 1.0


Calibrate = Callable[[Request], Calibration]


def bounded_range_beta(request: Request) -> float:
    """(ε, δ) for any function, by composing k picks (Cesar and Rogers 2021).

    A pick whose scores one person moves over a range c is c-DP and (c²/8)-zCDP. So k picks are
    kc-DP, and also (ρ + 2√(ρL), δ)-DP with ρ = kc²/8.
    """
    epsilon, log = request.capped_epsilon, request.log_inverse_delta
    root_rho = epsilon / (math.sqrt(log + epsilon) + math.sqrt(log))  # √(L + ε) − √L, without cancelling
    return max(epsilon / request.picks, math.sqrt(8 / request.picks) * root_rho) / request.spread


def _or_tighter(beta: float, request: Request) -> Calibration:
    """Both bounds hold for the same mechanism, so tight accounting may take the larger β."""
    return Calibration(max(beta, bounded_range_beta(request)) if request.tight else beta)


def decomposable_monotone(request: Request) -> Calibration:
    """Theorem 3 of the paper: ε = (e^β − 1)(4 + L), for any ε and any number of picks.

    Assumes that each person's gains are never negative, and that those picked sum to at most 1.
    """
    return _or_tighter(math.log1p(request.capped_epsilon / (4 + request.log_inverse_delta)), request)


def decomposable_any(request: Request) -> Calibration:
    """Theorem 4 of the paper: 2β = ε / (14 + 4L), for ε ≤ 1.

    Assumes that the sizes of each person's picked gains sum to at most 2. The theorem is not stated
    above ε = 1, so there β never exceeds what composition proves.
    """
    beta = request.capped_epsilon / (14 + 4 * request.log_inverse_delta) / 2
    if request.epsilon <= 1:
        return _or_tighter(beta, request)
    composed = bounded_range_beta(request)
    return Calibration(composed if request.tight else min(beta, composed))


def _per_pick_epsilon(request: Request) -> float:
    """The larger ε₀ of basic composition, kε₀ = ε, and advanced, kε₀²/2 + ε₀√(2kL) = ε."""
    epsilon, picks = request.capped_epsilon, request.picks
    linear = math.sqrt(2 * picks * request.log_inverse_delta)
    return max(epsilon / picks, 2 * epsilon / (linear + math.sqrt(linear**2 + 2 * picks * epsilon)))


def composed_monotone(request: Request) -> Calibration:
    """Mitrovic et al. 2017. Assumes gains in [0, 1], so that a pick at β is 2β-DP."""
    return _or_tighter(_per_pick_epsilon(request) / 2, request)


def composed_any(request: Request) -> Calibration:
    """After Mitrovic et al. 2017. Assumes gains in [−1, 1], so that a pick at β is 4β-DP."""
    return _or_tighter(_per_pick_epsilon(request) / 4, request)


def subsampled(request: Request) -> Calibration:
    """Pure ε by keeping each person with probability q (after Ghazi et al. 2024).

    Assumes what `decomposable_monotone` does. Replacing a person then changes the probability of any
    run by a factor of at most 1 + q e^β / (1 − q). Setting that to e^ε and maximising qβ gives
    β = 1 + W((e^ε − 1)/e) and q = 1 − 1/β, with Lambert's W taken in logarithms.
    """
    epsilon = min(request.epsilon, 1e4)  # so that 1 − q keeps twelve digits in floating point
    odds = float(wrightomega(epsilon + math.log(-math.expm1(-epsilon)) - 1))
    return Calibration(beta=1 + odds, keep=odds / (1 + odds))


def best_guess(epsilon: float, delta: float = 0.0) -> float:
    """How often, at most, anyone can tell which of two equally likely neighbouring inputs was used."""
    shrink = math.exp(-epsilon)
    return (1 + delta * shrink) / (1 + shrink)


def stated_guess(epsilon: float, delta: float) -> float:
    return rounded_up(best_guess(epsilon, delta))


def rounded_up(guess: float) -> float:
    """To a tenth of a per cent, and upwards so that it never overstates the privacy."""
    return math.ceil(1000 * guess) / 1000
