"""Sites chosen from a bought map, which knew no reach: how good they are, and how far off its estimates."""

import functools
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from benchmarks.cities import CASES, SIX, print_row, problem, share_of_the_way
from benchmarks.common import problem_from
from dpviz.analysis.overview import draw
from dpviz.privacy.noise import QuickNoise
from dpviz.problem.on_map import problem_on
from dpviz.problem.private_map import counts_of, map_of
from dpviz.problem.problem import Problem
from dpviz.reading import ReadOptions
from dpviz.releases.maps import survey_of
from dpviz.scenario.record import Scenario
from dpviz.scenario.scenario_file import to_document

SIGNALS, RUNS = (100, 1_000, 3_000, 10_000, 100_000), 6
_UNUSED = dict.fromkeys(("id", "time", "statement"), "") | {"simulated": False, "practice": True}
_UNUSED |= {"version": 1, "delta": 0, "unit": "row", "tuned_on": "public"}


@functools.cache
def _unsnapped(name: str) -> Problem:
    crowd = {key: value for key, value in CASES[name].settings.items() if key in ("region", "box", "person")}
    return problem_from(CASES[name].pickups, **crowd, snap=1, reach=1)


def on_a_map(name: str, signal: int, seed: int) -> Problem:
    """The case on a map that was bought for ε = `signal` over the people."""
    real = problem(name)
    found = survey_of(_unsnapped(name), epsilon := signal / real.people, QuickNoise([signal, seed]))
    record = _UNUSED | {"epsilon": epsilon, "scenario": to_document(Scenario(region=real.region))}
    return problem_on(map_of(record | counts_of(found)), replace(real.scenario, reading=ReadOptions()))


def measured(name: str) -> np.ndarray:
    """Signals × runs × the true utility and the estimated one."""

    def run(signal: int, seed: int) -> tuple[float, float]:
        drawn = draw(on_a_map(name, signal, seed))
        return problem(name).quality(drawn.sites).utility, drawn.quality.utility

    with ThreadPoolExecutor(2) as pool:
        return np.array([list(pool.map(run, [signal] * RUNS, range(RUNS))) for signal in SIGNALS])


if __name__ == "__main__":
    print_row("Case", "", *(f"{signal:,}" for signal in SIGNALS))
    shares, errors = {}, {}
    for name in CASES:
        true, estimated = measured(name).transpose(2, 0, 1)
        shares[name], errors[name] = share_of_the_way(name, true).mean(axis=1), estimated - true
        print_row(name, "Share of the way", *shares[name])
        print_row(name, "Mean error", *errors[name].mean(axis=1))
    print_row("Mean of the six", "Share of the way", *np.mean([shares[name] for name in SIX], axis=0))
    print_row("All", "Median error", *np.median(np.abs([*errors.values()]), axis=(0, 2)))
    print_row("All", "Largest error", *np.abs([*errors.values()]).max(axis=(0, 2)))
