"""Run one algorithm of the table on an objective and a matroid."""

from collections.abc import Iterable

from dpviz.errors import InputError, require_whole
from dpviz.optimize.algorithms.base import TIME_LIMIT, Instance, Result
from dpviz.optimize.matroids import Matroid, Minor
from dpviz.optimize.method import Method
from dpviz.optimize.objectives.base import Objective
from dpviz.privacy.noise import Noise, QuickNoise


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
    return solve_instance(Instance(objective, matroid, time_limit=time_limit), method, noise)


def solve_instance(instance: Instance, method: Method, noise: Noise) -> Result:
    """`solve`, for callers that bring their own noise or a terrain."""
    method.spec.require_fit(instance.objective.monotone, instance.matroid)
    if method.spec.needs_map and instance.terrain is None:
        raise InputError(
            f"The algorithm {method.algorithm} needs a public grid, which a bare objective does not have. "
            "Solve a Study with it, or use subsampled-greedy here."
        )
    return method.spec.solve(instance, method, noise)
