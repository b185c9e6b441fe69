"""One run of Algorithm 1 against plain NumPy, the dense step against memory, and scaling."""

import functools
import tracemalloc
from collections.abc import Callable

import numpy as np
import pandas as pd
from numba import njit

import dpviz
from benchmarks import cities
from benchmarks.common import april_problem, peak_megabytes, seconds
from dpviz.optimize.method import Method
from dpviz.optimize.objectives import kernels
from dpviz.privacy.noise import QuickNoise
from dpviz.problem.problem import solve_problem


def plain_climb(values: np.ndarray, weights: np.ndarray, rank: int, rounds: int, beta: float) -> np.ndarray:
    """Algorithm 1's climb as one would first write it. It leaves out the rounding."""
    extra, y, rng = values.copy(), np.zeros(values.shape[1]), np.random.default_rng(0)
    for _ in range(rounds):
        free = np.ones(len(y), bool)
        for _ in range(rank):
            theta = 1 / rounds / np.maximum(1 - y, 1 / rounds)
            scores = beta * theta * (weights @ extra) + rng.gumbel(size=len(y))
            site = np.where(free, scores, -np.inf).argmax()
            extra -= np.float32(theta[site]) * np.minimum(extra, extra[:, [site]])
            y[site], free[site] = y[site] + 1 / rounds, False
    return y


def one_run() -> None:
    problem, method = april_problem(), Method()
    ours = seconds(lambda: dpviz.solve(problem.objective, problem.matroid, seed=0), 101)
    print(f"April, {len(problem.demand.xy):,} merged rows: peak memory {peak_megabytes():.0f} MB")
    # All in float32, which flatters the plain version: its sums would be too coarse to be private.
    values, weights = problem.objective.table.matrix().toarray(), problem.weights.astype(np.float32)
    beta = method.calibration(10).beta
    plain = seconds(lambda: plain_climb(values, weights, 10, 3, beta))
    print(f"pcg {ours * 1e3:.2f} ms, plain NumPy {plain * 1e3:.0f} ms: {plain / ours:.0f} times faster")


def noisy_map() -> None:
    april, noise = april_problem(), QuickNoise(0)

    def run(algorithm: str, epsilon: float) -> float:
        return seconds(lambda: solve_problem(april, Method(algorithm, epsilon), noise), 41)

    ratios = [f"{run('noisy-map', e) / run('pcg', e):.1f} at ε = {e:g}" for e in (1e-4, 1e-3, 0.01, 0.1, 1)]
    print(f"A noisy-map run, in pcg runs: {', '.join(ratios)}")


def local_search() -> None:
    for name, case in cities.SIX.items():
        problem = cities.problem(name)
        search = functools.partial(dpviz.solve, problem.objective, problem.matroid, "local-search")
        share = problem.quality(search().sites).utility / case.optimum
        print(f"local-search on {name}: {share:.2%} of the best known, in {seconds(search, 3):.2f} s")


@njit
def bare_pass(memory: np.ndarray, factor: np.float32) -> None:
    for i in range(len(memory)):
        memory[i] *= factor


def dense_step() -> None:
    extra = np.random.default_rng(0).random((100, 10_000), np.float32)
    weights, sums, flat = np.ones(10_000), np.zeros(100), extra.reshape(-1)
    step = seconds(lambda: kernels.dense_step(extra, weights, 3, 1e-4, sums), 501)
    bare = min(
        seconds(lambda: bare_pass(flat, np.float32(1)), 501),
        seconds(lambda: np.multiply(flat, np.float32(1), out=flat), 501),
    )
    print(f"Dense step {step * 1e3:.3f} ms, bare pass {bare * 1e3:.3f} ms: {step / bare:.1f} times as long")


def cost(work: Callable[[], object]) -> tuple[float, float]:
    time = seconds(work, 5)
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return time, peak


def scaling() -> None:
    """From a table of simulated pickups to a solved result, with no snapping to hide behind."""
    rng = np.random.default_rng(0)

    def places(count: int) -> pd.DataFrame:
        return pd.DataFrame({"lat": rng.uniform(50, 50.07, count), "lon": rng.uniform(10, 10.1, count)})

    def case(pickups: int, sites: int) -> tuple[float, float]:
        table, settings = places(pickups), {"sites": places(sites), "box": (50, 10, 50.07, 10.1), "snap": 0}
        return cost(lambda: dpviz.Study(table, **settings).solve(seed=0))

    time, memory = case(100_000, 200)
    for name, (more_time, more_memory) in (
        ("pickups", case(1_000_000, 200)),
        ("sites", case(100_000, 2_000)),
    ):
        print(f"Ten times the {name}: {more_time / time:.1f} × time, {more_memory / memory:.1f} × memory")


if __name__ == "__main__":
    one_run()
    noisy_map()
    local_search()
    dense_step()
    scaling()
