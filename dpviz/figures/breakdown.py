"""How often each site is chosen, and who pays."""

from collections.abc import Mapping
from typing import Any

from dpviz import text
from dpviz.arrays import Floats
from dpviz.figures import maps
from dpviz.figures.basemap import bounds_of, map_figure, region_layers, rings_of
from dpviz.figures.theme import COLOURS, INK, LAND, MUTED, PAPER, Sketch, Trace, faded, legend_key
from dpviz.figures.view import Rows
from dpviz.problem.problem import Problem
from dpviz.scenario.candidates import Candidates, group_areas

_NEARER, _FURTHER = "#2a8fbd", "#cc4c1f"
_ALWAYS_PIXELS = 22


def frequency_map(problem: Problem, algorithm: str, rows: Rows) -> Sketch:
    """A disc's area is the share of runs that chose its site."""
    candidates, colour = problem.candidates, COLOURS[algorithm]
    chosen = sorted((u for u, row in enumerate(rows) if row["chosen"]), key=lambda u: -rows[u]["chosen"])
    greedy = [u for u, row in enumerate(rows) if row["greedy"]]
    tips = [f"{text.hover(rows[u]['name'])}<br>Chosen in {rows[u]['chosen']:.0%} of runs" for u in chosen]
    sizes = [_ALWAYS_PIXELS * rows[u]["chosen"] ** 0.5 for u in chosen]
    traces = [
        maps.dots(candidates, chosen, colour, sizes, "Chosen", hovertext=tips),
        maps.dots(candidates, greedy, PAPER, 7),
        maps.dots(candidates, greedy, INK, 5),
        legend_key("Half the runs", colour, size=round(_ALWAYS_PIXELS * 0.5**0.5)),
        legend_key("1 in 10", colour, size=round(_ALWAYS_PIXELS * 0.1**0.5)),
        legend_key("Greedy", INK, size=5),
    ]
    return map_figure(
        traces, maps.problem_layers(problem), bounds_of(problem.region), problem.scenario, "Chosen in"
    )


def district_map(candidates: Candidates, column: str, rows: Rows) -> Sketch:
    region, areas = candidates.region, group_areas(candidates, column)
    drawn = [row for row in rows if row["district"] in areas]
    most = max([1.0, *(abs(row["extra"]) for row in drawn)])
    districts = [_district(rings_of(region, areas[row["district"]]), row, most) for row in drawn]
    bar = {"x": 1, "xanchor": "left", "len": 0.7, "thickness": 12, "outlinewidth": 0}
    bar |= {"ticksuffix": " m", "tickformat": ",~f", "tickfont": {"size": 13}}
    scale = {"cmin": -most, "cmax": most, "colorscale": [[0, _NEARER], [0.5, LAND], [1, _FURTHER]]}
    marker = scale | {"color": [0], "showscale": True, "colorbar": bar}
    keys = [
        legend_key("Extra distance", MUTED) | {"marker": marker, "showlegend": False},
        legend_key("Further than with greedy", _FURTHER, "square"),
        legend_key("Nearer", _NEARER, "square"),
    ]
    return map_figure([*districts, *keys], [*region_layers(region)], bounds_of(region), title="Who pays")


def _district(rings: list[Floats], row: Mapping[str, Any], most: float) -> Trace:
    """It fades into the land as its extra distance nears 0, in the dark theme too."""
    x, y = ([value for ring in rings for value in (*ring[:, axis].tolist(), None)] for axis in (0, 1))
    return {
        "type": "scatter",
        "mode": "lines",
        "x": x,
        "y": y,
        "line": {"color": MUTED, "width": 1},
        "fill": "toself",
        "fillcolor": faded(_FURTHER if row["extra"] > 0 else _NEARER, round(abs(row["extra"]) / most, 3)),
        "hoveron": "fills",
        "hoverinfo": "text",
        "text": f"{text.hover(row['district'])}<br>{row['extra']:+,.0f} ± {row['margin']:,.0f} m: "
        f"{text.length(row['distance'])}, against greedy's {text.length(row['greedy_distance'])}"
        f"<br>{row['people']:,.0f} people",
        "showlegend": False,
    }
