"""What Explore shows: one draw beside the baselines, and which algorithms get a curve."""

import statistics
from dataclasses import dataclass

from dpviz.analysis.sweep import Sweep, epsilon_range
from dpviz.jobs.cache import RESULTS
from dpviz.optimize.algorithms.table import ALGORITHMS, RECOMMENDED
from dpviz.optimize.method import Method
from dpviz.privacy.noise import QuickNoise
from dpviz.problem.problem import Problem, Quality, solve_problem

RUNS = 100


@dataclass(frozen=True)
class Draw:
    sites: tuple[int, ...]
    quality: Quality


def draw(problem: Problem, algorithm: str | None = None) -> Draw:
    """The scenario's own run, which the command line repeats, or a baseline's with the same seed."""
    method = problem.method if algorithm is None else Method(algorithm)
    seed = None if method.spec.deterministic else problem.scenario.exploring_seed

    def run() -> Draw:
        sites = solve_problem(problem, method, QuickNoise(seed)).sites
        return Draw(sites, problem.quality(sites))

    return RESULTS.get((problem.key, method.essentials(), seed), run)


def random_utility(problem: Problem) -> float:
    """The mean over many draws of random sites."""

    def mean() -> float:
        draws = (solve_problem(problem, Method("random"), QuickNoise([0, run, 1])) for run in range(RUNS))
        return statistics.fmean(problem.objective.value(one.sites) for one in draws) / problem.people

    return RESULTS.get((problem.key, RUNS), mean)


def fitting(problem: Problem) -> list[str]:
    """The algorithms whose proofs cover the problem."""
    return [
        name for name, spec in ALGORITHMS.items() if spec.fits(problem.objective.monotone, problem.matroid)
    ]


def papers_algorithm(problem: Problem) -> str:
    return "pcg" if problem.objective.monotone else "pmcg"


def fallback(problem: Problem) -> str | None:
    """The algorithm that takes over when the scenario's own does not suit the problem."""
    return None if problem.scenario.method.algorithm in fitting(problem) else papers_algorithm(problem)


def telling_epsilon(problem: Problem) -> float:
    """The scenario's ε, unless it is at an end of the curves, where nothing changes."""
    own, values = problem.scenario.method.epsilon, epsilon_range(problem)
    return own if values[1] < own < values[-2] else min(1.0, values[-4])


def usual_sweep(problem: Problem) -> Sweep:
    own = problem.scenario.method.algorithm
    return over_epsilon(problem, [papers_algorithm(problem), RECOMMENDED, own, "greedy", "random"])


def over_epsilon(problem: Problem, algorithms: list[str]) -> Sweep:
    """Where the curves rise, and on to the scenario's own ε if that lies beyond."""
    method, values = problem.scenario.method, epsilon_range(problem)
    if not values[0] <= method.epsilon <= values[-1]:
        values = tuple(sorted([*values, method.epsilon]))
    return Sweep(method, "epsilon", values, tuple(dict.fromkeys(algorithms)))
