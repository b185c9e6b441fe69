"""How far the private algorithms get from random sites to the optimum, on real pickups.

`python -m benchmarks.utility [ALGORITHM ...]` prints Markdown. It exits with 1 if the noisy map is clearly
behind another algorithm anywhere, or its mean on the six cases is below what the manual promises.
"""

import sys

import numpy as np

from benchmarks.cities import CASES, SIGNALS, SIX, print_row, problem, share_of_the_way
from dpviz.analysis.runs import Trial
from dpviz.analysis.trials import Trials
from dpviz.optimize.method import Method

RUNS = (100, 100, 60, 40, 20, 20, 10)
FLOORS = (0.55, 0.76, 0.86, 0.91, 0.955, 0.975, 0.99)
SLACK = 0.02


def measured(name: str, algorithm: str) -> np.ndarray:
    """The mean share of the way at each signal, and its standard error."""
    case, shares = problem(name), []
    for signal, runs in zip(SIGNALS, RUNS, strict=True):
        trial = Trial(Method(algorithm, signal / case.people))
        shares.append(
            share_of_the_way(name, Trials(case, [trial], runs, signal).finish().whole(trial).utility)
        )
    return np.array([(share.mean(), share.std(ddof=1) / np.sqrt(len(share))) for share in shares]).T


if __name__ == "__main__":
    algorithms = dict.fromkeys(["noisy-map", *(sys.argv[1:] or ["subsampled-greedy", "histogram", "pcg"])])
    print_row("Case", "Algorithm", *(f"{signal:,}" for signal in SIGNALS))
    results, failures = {}, []
    for name in CASES:
        for algorithm in algorithms:
            means, errors = results[name, algorithm] = measured(name, algorithm)
            print_row(name, f"`{algorithm}`", *means)
            ours, our_errors = results[name, "noisy-map"]
            if (means - ours > SLACK + 2 * np.hypot(errors, our_errors)).any():
                failures.append(f"{algorithm} is ahead on {name}.")
    means = {
        algorithm: np.mean([results[name, algorithm][0] for name in SIX], axis=0) for algorithm in algorithms
    }
    for algorithm, row in means.items():
        print_row("Mean of the six", f"`{algorithm}`", *row)
    print_row("Largest standard error", "", *np.max([errors for _, errors in results.values()], axis=0))
    failures += ["The mean is too low."] * bool((means["noisy-map"] < FLOORS).any())
    sys.exit(" ".join(failures) or None)
