"""Maps of a problem: its pickups, its candidates, and the sites that were chosen."""

import functools
import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import shapely

from dpviz import text
from dpviz.figures.basemap import TINTS, area_layers, bounds_of, map_figure, markers, region_layers
from dpviz.figures.density import DENSITY_COLOUR, Layer, density_layer
from dpviz.figures.theme import COLOURS, INK, MUTED, PAPER, Sketch, Trace, legend_key
from dpviz.geo.catchments import catchments
from dpviz.geo.lattice import Demand
from dpviz.geo.region import Region
from dpviz.jobs.cache import RESULTS
from dpviz.optimize.algorithms.table import ALGORITHMS
from dpviz.problem.problem import Problem
from dpviz.scenario.candidates import Candidates, group_areas

MOST_DOTS = 3_000  # more would be slow to draw, and would hide the map


def demand_layer(region: Region, demand_of: Callable[[], Demand], key: object) -> Layer:
    def draw() -> Layer:
        demand = demand_of()
        return density_layer(*region.plane.to_degrees(demand.xy), demand.counts, bounds_of(region, 0.03))

    return RESULTS.get((key, "density"), draw)


@functools.lru_cache(32)
def group_layers(
    candidates: Candidates, column: str, *, tinted: bool = False, width: float = 1.0
) -> list[Layer]:
    """The borders between the groups of a column, and a tint for each if asked."""
    return area_layers(candidates.region, group_areas(candidates, column).values(), tinted, width)


def dots(
    candidates: Candidates, sites: Sequence[int], colour: Any, size: Any, name: str = "", **more: Any
) -> Trace:
    """Markers on some candidates. Those with a `name` show a tooltip, and report their number on a click."""
    positions = np.array(sites, np.int64)
    tips = [f"{text.hover(candidates.names[u])}<br>{name}" for u in sites] if name else []
    told = {
        "name": name,
        "customdata": [candidates.numbers[u] for u in sites],
        "hovertext": tips,
        "hoverinfo": "text",
    }
    trace = markers(candidates.region, candidates.lat[positions], candidates.lon[positions], colour, size)
    return trace | (told if name else {}) | more


@functools.lru_cache(16)
def _all_dots(candidates: Candidates) -> Trace:
    return dots(candidates, range(len(candidates)), MUTED, 4, "Candidate", opacity=0.6)


def problem_layers(problem: Problem) -> list[Layer]:
    """The region, the pickup density, and the borders of the groups that the rules limit."""
    land, outline = region_layers(problem.region)
    borders = [
        layer for by in problem.scenario.rules.columns for layer in group_layers(problem.candidates, by)
    ]
    return [
        land,
        demand_layer(problem.region, lambda: problem.demand, problem.valuation.key),
        *borders,
        outline,
    ]


def chosen_traces(
    candidates: Candidates, algorithm: str, sites: Sequence[int], opened: Sequence[int]
) -> list[Trace]:
    """An algorithm's sites as discs in its colour, and those already open as dark ones."""
    new, label = [u for u in sites if u not in opened], ALGORITHMS[algorithm].label
    return [
        dots(candidates, sites, PAPER, 13.5),
        dots(candidates, new, COLOURS[algorithm], 11, label),
        dots(candidates, opened, INK, 11, "Already open"),
    ]


def sites_map(
    problem: Problem, algorithm: str, sites: Sequence[int], baselines: Mapping[str, Sequence[int]]
) -> Sketch:
    """One algorithm's sites as discs, against a baseline's as rings."""
    candidates, opened = problem.candidates, problem.matroid.given
    spec = ALGORITHMS[algorithm]
    keys = [legend_key("Private sites" if spec.private else spec.label, COLOURS[algorithm])]
    traces = [_all_dots(candidates)] if len(candidates) <= MOST_DOTS else []
    for name, theirs in baselines.items():
        new, label = [u for u in theirs if u not in opened], ALGORITHMS[name].label
        traces += [dots(candidates, new, COLOURS[name], 18, label), dots(candidates, new, PAPER, 14)]
        keys.append(legend_key(label, COLOURS[name], "circle-open"))
    keys += [legend_key("Already open", INK)] if opened else []
    keys += [
        *[legend_key("Candidates", MUTED, size=5)] * (len(candidates) <= MOST_DOTS),
        legend_key("Estimated crowd" if problem.private_map else "Pickups", DENSITY_COLOUR, "square"),
    ]
    traces += chosen_traces(candidates, algorithm, sites, opened)
    return map_figure([*traces, *keys], problem_layers(problem), bounds_of(problem.region), problem.scenario)


def catchments_map(problem: Problem, algorithm: str, sites: tuple[int, ...]) -> Sketch:
    """The area that each site serves. Its disc's area goes with the people there."""
    region, candidates, colour = problem.region, problem.candidates, COLOURS[algorithm]

    def areas() -> list[Layer]:
        shapes = catchments(region, problem.worth.distance, candidates.xy[list(sites)], problem.lengths.reach)
        return area_layers(region, shapely.simplify(shapes, math.sqrt(region.area) / 1_500), True, 1.2)

    people = np.array([site["people_served"] for site in problem.served(sites)], float)
    sizes = np.maximum(3, 18 * np.sqrt(people / people.max(initial=1)))
    about, opened = "about " * bool(problem.private_map), problem.matroid.given
    tips = [
        f"{text.hover(candidates.names[u])}<br>Serves {about}{count:,.0f}"
        for u, count in zip(sites, people, strict=True)
    ]
    traces = [
        dots(candidates, sites, PAPER, (sizes + 2.5).tolist()),
        dots(
            candidates,
            sites,
            [INK if u in opened else colour for u in sites],
            sizes.tolist(),
            "Sites",
            hovertext=tips,
        ),
        legend_key("Sites, by people served", colour),
        *[legend_key("Already open", INK)] * bool(opened),
        legend_key("Catchments", TINTS[0], "square"),
    ]
    land, outline = region_layers(region)
    layers = [land, *RESULTS.get((problem.valuation.key, sites, "catchments"), areas), outline]
    return map_figure(traces, layers, bounds_of(region), problem.scenario)
