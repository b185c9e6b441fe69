"""The settings of a built-in example as the query of a link. A link never holds anything from a file."""

import json
from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any

from dpviz.errors import InputError
from dpviz.scenario import examples, scenario_file
from dpviz.scenario.record import Scenario
from dpviz.scenario.settings import with_example_streets

_PRESET = examples.preset()
_PART_OF = {
    field.name: part
    for part in ("method", "rules", "goal", "sites", "when")
    for field in fields(getattr(_PRESET, part))
    if field.name != "table"
} | {"person": "reading"}


def query_of(scenario: Scenario, example: Scenario = _PRESET) -> dict[str, str] | None:
    """The settings that differ from the example's own, or None if the scenario needs a file of its own."""
    own_files = scenario.region, scenario.districts, scenario.sites.table, scenario.zones
    own_streets = scenario.goal.travel and scenario.streets and scenario.streets.name != examples.STREETS_NAME
    if own_streets or own_files != (_PRESET.region, _PRESET.districts, None, None):
        return None
    ours, theirs = _flat(scenario), _flat(example)
    return {
        name: _written(ours.get(name)) for name in (*_PART_OF, "seed") if ours.get(name) != theirs.get(name)
    }


def scenario_of(query: Mapping[str, str], example: Scenario = _PRESET) -> Scenario | None:
    """The example with a link's settings, or None if the link has none."""
    if not query.keys() & {*_PART_OF, "seed"}:
        return None
    document = scenario_file.to_document(example)
    for name, written in query.items():
        if name == "seed":
            document["exploring_seed"] = _read(written)
        elif name in _PART_OF:
            document[_PART_OF[name]][name] = _read(written)
    return with_example_streets(scenario_file.from_document(document, "The link"))


def _flat(scenario: Scenario) -> dict[str, Any]:
    document = scenario_file.to_document(replace(scenario, region=None, districts=None))
    return {name: document[part].get(name) for name, part in _PART_OF.items()} | {
        "seed": scenario.exploring_seed
    }


def _written(value: Any) -> str:
    return json.dumps(value, default=str, separators=(",", ":")).strip('"')


def _read(written: str) -> Any:
    try:
        return json.loads(written)
    except ValueError:
        return written
    except RecursionError:
        raise InputError("The link is damaged. Ask for it again.") from None
