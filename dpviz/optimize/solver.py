"""Run one algorithm: calibrate, subsample, climb and round."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from dpviz.arrays import Floats, Ints
from dpviz.errors import InputError, require_number, require_whole
from dpviz.optimize.algorithms.base import Algorithm
from dpviz.optimize.algorithms.climb import Pick, climb
from dpviz.optimize.algorithms.rounding import Swap, swap_round, thinned_round
from dpviz.optimize.matroids import Matroid, Minor
from dpviz.optimize.method import Method
from dpviz.optimize.objectives.base import Objective
from dpviz.optimize.objectives.decomposable import Decomposable
from dpviz.privacy.calibration import Calibration, Request
from dpviz.privacy.noise import Noise, QuickNoise

TIME_LIMIT = 30.0
_TIE = 1e-9  # gains this close differ only by rounding


@dataclass(frozen=True)
class Result:
    """The chosen sites. From a private algorithm, every field is covered by the guarantee."""

    sites: tuple[int, ...]
    algorithm: str
    epsilon: float | None = None  # None when the algorithm is not private
    delta: float | None = None
    samples: int | None = None  # in the proxy G, for a Decomposable
    paper_samples: int | None = None  # that the paper's utility proof asks for
    finished: bool = True  # False when `optimal` ran out of time
    bound: float | None = None  # from `optimal`: no set of sites is worth more


def solve(
    objective: Objective,
    matroid: Matroid,
    algorithm: str = "pcg",
    *,
    epsilon: float = 1.0,
    delta: float = 1e-6,
    eta: float = 1 / 3,
    seed: int | None = None,
    accounting: str = "paper",
    already_open: Iterable[int] = (),
    forbidden: Iterable[int] = (),
    time_limit: float = TIME_LIMIT,
) -> Result:
    """Choose sites that `matroid` allows and that make `objective` large.

    A private algorithm is (`epsilon`, `delta`)-differentially private when one person is replaced, added
    or removed. Each call spends that again, and a known `seed` voids it. An algorithm ignores the
    parameters that it does not use. Sites `already_open` count towards the limits and are in the result.
    `time_limit`, in seconds, is for `optimal`.
    """
    if not isinstance(objective, Objective):
        raise InputError("objective must be a FacilityLocation, a Doorstep or a Decomposable.")
    if not isinstance(matroid, Matroid):
        raise InputError("matroid must be one of dpviz's matroids, such as UniformMatroid(size, rank).")
    if objective.size != matroid.size:
        raise InputError(
            f"objective has {objective.size:,} sites, but matroid has {matroid.size:,}. Give both the same."
        )
    if not (isinstance(already_open, tuple) and isinstance(forbidden, tuple)) or already_open or forbidden:
        matroid = Minor(matroid, already_open, forbidden)
    method = Method(algorithm, epsilon, delta, eta, accounting)
    noise = QuickNoise(None if seed is None else require_whole("seed", seed))
    return run(objective, matroid, method, noise, time_limit=time_limit)


def run(
    objective: Objective,
    matroid: Matroid,
    method: Method,
    noise: Noise,
    *,
    time_limit: float = TIME_LIMIT,
    watch: Callable[[Pick | Swap], None] | None = None,
) -> Result:
    """`solve`, for callers that bring their own noise, or that `watch` each pick and swap."""
    method.spec.require_fit(objective.monotone, matroid)
    if method.algorithm == "histogram":
        raise InputError(
            "The algorithm histogram needs a public grid, which a bare objective does not have. "
            "Solve a Scenario with it, or use subsampled-greedy here."
        )
    if method.algorithm == "random":
        return Result(_with_given(matroid, _random_basis(matroid, noise.public)), "random")
    if method.algorithm == "optimal":
        from dpviz.optimize.algorithms.optimum import optimum  # SciPy's solvers are slow to import

        start = run(objective, matroid, Method("greedy"), noise).sites
        sites, bound, finished = optimum(
            objective, matroid, start, require_number("time_limit", time_limit, above=0)
        )
        return Result(sites, "optimal", finished=finished, bound=bound)

    rounds, y = solve_fractional(objective, matroid, method.spec, method, noise, watch)
    if method.pace.measured:
        chosen = thinned_round(rounds, y, matroid, noise.public, watch)
    else:
        chosen = swap_round(rounds, matroid, noise.public, watch) if len(rounds) > 1 else set(rounds[0])
    samples = (
        objective.sample_counts(method.pace, matroid.rank) if isinstance(objective, Decomposable) else ()
    )
    return Result(_with_given(matroid, chosen), method.algorithm, *(method.spend or (None, None)), *samples)


def solve_fractional(
    objective: Objective,
    matroid: Matroid,
    algorithm: Algorithm,
    method: Method,
    noise: Noise,
    watch: Callable[[Pick], None] | None = None,
) -> tuple[list[list[int]], Floats]:
    """All of a run that reads the data. The audit calls it too, also with broken rows of the table."""
    pace, rank = method.pace, matroid.rank
    if algorithm.private:
        # How many people are kept never depends on the size of a step, so it can be settled first.
        keep = calibrate(algorithm, method, rank, objective.monotone).keep
        objective = objective.subsample(keep, noise) if keep < 1 else objective
    gains = objective.gains(pace, rank, matroid.given, noise.public, guarded=algorithm.private)
    choose = largest
    if algorithm.private:
        beta = calibrate(algorithm, method, rank, objective.monotone, gains.largest_gain()).beta

        def choose(gain: Floats) -> int:
            return noise.pick(gain, beta)

    def shortlist(options: Ints) -> Ints:
        return np.sort(noise.public.permutation(options)[: math.ceil(matroid.size / rank)])

    return climb(
        gains,
        matroid,
        pace,
        choose,
        skip=algorithm.shortlists or not objective.monotone,
        shortlist=shortlist if algorithm.shortlists else None,
        watch=watch,
    )


def calibrate(
    algorithm: Algorithm, method: Method, rank: int, monotone: bool, largest_gain: float | None = None
) -> Calibration:
    """The β of a private climb. One person's gain is at most `largest_gain` in size: η, if it is exact."""
    assert algorithm.calibrate is not None
    rounds = method.pace.rounds
    spread = (2 if monotone else 4) * (1 / rounds if largest_gain is None else largest_gain)
    picks = max(1, rank) * rounds
    return algorithm.calibrate(
        Request(method.epsilon, method.delta, picks, spread, tight=method.accounting == "tight")
    )


def largest(gain: Floats) -> int:
    """The first of the best options. Skip is listed first, so greedy stops when no site helps."""
    return int((gain >= gain.max() - _TIE).argmax())


def _random_basis(matroid: Matroid, rng: np.random.Generator) -> list[int]:
    basis: list[int] = []
    while len(options := matroid.options(basis)):
        basis.append(int(options[rng.integers(len(options))]))
    return basis


def _with_given(matroid: Matroid, chosen: Iterable[int]) -> tuple[int, ...]:
    return tuple(sorted([*matroid.given, *chosen]))
