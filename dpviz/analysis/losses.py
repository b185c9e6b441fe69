"""Where an algorithm's loss against greedy comes from: the algorithm itself, or the privacy noise."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from dpviz.analysis.runs import GREEDY, Trial, margin_of
from dpviz.analysis.trials import Trials
from dpviz.errors import InputError
from dpviz.optimize.method import Method


def loss_trials(base: Method, algorithms: Sequence[str]) -> list[Trial]:
    return [GREEDY, *(trial for algorithm in algorithms for trial in _pair(base, algorithm))]


def loss_rows(job: Trials, base: Method, algorithms: Sequence[str]) -> list[dict[str, Any]]:
    """Each loss as a share of greedy's utility. Greedy is not the optimum, so a loss can be negative."""
    rows, greedy = [], job.runs(GREEDY)
    for algorithm in algorithms:
        quiet, noisy = map(job.runs, _pair(base, algorithm))
        if greedy and quiet and noisy:
            scale = require_some_utility(greedy.mean)
            rows.append(
                {
                    "algorithm": algorithm,
                    "algorithm_loss": (greedy.mean - quiet.mean) / scale,
                    "noise_loss": (quiet.mean - noisy.mean) / scale,
                    "total_loss": (greedy.mean - noisy.mean) / scale,
                    "algorithm_margin": margin_of(quiet.utility) / scale,
                    "total_margin": margin_of(noisy.utility) / scale,
                    "runs": len(noisy),
                }
            )
    return rows


def require_some_utility(greedy: float) -> float:
    """Greedy's utility, which shares are taken of."""
    if greedy <= 0:
        raise InputError("No pickup is within reach of a site that the rules allow. Lengthen the reach.")
    return greedy


def _pair(base: Method, algorithm: str) -> tuple[Trial, Trial]:
    method = replace(base, algorithm=algorithm)
    # Without noise, ε only sizes a histogram's cells. A survey would make its own as small as it can.
    # The likeliest picks of a draw make the best basis only at a huge ε.
    quiet = method if method.spec.needs_map else Method(algorithm, epsilon=1e6, eta=method.eta)
    quiet = Method(algorithm, epsilon=1e6) if method.spec.estimates else quiet
    return Trial(quiet, noiseless=True), Trial(method)
