"""What the paper's proof promises about Algorithm 1's utility."""

import math

from dpviz.optimize.method import Method
from dpviz.optimize.solver import calibrate


def proven_floor(optimum: float, method: Method, size: int, rank: int, gamma: float = 0.05) -> float:
    """(1 − (1 + η)^−T) · OPT − (rT/β) · ln(nrT/γ), by the proof of Theorem 2 with exact gains.

    With probability 1 − γ over the picks, the mean over the rounding is at least this. At everyday
    sizes it is often below zero.
    """
    rounds = method.pace.rounds
    beta = calibrate(method.spec, method, rank, monotone=True).beta
    share = 1 - (1 + 1 / rounds) ** -rounds
    return share * optimum - rank * rounds / beta * math.log(size * rank * rounds / gamma)
