"""A lesson's picture for a narrow screen: its two panels one above the other, with smaller text."""

import json
from typing import Any

import plotly.graph_objects as go

from dpviz.figures.theme import figure

_SMALLER = 0.74
_SIZED = ("font", "textfont", "tickfont", "marker")
_SHARE = 0.46  # of the height, for each panel


def stacked(picture: go.Figure) -> go.Figure:
    plain = _smaller(json.loads(picture.to_json()), "")
    layout = plain["layout"]
    if "xaxis2" in layout:
        (_, end), (edge, _) = layout["xaxis"]["domain"], layout["xaxis2"]["domain"]
        split = (end + edge) / 2

        def across(x: float) -> float:
            return x / end if x < split else max(0.0, 0.1 + 0.9 * (x - edge) / (1 - edge))

        def up(y: float, x: float) -> float:
            return _SHARE * y + (1 - _SHARE) * (x < split)

        for name in [name for name in layout if name.startswith("xaxis")]:
            level, upright = layout[name], layout[f"y{name[1:]}"]
            upright["domain"] = [up(y, level["domain"][0]) for y in upright.get("domain", (0, 1))]
            level["domain"] = [*map(across, level["domain"])]
        on_paper = [note for note in layout["annotations"] if note.get("xref") == "paper"]
        for part in (*on_paper, *filter(lambda legend: "x" in legend, [layout.get("legend", {})])):
            part["x"], part["y"] = across(part["x"]), up(part["y"], part["x"])
    return figure(plain["data"], **layout)


def _smaller(value: Any, name: str) -> Any:
    if isinstance(value, list):
        return [_smaller(item, name) for item in value]
    if not isinstance(value, dict):
        return value
    scaled = name in _SIZED and isinstance(value.get("size"), int | float)
    return {
        key: inner * _SMALLER if scaled and key == "size" else _smaller(inner, key)
        for key, inner in value.items()
    }
