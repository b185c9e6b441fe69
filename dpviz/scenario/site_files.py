"""Chosen sites and their catchments, as records, CSV and GeoJSON."""

import csv
import io
import json
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import shapely

from dpviz.geo.catchments import catchments
from dpviz.geo.sites import Column, SiteTable
from dpviz.scenario.candidates import Candidates
from dpviz.scenario.record import Scenario
from dpviz.scenario.rules import operators_of
from dpviz.scenario.streets import graph_of, worth_of

EXPLORATION = "EXPLORATION: not a private release. Do not publish."
_OWN_COLUMNS = ("index", "name", "lat", "lon", "operator", "already_open", "status")


def site_records(
    candidates: Candidates,
    scenario: Scenario,
    sites: tuple[int, ...],
    carried: Callable[[str], bool] = lambda name: False,
) -> list[dict[str, Any]]:
    """One for each chosen site, with the columns that the rules use, and its own that are `carried`."""
    table = scenario.sites.table
    rows = {number: row for row, number in enumerate(table.numbers)} if table else {}
    own = [c for c in table.columns if carried(c.name) and not _named_by(table, c)] if table else []
    operators = operators_of(candidates, scenario.rules, sites)
    records = []
    for u in sites:
        record: dict[str, Any] = {
            "index": candidates.numbers[u],
            "name": candidates.names[u],
            "lat": float(candidates.lat[u]),
            "lon": float(candidates.lon[u]),
        }
        for kept in own:
            name = f"own {kept.name}" if kept.name.casefold() in _OWN_COLUMNS else kept.name
            record[name] = kept.values[rows[candidates.numbers[u]]]
        for column in scenario.rules.columns:
            name = f"group {column}" if column in _OWN_COLUMNS else column
            record[name] = candidates.labels(column)[u]
        if operators:
            record["operator"] = operators[u]
        if scenario.sites.opened:
            record["already_open"] = candidates.numbers[u] in scenario.sites.opened
        records.append(record)
    return records


def _named_by(table: SiteTable, column: Column) -> bool:
    """A site whose cell is blank has been given a name."""
    same = [cell == name for cell, name in zip(column.values, table.names, strict=True) if cell]
    return bool(same) and all(same)


def sites_csv(records: Sequence[Mapping[str, Any]], status: str) -> str:
    """`status` goes on every row, so that it survives sorting and copying."""
    columns = [*(records[0] if records else ("index", "name", "lat", "lon")), "status"]
    return table_csv(columns, [[*record.values(), status] for record in records])


def sites_geojson(records: Sequence[Mapping[str, Any]], status: str, **members: Any) -> str:
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [record["lon"], record["lat"]]},
            "properties": {**record, "status": status},
        }
        for record in records
    ]
    return json.dumps(
        {"type": "FeatureCollection", "status": status, **members, "features": features}, indent=1
    )


def catchments_of(scenario: Scenario, records: Sequence[Mapping[str, Any]]) -> list[shapely.Geometry]:
    """In degrees. They follow from the sites and the settings alone."""
    assert scenario.region is not None
    worth, plane = worth_of(scenario), scenario.region.plane
    xy = plane.to_metres(*(np.array([site[axis] for site in records], float) for axis in ("lat", "lon")))
    areas = catchments(scenario.region, worth.distance, xy, worth.lengths.reach)
    return [
        shapely.orient_polygons(
            shapely.set_precision(
                shapely.make_valid(plane.unflatten(area), method="structure", keep_collapsed=False), 1e-6
            )
        )
        for area in areas
    ]


def catchments_geojson(scenario: Scenario, records: Sequence[Mapping[str, Any]], status: str) -> str:
    features = [
        {
            "type": "Feature",
            "geometry": None if area.is_empty else shapely.geometry.mapping(area),
            "properties": {**record, "status": status},
        }
        for record, area in zip(records, catchments_of(scenario, records), strict=True)
    ]
    credit = {"streets": graph.credit} if (graph := graph_of(scenario)) and graph.credit else {}
    return json.dumps({"type": "FeatureCollection", "status": status, **credit, "features": features}) + "\n"


def table_csv(columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> str:
    """CSV in which no text can be taken for a formula by a spreadsheet."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows([map(_inert, row) for row in (columns, *rows)])
    return text.getvalue()


def _inert(cell: Any) -> Any:
    risky = isinstance(cell, str) and (cell.lstrip()[:1] in tuple("=+-@") or cell[:1] in ("\t", "\r"))
    return f"'{cell}" if risky else cell
