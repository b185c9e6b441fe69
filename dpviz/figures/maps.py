"""Maps. They use no outside style, font or icon, so that they read the same offline."""

import functools
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
import shapely

from dpviz import text
from dpviz.figures.density import DENSITY_COLOUR, Bounds, Layer, density_layer, mercator
from dpviz.figures.streets import STREET_COLOUR, street_layer
from dpviz.figures.theme import COLOURS, INK, LAND, MUTED, PAPER, WATER, Trace, figure, legend_key
from dpviz.geo.catchments import catchments
from dpviz.geo.lattice import Demand
from dpviz.geo.plane import near
from dpviz.geo.region import Region
from dpviz.jobs.cache import RESULTS
from dpviz.optimize.algorithms.table import ALGORITHMS
from dpviz.problem.problem import Problem
from dpviz.scenario import examples
from dpviz.scenario.candidates import Candidates, group_areas
from dpviz.scenario.record import Scenario
from dpviz.scenario.streets import graph_of

_CORNER = {
    "xref": "paper",
    "yref": "paper",
    "x": 1,
    "y": 0,
    "xanchor": "right",
    "yanchor": "bottom",
    "yshift": 18,
}
_CORNER |= {"showarrow": False, "font": {"size": 11}, "bgcolor": PAPER}
_TINTS = ("#88ccee", "#ddcc77", "#44aa99", "#cc6677", "#9b8cf0", "#999933", "#aa4499", "#117733", "#bbbbbb")


def map_figure(
    traces: list[Trace], layers: list[Layer], bounds: Bounds, scenario: Scenario | None = None
) -> go.Figure:
    """A map fitted to `bounds`. It keeps the user's pan and zoom for as long as they stay the same.

    The `scenario`'s streets go just above the first layer, which is the land.
    """
    notes = []
    if scenario and (region := scenario.region) and scenario.streets and (graph := graph_of(scenario)):
        streets = RESULTS.get(
            (graph.key, region), lambda: street_layer(graph, region.plane, bounds_of(region, 0.08))
        )
        simulated = scenario.streets.name == examples.STREETS_NAME
        layers = [layers[0], streets, *layers[1:]]
        traces = [
            *traces,
            legend_key("Simulated streets" if simulated else "Streets", STREET_COLOUR, "line-ew-open"),
        ]
        notes = [{"text": f"Streets {graph.credit}", **_CORNER}] * bool(graph.credit)
    west, south, east, north = bounds
    low, high = float(mercator(south)), float(mercator(north))
    extent = [max(east - west, 1e-4) / 360, max(high - low, 1e-4) / 360]  # as shares of the world's width
    middle = math.degrees(math.atan(math.sinh(math.radians((low + high) / 2))))
    background = {"id": "background", "type": "background", "paint": {"background-color": WATER}}
    sources = {"unused": {"type": "raster", "tiles": ["data:,"]}}  # required, and Plotly drops an empty one
    hidden = {"visible": False, "fixedrange": True, "domain": [0, 0.001]}  # the legend's keys need axes
    anchor = {"type": "scattermap", "lat": [], "lon": [], "showlegend": False}  # Plotly needs one map trace
    return figure(
        traces if any(trace["type"].endswith("map") for trace in traces) else [anchor, *traces],
        map={
            "style": {"version": 8, "sources": sources, "layers": [background]},
            "center": {"lat": middle, "lon": (west + east) / 2},
            "zoom": math.log2(0.9 / max(extent)),  # for 512 pixels; the dashboard refits it to its size
            "layers": layers,
        },
        annotations=notes,
        meta={"extent": extent},
        uirevision=repr(bounds),
        margin={"l": 0, "r": 0, "t": 0, "b": 0},
        xaxis=hidden,
        yaxis=hidden,
        legend={"itemclick": False, "itemdoubleclick": False},
        showlegend=True,
    )


def bounds_of(region: Region, margin: float = 0.0) -> Bounds:
    west, south, east, north = region.shape.bounds
    across, up = margin * (east - west), margin * (north - south)
    return west - across, south - up, east + across, north + up


def geojson_of(region: Region, shape: shapely.Geometry) -> dict[str, Any]:
    """A shape in the region's plane, as light GeoJSON geometry."""
    degrees = shapely.transform(region.plane.unflatten(shape), lambda points: points.round(5))
    return dict(shapely.geometry.mapping(degrees))


