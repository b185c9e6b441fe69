"""The arguments that a study and a release share."""

from pathlib import Path
from typing import Any

from dpviz.reading.objects import Converter
from dpviz.scenario.record import GEOGRAPHY, Scenario
from dpviz.scenario.settings import scenario_with


def sources_and_scenario(
    pickups: Any, scenario: str | Path | None, settings: dict[str, Any]
) -> tuple[Any, Scenario]:
    convert = Converter()
    pickups = convert(pickups)
    settings = {name: convert(value) if name in GEOGRAPHY else value for name, value in settings.items()}
    return pickups, scenario_with(scenario, settings, pickups)
