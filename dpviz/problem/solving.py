"""Run any algorithm of the table once on a problem."""

from dataclasses import replace

from dpviz.optimize.method import Method
from dpviz.optimize.solver import TIME_LIMIT, Result, run
from dpviz.privacy.noise import Noise
from dpviz.problem.histogram import noisy_histogram, objective_on
from dpviz.problem.problem import Problem


def solve_problem(
    problem: Problem,
    method: Method,
    noise: Noise,
    *,
    people: int | None = None,
    time_limit: float = TIME_LIMIT,
) -> Result:
    """The sites, as positions among the candidates. `people` first redraws the crowd at that size."""
    objective = problem.objective
    if people is not None:
        objective = objective.with_crowd(objective.crowd.resample(people, noise.public))
    if method.algorithm != "histogram":
        return run(objective, problem.matroid, method, noise, time_limit=time_limit)
    histogram = noisy_histogram(problem, objective.crowd, method.epsilon, noise)
    result = run(objective_on(problem, histogram), problem.matroid, Method("greedy"), noise)
    return replace(result, algorithm=method.algorithm, epsilon=method.epsilon, delta=0.0)
