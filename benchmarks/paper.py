"""The paper's workloads on the April file, against the times that its authors report."""

import sys
import time
from dataclasses import replace

from benchmarks.common import APRIL, seconds
from dpviz.paper.experiments import CARDINALITY, EXPERIMENTS, RUNS, WITH_AUTHORS_ROUNDING
from dpviz.paper.measure import measure
from dpviz.paper.population import population_of

TIMING = replace(CARDINALITY, xs=(10, 15, 20, 25), people=10_000, algorithms=("pcg",))


def report(name: str, taken: float, target: float, authors_minutes: float) -> None:
    print(
        f"{name}: {taken:.2f} s (target {target} s). The authors report {authors_minutes} minutes on their "
        f"machine, {60 * authors_minutes / taken:,.0f} times as long."
    )


def speed() -> None:
    timing = population_of(TIMING, APRIL)
    report("The timing workload", seconds(lambda: measure(timing, 10, seed=0), repeats=3), 2, 25)
    start = time.perf_counter()
    for experiment in EXPERIMENTS.values():
        measure(population_of(experiment, APRIL), RUNS, seed=0)
    report(f"Both experiments at {RUNS} runs, reading included", time.perf_counter() - start, 30, 49)


def rounding(runs: int = 4_000) -> None:
    """What the authors' way of rounding is worth, with the pickups and at an ε that hides them."""
    april, ranks = population_of(CARDINALITY, APRIL), CARDINALITY.xs[:5]
    for name, rounded in ("Swap rounding", CARDINALITY), ("The authors' rounding", WITH_AUTHORS_ROUNDING):
        for epsilon in (rounded.epsilon, 1e-9):
            experiment = replace(rounded, epsilon=epsilon, xs=ranks, algorithms=("pcg", "dpg", "random"))
            measured = measure(replace(april, experiment=experiment), runs, seed=0)
            dpg, random = measured.lead("pcg", "dpg", ranks[1:]), measured.lead("pcg", "random", ranks)
            print(
                f"{name}, ε = {epsilon:g}: pcg leads dpg by {dpg.mean:+.2f} ± {dpg.sem:.2f}, "
                f"and random by {random.mean:+.2f} ± {random.sem:.2f}"
            )


if __name__ == "__main__":
    if not APRIL.is_file():
        sys.exit("The real data is absent. Set DPVIZ_DATA to its folder.")
    rounding() if "--rounding" in sys.argv else speed()
