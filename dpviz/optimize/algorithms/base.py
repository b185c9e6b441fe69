"""What every algorithm has: its traits, and a way to solve an instance."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from dpviz.errors import InputError
from dpviz.optimize.matroids import Matroid
from dpviz.privacy.calibration import Calibrate


@dataclass(frozen=True)
class Algorithm:
    name: str
    label: str
    summary: str
    climb: Literal["discrete", "continuous", "measured"] | None = None
    calibrate: Calibrate | None = None
    guarantee: Literal["approximate", "pure"] | None = None  # (ε, δ), ε alone, or none
    monotone_only: bool = False
    shortlists: bool = False  # each pick sees a random 1/r of the sites, which suits a count limit alone

    @property
    def private(self) -> bool:
        return self.guarantee is not None

    @cached_property
    def uses(self) -> frozenset[str]:
        """The parameters that affect it."""
        used = {"approximate": {"epsilon", "delta", "accounting"}, "pure": {"epsilon"}, None: set()}
        return frozenset(
            used[self.guarantee] | ({"eta"} if self.climb in ("continuous", "measured") else set())
        )

    def fits(self, monotone: bool, matroid: Matroid) -> bool:
        return (monotone or not self.monotone_only) and (matroid.only_a_count or not self.shortlists)

    def require_fit(self, monotone: bool, matroid: Matroid) -> None:
        """Refuse a problem that this algorithm's proof does not cover, and name one that fits."""
        if self.monotone_only and not monotone:
            other = "pmcg" if self.private else "measured-greedy"
            raise InputError(
                f"The algorithm {self.name} is proven only for monotone objectives, where a further site "
                f"never does harm, and this one is not monotone. Use {other}."
            )
        if not self.fits(monotone, matroid):
            raise InputError(
                f"The algorithm {self.name} takes only a limit on the number of sites. "
                "Use pmcg, which takes any matroid."
            )
