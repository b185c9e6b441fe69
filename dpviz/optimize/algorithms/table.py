"""The table of algorithms. Each is a climb and a calibration, so adding one is adding a row."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from dpviz.errors import InputError, require_choice
from dpviz.optimize.matroids import Matroid
from dpviz.privacy import calibration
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
        return (monotone or not self.monotone_only) and (matroid._only_a_count or not self.shortlists)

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


_TABLE = (
    Algorithm(
        "pcg",
        "Private continuous greedy",
        "The paper's Algorithm 1: several rounds of small noisy steps, then swap rounding.",
        "continuous",
        calibration.decomposable_monotone,
        "approximate",
        monotone_only=True,
    ),
    Algorithm(
        "pmcg",
        "Private measured greedy",
        "The paper's Algorithm 2: shrinking steps that may be skipped, for when a site can do harm.",
        "measured",
        calibration.decomposable_any,
        "approximate",
    ),
    Algorithm(
        "subsampled-greedy",
        "Subsampled greedy",
        "Keeps a secret random share of the people, then makes sharp noisy picks. Needs no δ.",
        "discrete",
        calibration.subsampled,
        "pure",
        monotone_only=True,
    ),
    Algorithm(
        "subsampled-pcg",
        "Subsampled continuous greedy",
        "Algorithm 1 on a secret random share of the people. Needs no δ, and escapes greedy's traps.",
        "continuous",
        calibration.subsampled,
        "pure",
        monotone_only=True,
    ),
    Algorithm(
        "histogram",
        "Noisy histogram",
        "Counts people on a grid, adds noise to every cell, then runs plain greedy. Needs no δ.",
        guarantee="pure",
    ),
    Algorithm(
        "dpg",
        "Private greedy, split budget",
        "One noisy pick for each site, with the budget divided between them (Mitrovic et al. 2017).",
        "discrete",
        calibration.composed_monotone,
        "approximate",
        monotone_only=True,
    ),
    Algorithm(
        "dpg-decomposable",
        "Private greedy, shared budget",
        "One noisy pick for each site, priced as a single pick (Gupta et al. 2010).",
        "discrete",
        calibration.decomposable_monotone,
        "approximate",
        monotone_only=True,
    ),
    Algorithm(
        "dpg-nonmonotone",
        "Private shortlist greedy",
        "Each noisy pick sees a random shortlist and may skip (after Mitrovic et al. 2017).",
        "discrete",
        calibration.composed_any,
        "approximate",
        shortlists=True,
    ),
    Algorithm("greedy", "Greedy", "Takes the best next site each time. Not private.", "discrete"),
    Algorithm(
        "continuous-greedy",
        "Continuous greedy",
        "Algorithm 1 without noise. Not private.",
        "continuous",
        monotone_only=True,
    ),
    Algorithm("measured-greedy", "Measured greedy", "Algorithm 2 without noise. Not private.", "measured"),
    Algorithm("optimal", "Optimum", "The best possible sites, by integer program. Not private."),
    Algorithm("random", "Random", "Any sites that the rules allow, without looking at the data."),
)
ALGORITHMS = {algorithm.name: algorithm for algorithm in _TABLE}


def algorithm_named(name: str) -> Algorithm:
    return ALGORITHMS[require_choice("algorithm", name, ALGORITHMS)]
