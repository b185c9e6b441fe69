"""The table of algorithms. Each is a climb and a calibration, so adding one is adding a row."""

from dpviz.errors import require_choice
from dpviz.optimize.algorithms.base import Algorithm
from dpviz.privacy import calibration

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
