"""A sweep of the whole April file, alone and beside another visitor's."""

import time

from benchmarks.common import april_problem
from dpviz.analysis.sweep import Sweep
from dpviz.analysis.trials import Trials
from dpviz.jobs.job import on_threads
from dpviz.jobs.pool import FairPool, cores
from dpviz.optimize.method import Method
from dpviz.problem.problem import Problem

SWEEP = Sweep(
    Method(), "epsilon", (1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1, 0.3), ("pcg", "dpg", "subsampled-greedy")
)


def timed(problem: Problem, workers: int, seed: int) -> tuple[float, float]:
    """Seconds until every curve has a point, and until the end. A new seed reuses no finished work."""
    start = time.perf_counter()
    job = Trials(problem, SWEEP.trials, 30, seed, on_threads(pool=FairPool(workers)))
    while not all(SWEEP.curve(job, name) for name in SWEEP.algorithms):
        time.sleep(0.005)
    first = time.perf_counter() - start
    job.finish()
    return first, time.perf_counter() - start


if __name__ == "__main__":
    april = april_problem()
    timed(april, 1, 0)
    for count in sorted({1, cores()}):
        first, whole = sorted(
            (timed(april, count, 10 * count + turn) for turn in range(5)), key=lambda t: t[1]
        )[2]
        print(f"3 × 8 × 30 runs on {count} thread(s): {whole:.2f} s, first points at {first:.2f} s")
