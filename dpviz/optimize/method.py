"""An algorithm together with its parameters."""

import functools
from dataclasses import dataclass

from dpviz import limits
from dpviz.errors import LimitError, require_choice, require_number
from dpviz.optimize.algorithms.base import Algorithm
from dpviz.optimize.algorithms.greedy import Climb
from dpviz.optimize.algorithms.table import algorithm_named
from dpviz.privacy.calibration import Calibration

ACCOUNTINGS = ("paper", "tight")


@dataclass(frozen=True)
class Method:
    """Only the parameters that the algorithm uses are checked, since it ignores the others."""

    algorithm: str = "pcg"
    epsilon: float = 1.0
    delta: float = 1e-6
    eta: float = 1 / 3
    accounting: str = "paper"

    def __post_init__(self) -> None:
        uses = self.spec.uses
        if "epsilon" in uses:
            object.__setattr__(self, "epsilon", require_number("epsilon (ε)", self.epsilon, above=0))
        if "delta" in uses:
            object.__setattr__(self, "delta", require_number("delta (δ)", self.delta, above=0, below=1))
        if "accounting" in uses:
            require_choice("accounting", self.accounting, ACCOUNTINGS)
        if "eta" in uses:
            object.__setattr__(self, "eta", require_number("eta (η)", self.eta, above=0, at_most=1))
            if self.eta * (limits.ROUNDS + 0.5) < 1:
                raise LimitError(
                    f"eta (η) = {self.eta:g} asks for more than the limit of {limits.ROUNDS:,} rounds. "
                    f"Choose at least {1 / limits.ROUNDS:g}."
                )

    @property
    def spec(self) -> Algorithm:
        return algorithm_named(self.algorithm)

    @property
    def rounds(self) -> int:
        return round(1 / self.eta) if self.spec.stepwise else 1

    @property
    def spend(self) -> tuple[float, float] | None:
        """The (ε, δ) that one run is guaranteed to stay within, or None if it is not private."""
        if not self.spec.private:
            return None
        return self.epsilon, self.delta if "delta" in self.spec.uses else 0.0

    def calibration(self, rank: int) -> Calibration:
        """Of a private climb, on a monotone objective with exact gains."""
        assert isinstance(self.spec, Climb)
        return self.spec.calibration(self, rank)

    def essentials(self) -> "Method":
        """The same method with its unused parameters reset, so that equal runs have equal keys."""
        return _method(self.algorithm, **{name: getattr(self, name) for name in sorted(self.spec.uses)})


_method = functools.lru_cache(4_096)(Method)  # a page asks for hundreds at every click
