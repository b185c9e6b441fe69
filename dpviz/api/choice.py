"""`Choice`: one run of a study, as numbers, a table or a map."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from dpviz.api.frames import geodataframe
from dpviz.errors import InputError
from dpviz.optimize.algorithms.base import TIME_LIMIT
from dpviz.privacy.noise import QuickNoise
from dpviz.problem.problem import Problem, solve_problem
from dpviz.scenario.site_files import EXPLORATION, catchments_of

if TYPE_CHECKING:
    import geopandas as gpd
    import plotly.graph_objects as go


@dataclass(frozen=True)
class Choice:
    """One exploring run. Unless it is `private`, it comes from the raw data."""

    sites: list[dict[str, Any]]  # each with index, name, lat and lon
    algorithm: str
    utility: float  # the mean value per person in the region, from 0 to 1
    distance: float | None  # the mean, in metres, to the nearest site; None with no site
    within_reach: float
    pickups: int  # in the region
    people: int
    finished: bool = True  # False when `optimal` ran out of time
    bound: float | None = None  # on the utility, from `optimal`
    private: bool = False  # whether it comes from a private map, so that its figures are estimates
    practice: bool = False  # whether that map was paid for by no lasting budget, and may not be shared
    status: str = EXPLORATION  # whether it may be shared, in a line

    def to_geodataframe(self) -> "gpd.GeoDataFrame":
        """The sites as points."""
        return geodataframe(self.sites, status=self.status)

    def catchments(self) -> "gpd.GeoDataFrame":
        """The area that each site serves, with its `people_served`."""
        problem, positions = run_of(self)
        sites = problem.served(positions)
        return geodataframe(sites, catchments_of(problem.scenario, sites), self.status)

    def map(self) -> "go.Figure":
        """Explore's map: these sites and greedy's, over the pickups."""
        from dpviz.figures.overview import chosen_map, labelled

        problem, positions = run_of(self)
        return labelled(chosen_map(problem, positions), problem)

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        """In Jupyter, the map."""
        return dict(self.map()._repr_mimebundle_()) if "_problem" in vars(self) else {}

    def __getstate__(self) -> dict[str, Any]:
        """A pickle holds the result, and never the pickups."""
        return {name: value for name, value in vars(self).items() if name != "_problem"}


def run_of(choice: Choice) -> tuple[Problem, tuple[int, ...]]:
    """The problem that was solved, and the sites' positions in it."""
    if (problem := vars(choice).get("_problem")) is None:
        raise InputError("A copy of a choice has no pickups. Use the one that `Study.solve` returned.")
    return problem, tuple(problem.candidates.positions([site["index"] for site in choice.sites], "chosen"))


def solve_scenario(problem: Problem, time_limit: float = TIME_LIMIT) -> Choice:
    scenario = problem.scenario
    result = solve_problem(
        problem, problem.method, QuickNoise(scenario.exploring_seed), time_limit=time_limit
    )
    quality = problem.quality(result.sites)
    choice = Choice(
        problem.records(result.sites),
        result.algorithm,
        quality.utility,
        quality.distance if math.isfinite(quality.distance) else None,
        quality.within_reach,
        problem.demand.pickups,
        problem.people,
        result.finished,
        None if result.bound is None else result.bound / problem.people,
        problem.private_map is not None,
        bool(problem.private_map and problem.private_map.practice),
        problem.status,
    )
    vars(choice)["_problem"] = problem  # not a field, so that `asdict` and comparisons leave it out
    return choice
