"""What the lessons' pictures are made of: a map on the left, a panel on the right, and large text."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from dpviz.arrays import Floats
from dpviz.figures import curves
from dpviz.figures.theme import GRID, INK, LAND, MUTED, PAPER, figure
from dpviz.lessons.town import HEIGHT, WIDTH, Town, letter

Part = dict[str, Any]  # a trace, an annotation or a shape, in Plotly's JSON

TEXT = 18  # pixels, to be read from the back of a room
PANEL = {"xaxis": "x2", "yaxis": "y2"}
LEFT, RIGHT = (0, 0.55), (0.62, 1)
ABOVE_A_TITLE = (0.135, 1)
LEGEND = {"font": {"size": 17}, "itemclick": False}
_AT_THE_FOOT = {"orientation": "v", "y": 0.145, "yanchor": "bottom", "tracegroupgap": 0}
CURVES_LEGEND = LEGEND | _AT_THE_FOOT | {"bgcolor": "rgba(0,0,0,0)"}
_GAUGE = 0.33  # kilometres


def percent(chance: float) -> str:
    """A probability from a private pick, which is never quite 0 or 1."""
    return "<1%" if chance < 0.005 else ">99%" if chance >= 0.995 else f"{chance:.0%}"


def picture(traces: list[Part], notes: list[Part], shapes: Sequence[Part] = (), **layout: Any) -> go.Figure:
    base = {
        "font": {"size": TEXT},
        "margin": {"l": 4, "r": 8, "t": 32, "b": 4},
        "showlegend": "legend" in layout,
        "dragmode": False,
        "hovermode": "closest",
        "modebar": {"orientation": "v"},
        "annotations": notes,
        "shapes": list(shapes),
    }
    return figure(traces, **(base | layout))


def on_map(
    caption: str, traces: list[Part], notes: list[Part], shapes: Sequence[Part] = (), **layout: Any
) -> go.Figure:
    """A picture whose first axes are a map. Plain axes, since a street map cannot show text offline."""
    hidden = {"visible": False, "fixedrange": True, "constrain": "domain"}
    land = {"type": "rect", "x0": 0, "x1": WIDTH, "y0": 0, "y1": HEIGHT, "layer": "below"}
    return picture(
        traces,
        [note(0, HEIGHT, caption, MUTED, xanchor="left", yanchor="bottom"), *notes],
        [land | {"fillcolor": LAND, "line": {"color": GRID, "width": 2}}, *shapes],
        xaxis=hidden | {"domain": LEFT, "range": [0, WIDTH], "constraintoward": "left"},
        yaxis=hidden | {"range": [0, HEIGHT], "scaleanchor": "x", "constraintoward": "top"},
        **layout,
    )


def caption(town: Town) -> str:
    each = "one to a dot" if town.per_home == 1 else f"{town.per_home:,} to a dot"
    return f"Simulated town: {town.people:,} people, {each}"


def axis(anchor: str, title: str | None = None, **more: Any) -> Part:
    label = {"title": {"text": title, "font": {"size": TEXT}}} if title else {}
    # One lesson's automatic margins would linger in the next, so each picture leaves room for its own ticks.
    return {"anchor": anchor, "fixedrange": True, "automargin": False, **label, **more}


def note(x: float, y: float, words: str, colour: str = INK, **more: Any) -> Part:
    return {"x": x, "y": y, "text": words, "showarrow": False, "font": {"color": colour}, **more}


def heading(words: str, x: float = RIGHT[0], y: float = 1) -> Part:
    return note(x, y, f"<b>{words}</b>", xref="paper", yref="paper", xanchor="left", yanchor="bottom")


def border(x: float) -> Part:
    """The line between two districts."""
    line = {"color": MUTED, "width": 1.5, "dash": "dash"}
    return {"type": "line", "x0": x, "x1": x, "y0": 0, "y1": HEIGHT, "line": line, "layer": "below"}


def scatter(points: Any, mode: str, **more: Any) -> Part:
    x, y = np.asarray(points, float).reshape(-1, 2).T.tolist()
    return {"type": "scatter", "x": x, "y": y, "mode": mode, "hoverinfo": "skip", "showlegend": False, **more}


def people(homes: Floats, size: int = 6) -> Part:
    return scatter(homes, "markers", name="People", marker={"color": MUTED, "size": size, "opacity": 0.6})


def sites(places: Floats, chosen: Collection[int] = (), closed: Collection[int] = ()) -> Part:
    """Lettered discs: solid if `chosen`, and faint if `closed`."""
    numbers = range(len(places))
    return scatter(
        places,
        "markers+text",
        name="Sites",
        text=[letter(u) if u in closed else f"<b>{letter(u)}</b>" for u in numbers],
        textfont={
            "size": 21,
            "color": [PAPER if u in chosen else MUTED if u in closed else INK for u in numbers],
        },
        marker={
            "size": 36,
            "opacity": 1,
            "color": [INK if u in chosen else PAPER for u in numbers],
            "line": {"width": 2, "color": [GRID if u in closed else INK for u in numbers]},
        },
    )


def rings(places: Floats, radius: float, line: Part) -> Part:
    return scatter(joined(_arc(place, radius, 1) for place in places), "lines", line=line)


def gauges(places: Floats, shares: Floats, colour: str, **marks: Collection[int]) -> list[Part]:
    """The `sites`, each on a dial that is filled clockwise to its share."""
    wedges = [
        scatter([place, *_arc(place, _GAUGE, share)], "none", fill="toself", fillcolor=colour)
        for place, share in zip(places, shares, strict=True)
        if share > 0
    ]
    return [rings(places, _GAUGE, {"color": MUTED, "width": 1}), *wedges, sites(places, **marks)]


def labels(places: Floats, words: Mapping[int, str], below: float = _GAUGE) -> list[Part]:
    """Words under some of the sites."""
    return [
        note(places[u][0], places[u][1] - below, words[u], yanchor="top", bgcolor=LAND, borderpad=0)
        for u in words
    ]


def links(pairs: Iterable[tuple[Any, Any]], width: float, opacity: float = 1) -> Part:
    return scatter(joined(pairs), "lines", line={"color": MUTED, "width": width}, opacity=opacity)


def bars(values: Any, names: Any, colour: Any, words: Sequence[str] = (), **more: Any) -> Part:
    """Level bars in the right-hand panel, with `words` at their ends."""
    return {
        "type": "bar",
        "orientation": "h",
        "x": list(map(float, values)),
        "y": list(names),
        "marker": {"color": colour},
        "text": list(words),
        "textposition": "outside",
        "textfont": {"size": TEXT, "color": INK},
        "constraintext": "none",
        "cliponaxis": False,
        "hoverinfo": "skip",
        **PANEL,
        **more,
    }


def curve(
    algorithm: str, x: Sequence[float], y: Sequence[float], size: int = 13, width: int = 4, **more: Any
) -> Part:
    """An algorithm's line in the right-hand panel, with markers of this `size`."""
    trace = curves.line(algorithm, x, y, hoverinfo="skip", **PANEL, **more)
    trace["line"]["width"], trace["marker"]["size"] = width, size
    return trace


def bar_axes(longest: float, **rows: Any) -> dict[str, Any]:
    """Axes for `bars`, from the top down and with room for their words."""
    return {
        "xaxis2": axis("y2", domain=RIGHT, range=[0, 1.25 * longest], visible=False),
        "yaxis2": axis("x2", autorange="reversed", showgrid=False, ticklabelstandoff=6) | rows,
    }


def _arc(centre: Floats, radius: float, share: float) -> Floats:
    angles = np.linspace(0, 2 * np.pi * share, 41)
    return (centre + radius * np.column_stack([np.sin(angles), np.cos(angles)])).round(3)


def joined(paths: Iterable[Any]) -> list[Any]:
    """Several paths as one, with a gap after each."""
    return [point for path in paths for point in (*path, (np.nan, np.nan))]
