"""The table of algorithms. Adding one is adding a row.

The colours are from the colour-blind-safe palettes of Okabe and Ito, and of Paul Tol.
"""

from dpviz.errors import require_choice
from dpviz.optimize.algorithms.base import Algorithm, Look
from dpviz.optimize.algorithms.basis_climb import BasisClimb, composed_draws
from dpviz.optimize.algorithms.greedy import Climb, Random
from dpviz.optimize.algorithms.guided import GuidedGreedy
from dpviz.optimize.algorithms.histogram import Histogram
from dpviz.optimize.algorithms.local_search import LocalSearch
from dpviz.optimize.algorithms.noisy_map import NoisyMap
from dpviz.optimize.algorithms.optimum import Optimum
from dpviz.privacy import calibration

_TABLE = (
    NoisyMap(
        "noisy-map",
        "Noisy map",
        "Counts people in noisy cells that shrink where they are, then searches that map. Needs no δ.",
        Look("#c2185b", "star-diamond", dark="#ff6f9f"),
        use="To publish sites on a map: the most utility for a given ε.",
        guarantee="pure",
        needs_map=True,
        estimates=True,
    ),
    Climb(
        "pcg",
        "Private continuous greedy",
        "The paper's Algorithm 1: several rounds of small noisy steps, then swap rounding.",
        Look("#0072b2", dark="#3d9be0"),
        use="To teach or study the paper.",
        calibrate=calibration.decomposable_monotone,
        guarantee="approximate",
        monotone_only=True,
        stepwise=True,
        at_one_round="dpg-decomposable",
    ),
    Climb(
        "pmcg",
        "Private measured greedy",
        "The paper's Algorithm 2: shrinking steps that may be skipped, for when a site can do harm.",
        Look("#56b4e9", "hexagon", dark="#9bd6f7"),
        use="The same, where a site can do harm.",
        calibrate=calibration.decomposable_any,
        guarantee="approximate",
        stepwise=True,
        measured=True,
        for_harm=True,
    ),
    Climb(
        "subsampled-greedy",
        "Subsampled greedy",
        "Keeps a secret random share of the people, then makes sharp noisy picks. Needs no δ.",
        Look("#d55e00", "square"),
        use="For a matrix or a function of your own, which has no map.",
        calibrate=calibration.subsampled,
        guarantee="pure",
        monotone_only=True,
    ),
    Climb(
        "subsampled-pcg",
        "Subsampled continuous greedy",
        "Algorithm 1 on a secret random share of the people. Needs no δ, and escapes greedy's traps.",
        Look("#e69f00", "diamond"),
        calibrate=calibration.subsampled,
        guarantee="pure",
        monotone_only=True,
        stepwise=True,
        at_one_round="subsampled-greedy",
    ),
    Histogram(
        "histogram",
        "Noisy histogram",
        "Counts people on a grid, adds noise to every cell, then runs plain greedy. Needs no δ.",
        Look("#009e73", "triangle-up"),
        guarantee="pure",
        needs_map=True,
        stand_in_caution="A stand-in can flatter the noisy histogram badly: it hinges on where its cells cut "
        "the crowd.",
    ),
    Climb(
        "dpg",
        "Private greedy, split budget",
        "One noisy pick for each site, with the budget divided between them (Mitrovic et al. 2017).",
        Look("#cc79a7", "x", dark="#f5c6e0"),
        calibrate=calibration.composed_monotone,
        guarantee="approximate",
        monotone_only=True,
    ),
    Climb(
        "dpg-decomposable",
        "Private greedy, shared budget",
        "One noisy pick for each site, priced as a single pick (Gupta et al. 2010).",
        Look("#882255", "cross", dark="#c9467f"),
        calibrate=calibration.decomposable_monotone,
        guarantee="approximate",
        monotone_only=True,
    ),
    Climb(
        "dpg-nonmonotone",
        "Private shortlist greedy",
        "Each noisy pick sees a random shortlist and may skip (after Mitrovic et al. 2017).",
        Look("#999933", "triangle-down"),
        calibrate=calibration.composed_any,
        guarantee="approximate",
        shortlists=True,
        count_only=True,
        for_harm=True,
    ),
    BasisClimb(
        "basis-pcg",
        "Private whole-set greedy",
        "Each round draws a whole allowed set of sites at once (after Rafiey and Yoshida 2020).",
        Look("#762a83", "pentagon", dark="#a778b4"),
        calibrate=composed_draws,
        guarantee="approximate",
        monotone_only=True,
        stepwise=True,
        for_comparison=True,
    ),
    LocalSearch(
        "local-search",
        "Local search",
        "Starts from greedy, and swaps sites until no swap helps. Not private.",
        Look("#117733", dash="longdash", dark="#4fc27a"),
        use="For public data or a private map: nearly the optimum, in a second.",
        deterministic=True,
    ),
    Climb(
        "greedy",
        "Greedy",
        "Takes the best next site each time. Not private.",
        Look("#1f2933", dash="dash"),
        deterministic=True,
        baseline="no privacy",
    ),
    Climb(
        "continuous-greedy",
        "Continuous greedy",
        "Algorithm 1 without noise. Not private.",
        Look("#332288", dash="dashdot", dark="#9b8cf0"),
        monotone_only=True,
        stepwise=True,
    ),
    Climb(
        "measured-greedy",
        "Measured greedy",
        "Algorithm 2 without noise. Not private.",
        Look("#44aa99", dash="dashdot"),
        stepwise=True,
        measured=True,
    ),
    GuidedGreedy(
        "guided-greedy",
        "Guided greedy",
        "The better of a local optimum and a measured climb that avoids it at first (after Buchbinder and "
        "Feldman 2019). Not private.",
        Look("#661100", dash="longdash", dark="#f0e442"),
        stepwise=True,
    ),
    Optimum(
        "optimal",
        "Optimum",
        "The best possible sites, by integer program. Not private.",
        Look("#8c6d31", dash="longdashdot", dark="#c9a45c"),
        deterministic=True,
        timed=True,
    ),
    Random(
        "random",
        "Random",
        "Any sites that the rules allow, without looking at the data.",
        Look("#868e98", dash="dot"),
        reads_data=False,
        baseline="no data",
    ),
)

ALGORITHMS: dict[str, Algorithm] = {algorithm.name: algorithm for algorithm in _TABLE}


RECOMMENDED = "noisy-map"


def algorithm_named(name: str) -> Algorithm:
    return ALGORITHMS[require_choice("algorithm", name, ALGORITHMS)]
