"""The true optimum: by integer program for nearest-site objectives, and by enumeration for tiny others.

The program is p-median, solved by Benders cuts so that it stays small however many rows there are.
For any threshold t ≥ 0, a row's value is at most t + Σ_u max(0, v_u − t) · x_u, with equality at the
right t. Rows that share a favourite site are summed into one cut. Every solve gives an upper bound.
"""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from dpviz import limits
from dpviz.arrays import Floats
from dpviz.errors import LimitError, require_number
from dpviz.optimize.algorithms.base import Algorithm, Instance, Result
from dpviz.optimize.algorithms.local_search import local_search
from dpviz.optimize.matroids import Matroid
from dpviz.optimize.objectives.base import Objective
from dpviz.optimize.objectives.facility import FacilityLocation
from dpviz.optimize.objectives.swaps import Ranked
from dpviz.privacy.noise import Noise

if TYPE_CHECKING:
    from dpviz.optimize.method import Method

_GAP = 1e-6  # of the mean value per person: within this of the bound, a set counts as optimal


@dataclass(frozen=True)
class Optimum(Algorithm):
    def solve(self, instance: Instance, method: "Method", noise: Noise) -> Result:
        objective, matroid = instance.objective, instance.matroid
        deadline = time.monotonic() + require_number("time_limit", instance.time_limit, above=0)
        start = self.result(
            instance, method, local_search(objective, matroid, np.random.default_rng(0))
        ).sites
        sites, bound, finished = optimum(objective, matroid, start, deadline)
        return self.result(instance, method, sites, finished=finished, bound=bound)


def optimum(
    objective: Objective, matroid: Matroid, start: tuple[int, ...], deadline: float
) -> tuple[tuple[int, ...], float | None, bool]:
    """The best sites found from `start` in time, a bound on every set, and whether they are optimal."""
    inequalities = matroid.inequalities()
    if isinstance(objective, FacilityLocation) and inequalities is not None:
        return _by_program(objective, matroid, inequalities, start, deadline)
    best, best_value = start, objective.value(start)
    for tried, chosen in enumerate(_independent_sets(matroid, [])):
        if tried >= limits.ENUMERATED_SETS:
            raise LimitError(
                f"The algorithm optimal would have to try more than {limits.ENUMERATED_SETS:,} sets here. "
                "Use fewer sites, a nearest-site objective under a built-in matroid, or greedy."
            )
        if time.monotonic() > deadline:
            return best, None, False
        sites = tuple(sorted([*matroid.given, *chosen]))
        if (value := objective.value(sites)) > best_value:
            best, best_value = sites, value
    return best, best_value, True


def _independent_sets(matroid: Matroid, chosen: list[int]) -> Iterator[list[int]]:
    yield chosen
    for site in matroid.options(chosen, np.arange(chosen[-1] + 1 if chosen else 0, matroid.size)).tolist():
        yield from _independent_sets(matroid, [*chosen, site])


class _Cuts:
    """Upper bounds on the value of each bundle of rows, as linear functions of x."""

    def __init__(self, table: Ranked, weights: Floats) -> None:
        lengths = np.diff(table.row_starts).astype(np.int64)
        filled = np.flatnonzero(lengths)
        self.weights, self._first = weights[filled], table.row_starts[filled].astype(np.int64)
        self._row = np.repeat(np.arange(len(filled), dtype=np.int32), lengths[filled])
        self._values, self._sites = table.values.astype(np.float64), table.sites.astype(np.int32)
        favourites, self._bundle = np.unique(self._sites[self._first], return_inverse=True)
        self.shape = len(favourites), len(table.site_starts) - 1
        self.ceilings = self._bundled(self._values[self._first])

    def at(self, x: Floats) -> tuple[sparse.csr_array, Floats]:
        """The slopes and intercepts that are exact at x."""
        # A row's threshold is the value at which its best sites first add up to one whole site.
        running = np.cumsum(x[self._sites])
        running -= (running[self._first] - x[self._sites[self._first]])[self._row]
        threshold = np.maximum.reduceat(np.where(running >= 1 - 1e-7, self._values, 0.0), self._first)
        excess = self._values - threshold[self._row]
        rows, sites = self._row[excess > 0], self._sites[excess > 0]
        entries = self.weights[rows] * excess[excess > 0], (self._bundle[rows], sites)
        return sparse.csr_array(entries, self.shape), self._bundled(threshold)

    def _bundled(self, values: Floats) -> Floats:
        return np.bincount(self._bundle, self.weights * values, self.shape[0]).astype(np.float64)


