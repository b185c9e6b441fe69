"""Chosen sites as records, CSV and GeoJSON."""

import csv
import io
import json
from collections.abc import Mapping, Sequence
from typing import Any

from dpviz.scenario.candidates import Candidates
from dpviz.scenario.record import Scenario
from dpviz.scenario.rules import operators_of

EXPLORATION = "EXPLORATION: not a private release. Do not publish."
_OWN_COLUMNS = ("index", "name", "lat", "lon", "operator", "already_open", "status")


def site_records(candidates: Candidates, scenario: Scenario, sites: tuple[int, ...]) -> list[dict[str, Any]]:
    """One record for each chosen site. They hold only public facts about the sites."""
    operators = operators_of(candidates, scenario.rules, sites)
    records = []
    for u in sites:
        record: dict[str, Any] = {
            "index": candidates.numbers[u],
            "name": candidates.names[u],
            "lat": float(candidates.lat[u]),
            "lon": float(candidates.lon[u]),
        }
        for column in scenario.rules.columns:
            name = f"group {column}" if column in _OWN_COLUMNS else column
            record[name] = candidates.labels(column)[u]
        if operators:
            record["operator"] = operators[u]
        if scenario.sites.already_open:
            record["already_open"] = candidates.numbers[u] in scenario.sites.already_open
        records.append(record)
    return records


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


def table_csv(columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> str:
    """CSV in which no text can be taken for a formula by a spreadsheet."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows([map(_inert, row) for row in (columns, *rows)])
    return text.getvalue()


def _inert(cell: Any) -> Any:
    risky = isinstance(cell, str) and (cell.lstrip()[:1] in tuple("=+-@") or cell[:1] in ("\t", "\r"))
    return f"'{cell}" if risky else cell
