"""Crowds to tune on in place of the private pickups. Nothing here is given those, or their number."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from scipy.spatial import KDTree

from dpviz.arrays import Floats, Ints
from dpviz.errors import InputError
from dpviz.geo.containment import prepared
from dpviz.geo.lattice import Demand
from dpviz.geo.region import Region
from dpviz.geo.sites import grid_over
from dpviz.problem.exploring import explore, pickups_of
from dpviz.problem.on_map import problem_on
from dpviz.problem.private_map import map_of
from dpviz.problem.problem import Problem, problem_of
from dpviz.reading import ReadOptions, Source, TimeFilter
from dpviz.reading.formats.geojson import MAP_FORMAT
from dpviz.scenario.goal import worth_in
from dpviz.scenario.record import Scenario, public_region

_FEWEST_PLACES, _MOST_PLACES = 500, 10_000
_HOT_SPOTS = 12
_SIMULATED_PEOPLE = 1_000_000


def simulated(scenario: Scenario) -> Problem:
    """A made-up city in the scenario's region: a dozen hot spots of falling size, over a thin background."""
    region, rng = public_region(scenario), np.random.default_rng(0)
    xy = _places(region, scenario)
    density = np.full(len(xy), 0.15 / len(xy))
    sizes = 1 / np.arange(1, _HOT_SPOTS + 1)
    for size in 0.85 * sizes / sizes.sum():
        width = np.sqrt(region.area) * rng.uniform(0.04, 0.12)
        spot = np.exp(-((xy - rng.choice(xy)) ** 2).sum(axis=1) / (2 * width**2))
        density += size * spot / spot.sum()
    return _problem_at(scenario, xy, rng.multinomial(_SIMULATED_PEOPLE, density / density.sum()))


def public_file(sources: Source | Sequence[Source], scenario: Scenario, reading: ReadOptions) -> Problem:
    """The scenario's columns and time filter are those of the private file, so they do not apply."""
    public_region(scenario)
    public = replace(scenario, reading=reading, when=TimeFilter())
    return explore(pickups_of(sources, public), public)


def from_paid(scenario: Scenario, paid: Mapping[str, Any]) -> Problem:
    """A map or a histogram from a ledger."""
    if paid["format"] != MAP_FORMAT:
        return from_histogram(scenario, paid["lat"], paid["lon"], paid["counts"])
    return problem_on(map_of(dict(paid)), replace(scenario, region=public_region(scenario)))


def from_histogram(scenario: Scenario, lat: Floats, lon: Floats, counts: Ints) -> Problem:
    """The people of a noisy histogram, spread evenly over each cell."""
    region, rng = public_region(scenario), np.random.default_rng(0)
    centres, people = region.plane.to_metres(np.asarray(lat), np.asarray(lon)), denoised(np.asarray(counts))
    xy = _places(region, scenario)
    cell = KDTree(centres).query(xy)[1]
    places = np.bincount(cell, minlength=len(centres))
    # A sliver of a cell may hold none of the places, so its people stand at its centre.
    xy, share = np.vstack([xy, centres]), np.append(people[cell] / places[cell], people * (places == 0))
    return _problem_at(scenario, xy, rng.multinomial(round(people.sum()), share / share.sum()))


def denoised(counts: Ints) -> Floats:
    """The nearest counts that are not negative and have the same total.

    Merely clipping at 0 would fill every empty cell with people who are only noise.
    """
    total = float(counts.sum())
    if total < 1:
        raise InputError("This histogram is all noise: its counts sum to nobody. Use one with a larger ε.")
    falling = np.sort(counts)[::-1].astype(np.float64)
    excess = (np.cumsum(falling) - total) / np.arange(1, len(counts) + 1)
    return np.maximum(counts - excess[falling > excess][-1], 0)


def _places(region: Region, scenario: Scenario) -> Floats:
    """As fine as the scenario's own lattice, within bounds."""
    finest, coarsest = (float(np.sqrt(region.area / count)) for count in (_MOST_PLACES, _FEWEST_PLACES))
    xy = grid_over(region, min(max(worth_in(region, scenario.goal).lengths.snap, finest), coarsest))
    return xy[shapely.intersects_xy(prepared(region.flat), *xy.T)]


def _problem_at(scenario: Scenario, xy: Floats, counts: Ints) -> Problem:
    demand = Demand(np.asfortranarray(xy[counts > 0]), counts[counts > 0], None)
    return problem_of(scenario, lambda region, snap: demand)
