"""From a caller's arguments to a scenario, its pickups and a seed."""

import itertools
import secrets
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from dpviz.errors import InputError, require_whole
from dpviz.reading import Pickups, Source, open_pickups
from dpviz.reading.sources import name_of, same_source
from dpviz.scenario import scenario_file
from dpviz.scenario.record import Scenario
from dpviz.scenario.settings import changed

GEOGRAPHY = ("sites", "region", "districts", "zones")
THE_PICKUPS = "the pickups' own table"


def scenario_with(path: str | Path | None, settings: dict[str, Any], pickups: object = ()) -> Scenario:
    """Geography that comes from the `pickups` takes their name, by which a release will refuse it."""
    if not isinstance(path, str | Path | None):
        raise InputError("scenario must be the path of a saved scenario.")
    scenario = changed(Scenario() if path is None else scenario_file.load(path), **settings)
    for what, source in itertools.product(GEOGRAPHY, listed_sources(pickups)):
        if (given := settings.get(what)) is not None and same_source(given, source):
            part = part_of(scenario, what)
            framed = isinstance(source, pd.DataFrame)
            name = THE_PICKUPS if framed else part.name.removesuffix(name_of(given)) + name_of(source)
            if what == "sites":
                scenario = replace(scenario, sites=replace(scenario.sites, table=replace(part, name=name)))
            else:
                scenario = replace(scenario, **{what: replace(part, name=name)})
    return scenario


def part_of(scenario: Scenario, what: str) -> Any:
    """One of `GEOGRAPHY`, or None."""
    return scenario.sites.table if what == "sites" else getattr(scenario, what)


def listed_sources(sources: Any) -> tuple[Source, ...]:
    return tuple(sources) if isinstance(sources, list | tuple) else (sources,)


def pickups_of(sources: Source | Sequence[Source], scenario: Scenario, *, infer: bool = True) -> Pickups:
    return open_pickups(sources, scenario.reading, zones=scenario.zones, when=scenario.when, infer=infer)


def seed_for(scenario: Scenario, seed: int | None = None) -> int:
    """The seed given, or else the scenario's, or else a fresh one."""
    seed = scenario.exploring_seed if seed is None else require_whole("seed", seed)
    return secrets.randbits(63) if seed is None else seed
