"""What a run must achieve, and how sure some runs make us that it will."""

import math
from dataclasses import dataclass

from scipy.special import bdtr, bdtrc

from dpviz.analysis.runs import Runs
from dpviz.arrays import Floats
from dpviz.errors import InputError, require_number

_ROUNDING = 1e-9  # greedy's own sites must count as 100% of greedy


@dataclass(frozen=True)
class Target:
    """A `share` of greedy's utility or a mean `distance` in metres, in a part `reliability` of runs."""

    share: float | None = None
    distance: float | None = None
    reliability: float = 0.9

    def __post_init__(self) -> None:
        if (self.share is None) == (self.distance is None):
            raise InputError("Give either a target, such as 0.95 of greedy's utility, or a distance.")
        if self.distance is None:
            require_number(
                "target, a share of greedy's utility such as 0.95,", self.share, above=0, at_most=2
            )
        else:
            require_number("distance, in metres,", self.distance, above=0)
        require_number("reliability", self.reliability, at_least=0.5, at_most=0.99)

    def __str__(self) -> str:
        what = (
            f"a mean distance of at most {self.distance:,g} m"
            if self.share is None
            else f"{100 * self.share:g}% of greedy's utility"
        )
        return f"{what} in {in_runs(self.reliability)}"

    @property
    def level(self) -> float:
        return self.distance or self.share or 0.0

    @property
    def confirming_runs(self) -> int:
        """Enough for 40 misses to be expected at the very edge of the target."""
        return max(400, 10 * math.ceil(round(4 / (1 - self.reliability), 6)))

    def scores(self, runs: Runs, greedy: float) -> Floats:
        """Each run's result, in the target's own unit."""
        return runs.distance if self.share is None else runs.utility / greedy

    def slack(self, scores: Floats) -> Floats:
        """By how much each score beats the target."""
        return (self.level - scores if self.share is None else scores - self.level) + _ROUNDING

    def met(self, scores: Floats) -> int:
        return int((self.slack(scores) >= 0).sum())

    def proven(self, scores: Floats, doubt: float) -> bool:
        """An exact binomial test: a setting that misses the target passes with probability below `doubt`."""
        return bool(bdtrc(self.met(scores) - 1, len(scores), self.reliability) < doubt)

    def hopeful(self, scores: Floats) -> bool:
        """Whether a setting that would be proven could well have given these scores."""
        return bool(bdtr(self.met(scores), len(scores), self._comfortable) > 0.05)

    @property
    def _comfortable(self) -> float:
        spread = math.sqrt(self.reliability * (1 - self.reliability) / self.confirming_runs)
        return self.reliability + 3.3 * spread


def in_runs(reliability: float) -> str:
    """0.9 as "9 runs in 10"."""
    whole = next((n for n in (2, 10, 20) if math.isclose(reliability * n, round(reliability * n))), 100)
    part = f"{reliability * whole:g}"
    return f"{part} run{'s' * (part != '1')} in {whole}"
