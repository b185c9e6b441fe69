"""Releases from Python."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dpviz import warning
from dpviz.api.arguments import sources_and_scenario
from dpviz.api.frames import geodataframe
from dpviz.errors import InputError
from dpviz.geo.streets.network import Network
from dpviz.privacy import ledger as ledgers
from dpviz.privacy.ledger import Document
from dpviz.reading import Source
from dpviz.reading.guessing.streets import read_streets
from dpviz.reading.objects import Converter, plain
from dpviz.releases import maps
from dpviz.releases.charges import require_format
from dpviz.releases.plan import Plan, plan_of
from dpviz.releases.record import FORMAT, VERSION, about_nobody, publish, scenario_in, status
from dpviz.releases.review import cautions_of, cautions_on_repeat
from dpviz.scenario import examples
from dpviz.scenario.site_files import catchments_of

if TYPE_CHECKING:
    import geopandas as gpd


def create_ledger(path: str | Path, *, epsilon: float, delta: float = 0.0) -> None:
    """Start a ledger whose releases may spend `epsilon` and `delta` in all. It never overwrites a file."""
    ledgers.create(_path("path", path), plain(epsilon), plain(delta))


def release(
    pickups: Any,
    scenario: str | Path | None = None,
    *,
    ledger: str | Path,
    request: str | None = None,
    **settings: Any,
) -> dict[str, Any]:
    """Choose sites to publish, charge the `ledger`, and return the release's record.

    `pickups`, `scenario` and `settings` are as for `Study`. Every call spends again, unless it repeats an
    earlier call's `request`, a name of your choice: then it returns the stored record for free.
    The review's cautions arrive as warnings, before anything is spent.
    """
    refuse_seed(settings.get("seed"))
    pickups, chosen = sources_and_scenario(pickups, scenario, settings)
    stated = settings.get("tuned_on") is not None
    plan = plan_of(pickups, chosen, _path("ledger", ledger), tuning_stated=stated)
    return _bought(plan, request, publish)


def release_map(
    pickups: Any,
    scenario: str | Path | None = None,
    *,
    ledger: str | Path,
    output: str | Path | None = None,
    request: str | None = None,
    **settings: Any,
) -> dict[str, Any]:
    """Charge the `ledger` once for a private map of the region, write it to `output`, and return it.

    The map may be published. Give it, or its file, to `Study` in place of the pickups: nothing that is
    computed from it costs any more. The other arguments are as for `release`.
    """
    refuse_seed(settings.get("seed"))
    if scenario is None and settings.get("epsilon") is None:
        raise InputError("Give epsilon: the ε to spend on the map.")
    pickups, chosen = sources_and_scenario(pickups, scenario, settings)
    stated = settings.get("tuned_on") is not None
    plan = maps.map_plan(pickups, chosen, lambda: ledgers.read(_path("ledger", ledger)), stated)
    if file := None if output is None else _path("output", output):
        maps.require_writable(file)
    record = _bought(plan, request, maps.buy_map)
    if file:
        maps.save_map(record, file)
    return record


def catchments(record: dict[str, Any], streets: Source | None = None) -> "gpd.GeoDataFrame":
    """The area that each site of a release serves. It may be published, and so holds no head counts.

    A release along `streets` needs that file again.
    """
    if not isinstance(record, dict):
        raise InputError("Give the record that `release` returned. A `Choice` has `catchments()` of its own.")
    require_format(record, FORMAT, VERSION)
    areas = catchments_of(scenario_in(record, network_for(record, streets)), record["sites"])
    return geodataframe(record["sites"], areas, status(record))


def network_for(record: Document, streets: Source | None) -> Network | None:
    if streets is None and record["scenario"].get("streets", {}).get("name") == examples.STREETS_NAME:
        streets = examples.STREETS
    return None if streets is None else read_streets(Converter()(streets))


def _bought(plan: Plan, request: str | None, buy: Callable[[Plan, str | None], Document]) -> Document:
    served = plan.require_admission(request)
    warning.give(cautions_on_repeat(plan, served) if served else cautions_of(plan))
    record = buy(plan, request)
    warning.give(filter(None, [about_nobody(record)]))
    return record


def refuse_seed(seed: object) -> None:
    if seed is not None:
        raise InputError(
            "A release takes no seed: anyone who knew or guessed it could take the noise back out. "
            "Leave it out. The ledger keeps each result, so you can get the same sites again for free."
        )


def _path(name: str, path: object) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"{name} must be the path of a file, not {path!r}.")
    return Path(os.path.expanduser(path))  # noqa: PTH111 never raises
