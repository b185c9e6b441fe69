"""What repeated runs mean on the ground: how often each site is chosen, and who walks further."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from dpviz.analysis.runs import Runs, margin_of
from dpviz.arrays import Floats, Ints
from dpviz.geo.districts import labels_at
from dpviz.problem.problem import Problem


@dataclass(frozen=True, eq=False)
class _Homes:
    labels: tuple[str, ...]
    of_place: Ints

    @property
    def nbytes(self) -> int:
        return self.of_place.nbytes


def site_rows(problem: Problem, runs: Runs, greedy: Runs) -> list[dict[str, Any]]:
    """Every candidate, with the share of runs that chose it."""
    candidates, times = problem.candidates, Counter(site for sites in runs.sites for site in sites)
    return [
        {
            "index": candidates.numbers[u],
            "name": candidates.names[u],
            "lat": float(candidates.lat[u]),
            "lon": float(candidates.lon[u]),
            "chosen": times[u] / len(runs),
            "greedy": u in greedy.sites[0],
        }
        for u in range(len(candidates))
    ]


def district_rows(problem: Problem, runs: Runs, greedy: Runs, column: str) -> list[dict[str, Any]]:
    """The mean metres to the nearest site in each district, against greedy's, with the worst hit first.

    A run that opens no site has no distance, and is left out.
    """
    opened = [sites for sites in runs.sites if sites]
    if not opened or not greedy.sites[0]:
        return []
    column = problem.candidates.column(column)
    homes = problem.valuation.remembered(("districts", column), lambda: _homes(problem, column))
    people = np.bincount(homes.of_place, problem.weights)

    def means(sites: tuple[int, ...]) -> Floats:
        """Of those who can get to a site."""
        away = problem.distances(sites)
        weights = problem.weights * (routed := np.isfinite(away))
        with np.errstate(invalid="ignore"):
            return np.bincount(homes.of_place, weights * np.where(routed, away, 0)) / np.bincount(
                homes.of_place, weights
            )

    distinct = {sites: means(sites) for sites in set(opened)}
    ours, theirs = np.array([distinct[sites] for sites in opened]), means(greedy.sites[0])
    rows: list[dict[str, Any]] = [
        {
            "district": label,
            "people": float(people[d]),
            "distance": float(ours[:, d].mean()),
            "greedy_distance": float(theirs[d]),
            "extra": float(ours[:, d].mean() - theirs[d]),
            "margin": margin_of(ours[:, d]),
            "runs": len(opened),
        }
        for d, label in enumerate(homes.labels)
        if np.isfinite(ours[:, d].sum() + theirs[d])
    ]
    return sorted(rows, key=lambda row: -row["extra"])


def _homes(problem: Problem, column: str) -> _Homes:
    """Without polygons, a place is in the group of its nearest candidate, as the map draws it."""
    candidates, xy = problem.candidates, problem.demand.xy
    if candidates.districts and column in candidates.district_columns:
        found = candidates.districts.locate(candidates.region, xy)
        labels = np.array(labels_at(candidates.district_columns[column], found), object)
    else:
        labels = np.array(candidates.groups[column], object)[KDTree(candidates.xy).query(xy)[1]]
    names, numbers = np.unique(labels, return_inverse=True)
    return _Homes(tuple(names), numbers)
