"""How often each site is chosen, and who pays."""

import plotly.graph_objects as go

from dpviz import text
from dpviz.figures import maps
from dpviz.figures.theme import COLOURS, INK, LAND, MUTED, PAPER, legend_key
from dpviz.figures.view import Rows
from dpviz.problem.problem import Problem
from dpviz.scenario.candidates import Candidates, group_areas

_NEARER, _FURTHER = "#2a8fbd", "#cc4c1f"
_ALWAYS_PIXELS = 22


def frequency_map(problem: Problem, algorithm: str, rows: Rows) -> go.Figure:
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
    figure = maps.map_figure(traces, maps.problem_layers(problem), maps.bounds_of(problem.region))
    return figure.update_layout(legend={"title": {"text": "<b>Chosen in</b>"}})


def district_map(candidates: Candidates, column: str, rows: Rows) -> go.Figure:
    region, areas = candidates.region, group_areas(candidates, column)
    drawn = [row for row in rows if row["district"] in areas]
    features = [
        {"type": "Feature", "id": str(number), "geometry": maps.geojson_of(region, areas[row["district"]])}
        for number, row in enumerate(drawn)
    ]
    most = max([1.0, *(abs(row["extra"]) for row in drawn)])
    districts = {
        "type": "choroplethmap",
        "name": "Extra distance",
        "geojson": {"type": "FeatureCollection", "features": features},
        "locations": [feature["id"] for feature in features],
        "z": [row["extra"] for row in drawn],
        "zmin": -most,
        "zmax": most,
        "colorscale": [[0, _NEARER], [0.5, LAND], [1, _FURTHER]],
        "colorbar": {"x": 1, "xanchor": "right", "len": 0.7, "thickness": 12, "outlinewidth": 0}
        | {"ticksuffix": " m", "tickformat": ",~f", "tickfont": {"size": 13}},
        "marker": {"line": {"color": MUTED, "width": 1}, "opacity": 0.9},
        "hovertext": [
            f"{text.hover(row['district'])}<br>{row['extra']:+,.0f} ± {row['margin']:,.0f} m: "
            f"{text.length(row['distance'])}, against greedy's {text.length(row['greedy_distance'])}"
            f"<br>{row['people']:,.0f} people"
            for row in drawn
        ],
        "hoverinfo": "text",
    }
    keys = [
        legend_key("Further than with greedy", _FURTHER, "square"),
        legend_key("Nearer", _NEARER, "square"),
    ]
    figure = maps.map_figure([districts, *keys], [maps.region_layers(region)[1]], maps.bounds_of(region))
    return figure.update_layout(legend={"title": {"text": "<b>Who pays</b>"}})