@functools.lru_cache(32)
def region_layers(region: Region) -> tuple[Layer, Layer]:
    """The land, and its outline."""
    shape = geojson_of(region, region.flat.simplify(math.sqrt(region.area) / 700))
    return _shape_layer(shape, "fill", LAND, opacity=0.65), _shape_layer(
        shape, "line", MUTED, line={"width": 1.3}
    )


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
    return _area_layers(candidates.region, group_areas(candidates, column).values(), tinted, width)


def _area_layers(
    region: Region, shapes: Iterable[shapely.Geometry], tinted: bool, width: float
) -> list[Layer]:
    areas = [geojson_of(region, area) for area in shapes if not area.is_empty]
    tints = [
        _shape_layer(_collection(areas[first :: len(_TINTS)]), "fill", tint, opacity=0.3)
        for first, tint in enumerate(_TINTS[: len(areas) * tinted])
    ]
    return [*tints, _shape_layer(_collection(areas), "line", MUTED, line={"width": width})]


def dots(
    candidates: Candidates, sites: Sequence[int], colour: Any, size: Any, name: str = "", **more: Any
) -> Trace:
    """Markers on some candidates. Those with a `name` show a tooltip, and report their number on a click."""
    positions = np.array(sites, np.int64)
    tips = [f"{text.hover(candidates.names[u])}<br>{name}" for u in sites] if name else []
    return {
        "type": "scattermap",
        "name": name,
        "mode": "markers",
        "lat": candidates.lat[positions].tolist(),
        "lon": near(candidates.lon[positions], candidates.region.plane.lon).tolist(),
        "marker": {"color": colour, "size": size},
        "customdata": [candidates.numbers[u] for u in sites] if name else [],
        "hovertext": tips,
        "hoverinfo": "text" if name else "skip",
        "showlegend": False,
        **more,
    }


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
) -> go.Figure:
    """One algorithm's sites as discs, against a baseline's as rings."""
    candidates, opened = problem.candidates, problem.matroid.given
    spec = ALGORITHMS[algorithm]
    keys = [legend_key("Private sites" if spec.private else spec.label, COLOURS[algorithm])]
    traces = [dots(candidates, range(len(candidates)), MUTED, 4, "Candidate", opacity=0.6)]
    for name, theirs in baselines.items():
        new, label = [u for u in theirs if u not in opened], ALGORITHMS[name].label
        traces += [dots(candidates, new, COLOURS[name], 18, label), dots(candidates, new, PAPER, 14)]
        keys.append(legend_key(label, COLOURS[name], "circle-open"))
    keys += [legend_key("Already open", INK)] if opened else []
    keys += [
        legend_key("Candidates", MUTED, size=5),
        legend_key("Estimated crowd" if problem.private_map else "Pickups", DENSITY_COLOUR, "square"),
    ]
    traces += chosen_traces(candidates, algorithm, sites, opened)
    return map_figure([*traces, *keys], problem_layers(problem), bounds_of(problem.region), problem.scenario)


def catchments_map(problem: Problem, algorithm: str, sites: tuple[int, ...]) -> go.Figure:
    """The area that each site serves. Its disc's area goes with the people there."""
    region, candidates, colour = problem.region, problem.candidates, COLOURS[algorithm]

    def areas() -> list[Layer]:
        shapes = catchments(region, problem.worth.distance, candidates.xy[list(sites)], problem.lengths.reach)
        return _area_layers(region, shapely.simplify(shapes, math.sqrt(region.area) / 1_500), True, 1.2)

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
        legend_key("Catchments", _TINTS[0], "square"),
    ]
    for trace in traces[:2]:
        trace["marker"]["opacity"] = 1  # Plotly fades markers of several sizes
    land, outline = region_layers(region)
    layers = [land, *RESULTS.get((problem.valuation.key, sites, "catchments"), areas), outline]
    return map_figure(traces, layers, bounds_of(region), problem.scenario)


def _collection(geometries: Sequence[dict[str, Any]]) -> dict[str, Any]:
    features = [{"type": "Feature", "properties": {}, "geometry": geometry} for geometry in geometries]
    return {"type": "FeatureCollection", "features": features}


def _shape_layer(source: dict[str, Any], kind: str, colour: str, **more: Any) -> Layer:
    return {
        "sourcetype": "geojson",
        "source": source,
        "type": kind,
        "color": colour,
        "below": "traces",
        **more,
    }
