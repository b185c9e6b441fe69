"""One private pick: gains become probabilities."""

from dataclasses import dataclass

from dpviz.arrays import Floats
from dpviz.lessons.town import town
from dpviz.lessons.trace import chances, traced
from dpviz.optimize.matroids import UniformMatroid
from dpviz.optimize.method import Method

ALGORITHM = "dpg"  # for one site, it is the exponential mechanism with the whole budget
EPSILONS = (0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1.0, 3.0)
PER_HOME = (1, 10, 100)


@dataclass(frozen=True)
class Lottery:
    gains: Floats
    chances: Floats
    beta: float

    @property
    def best(self) -> int:
        return int(self.gains.argmax())


def draw(epsilon: float, per_home: int = 1) -> Lottery:
    objective, method = town(per_home).objective, Method(ALGORITHM, epsilon)
    (pick,) = traced(objective, UniformMatroid(objective.size, 1), method).picks
    return Lottery(pick.gains, chances(pick, method, rank=1), method.calibration(rank=1).beta)


def enough(chance: float, per_home: int = 1) -> float:
    """The first of `EPSILONS` at which the best site has at least this chance."""
    return next(epsilon for epsilon in EPSILONS if draw(epsilon, per_home).chances.max() >= chance)