def _by_program(
    objective: FacilityLocation,
    matroid: Matroid,
    inequalities: tuple[sparse.csr_array, Floats],
    start: tuple[int, ...],
    deadline: float,
) -> tuple[tuple[int, ...], float, bool]:
    from scipy.optimize import Bounds, LinearConstraint, milp  # slow to import

    size, alpha, (rules, capacities) = objective.size, objective.alpha, inequalities
    best, best_value = start, objective.value(start)
    # HiGHS's tolerances are absolute, so the program counts in thousandths of the crowd.
    unit = max(objective.total, 1.0) / 1_000
    cuts = _Cuts(objective.table.ranked, objective.weights / unit)
    bundles, extras = cuts.shape[0], rules.shape[1] - size

    # The variables are x, the matroid's extras, and the value of each bundle.
    worth = np.concatenate([-alpha * objective.annoyed / unit, np.zeros(extras), np.full(bundles, 1 - alpha)])
    constant = alpha * objective.total
    lower, upper = np.zeros(len(worth)), np.concatenate([np.zeros(size), np.ones(extras), cuts.ceilings])
    lower[list(matroid.given)] = upper[[*matroid.given, *matroid.options([])]] = 1
    rows = [sparse.hstack([rules, sparse.csr_array((rules.shape[0], bundles))])]
    ceilings = [capacities]

    bound, tolerance = constant + (1 - alpha) * unit * cuts.ceilings.sum(), _GAP * 1_000 * unit
    x, whole = _indicator(start, size), False
    while bound - best_value > tolerance and time.monotonic() < deadline:
        slopes, intercepts = cuts.at(x)
        rows.append(sparse.hstack([-slopes, sparse.csr_array((bundles, extras)), sparse.eye_array(bundles)]))
        ceilings.append(intercepts)
        answer = milp(
            -worth,
            constraints=LinearConstraint(sparse.vstack(rows, format="csr"), ub=np.concatenate(ceilings)),
            integrality=whole & (np.arange(len(worth)) < size),
            bounds=Bounds(lower, upper),
            options={"time_limit": max(0.01, deadline - time.monotonic()), "mip_rel_gap": _GAP / 10},
        )
        if answer.x is None or not (whole or answer.success):
            break
        proven = answer.mip_dual_bound if whole else answer.fun
        previous, bound = bound, min(bound, constant - unit * proven)
        x = answer.x[:size].round() if whole else answer.x[:size]
        sites = _rounded(x, matroid, objective.monotone)
        if (value := objective.value(sites)) > best_value:
            best, best_value = sites, value
        # Cuts come cheaply from the relaxation, until it stops improving.
        whole = whole or bool(previous - bound <= tolerance)
    finished = bool(bound - best_value <= tolerance)
    return best, best_value if finished else float(bound), finished


def _indicator(sites: Sequence[int], size: int) -> Floats:
    return np.bincount(np.array(sites, np.int64), minlength=size).astype(np.float64)


def _rounded(x: Floats, matroid: Matroid, fill: bool) -> tuple[int, ...]:
    """The allowed set that takes sites in order of x. Where more never hurts, it is a whole basis."""
    chosen: list[int] = []
    while len(options := matroid.options(chosen)) and (fill or x[options].max() > 0.5):
        chosen.append(int(options[x[options].argmax()]))
    return tuple(sorted([*matroid.given, *chosen]))
