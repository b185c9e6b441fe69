"""A private map, paid for once from a ledger, and the files that are made from it."""

import json
import math
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from dpviz.arrays import Ints
from dpviz.errors import InputError
from dpviz.geo.canvases import canvas_over, finest_pitch
from dpviz.geo.region import Region
from dpviz.optimize.method import Method
from dpviz.privacy import ledger as ledgers
from dpviz.privacy.ledger import Account, Document
from dpviz.privacy.noise import Noise
from dpviz.privacy.survey.canvas import Canvas
from dpviz.privacy.survey.cells import totals
from dpviz.privacy.survey.measure import Survey, survey
from dpviz.problem.private_map import VERSION, counts_of, map_of
from dpviz.problem.problem import Problem
from dpviz.reading import Source
from dpviz.reading.formats.geojson import JSON_LINES, MAP_FORMAT
from dpviz.releases.geography import require_public_region
from dpviz.releases.plan import MAP, Plan, planned
from dpviz.releases.purchase import purchase
from dpviz.releases.record import guarantee_of
from dpviz.scenario import scenario_file
from dpviz.scenario.goal import Goal
from dpviz.scenario.record import Rules, Scenario

# No reach is known yet, so the canvas is as fine as ε times the people could make use of.
_POINTS_PER_SIGNAL, _FEWEST_POINTS, _MOST_POINTS = 256, 40_000, 1_000_000
_BOLDNESS = 1.5


def map_plan(
    sources: Source | Sequence[Source],
    scenario: Scenario,
    account: Callable[[], Account],
    tuning_stated: bool = False,
) -> Plan:
    """Of the scenario, a map takes ε, the region, the time filter and how to read. It has no sites."""
    region = require_public_region(scenario)
    bare = Scenario(
        Method("noisy-map", scenario.method.epsilon),
        Rules(rank=1),
        Goal(reach=1, snap=max(0.001, _pitch(region, _MOST_POINTS) / 2)),
        scenario.reading,
        scenario.when,
        region=region,
        zones=scenario.zones,
        tuned_on=scenario.tuned_on,
    )
    return planned(sources, bare, account, MAP, tuning_stated)


def buy_map(plan: Plan, request: str | None = None) -> Document:
    def record(plan: Plan, problem: Problem, noise: Noise, id: str) -> Document:
        head = {"format": MAP_FORMAT, "version": VERSION, "id": id, "time": plan.time}
        return head | guarantee_of(plan) | {"scenario": plan.settings} | noisy_counts(plan, problem, noise)

    return purchase(plan, request, record)


def noisy_counts(plan: Plan, problem: Problem, noise: Noise) -> Document:
    """All of a map that depends on the rows. The audit enters here too."""
    return counts_of(survey_of(problem, plan.method.epsilon, noise))


def survey_of(problem: Problem, epsilon: float, noise: Noise) -> Survey:
    """Everyone in the region counts."""

    def placed(signal: float) -> tuple[Canvas, Ints]:
        points = min(max(_POINTS_PER_SIGNAL * signal, _FEWEST_POINTS), _MOST_POINTS)
        canvas = canvas_over(problem.region, _pitch(problem.region, points))
        return canvas, canvas.homes(problem.demand.xy)

    return survey(problem.objective.crowd.one_pickup_each(noise), placed, epsilon, noise, _BOLDNESS)


def latest_map(ledger: Path, scenario: Scenario, simulation: bool | None) -> Document | None:
    """The newest of this region and these times. `simulation` says if it must be of the simulated example."""
    for charge in reversed(ledgers.read(ledger).finished(MAP)):
        stored = ledgers.result(ledger, charge.id)
        theirs = scenario_file.from_document(stored["scenario"])
        same = theirs.region and scenario.region and theirs.region.outline == scenario.region.outline
        if same and theirs.when == scenario.when and simulation in (None, stored["simulated"]):
            return stored
    return None


def require_writable(path: Path) -> None:
    """Before anything is spent. Only an earlier map is ever written over."""
    if path.suffix.lower() in JSON_LINES:
        raise InputError(f"A map named {path.name} would be taken for lines of JSON. End its name in .json.")
    try:
        existed = path.exists()
        with path.open("a+b") as file:
            file.seek(0)
            head = file.read(200)
        if not existed:
            path.unlink()
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot write the map to {path}: {getattr(error, 'strerror', error)}.") from None
    if head and f'"{MAP_FORMAT}"'.encode() not in head:
        raise InputError(f"{path} already exists, and is not a private map. Choose another name.")


def save_map(record: Document, path: Path) -> None:
    try:
        path.write_text(FILES["geojson" if path.suffix.lower() == ".geojson" else "json"](record), "utf-8")
    except OSError as error:
        raise InputError(
            f"The map is paid for, but cannot be written to {path}: {error.strerror}. "
            f"The ledger keeps it as {record['id']}, to fetch again for free."
        ) from None


def _pitch(region: Region, points: float) -> float:
    """From a ladder, so that maps of about the same sharpness share their canvas."""
    return max(2 ** (math.floor(4 * math.log2(math.sqrt(region.area / points))) / 4), finest_pitch(region))


def _json(document: Document) -> str:
    """One line for each key, so that the statement can be read and the counts take little room."""
    lines = (
        f"{json.dumps(key)}: {json.dumps(value, separators=(',', ':'))}" for key, value in document.items()
    )
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _geojson(record: Document) -> str:
    """The finest cells as polygons, beside the whole record, so that it opens as a map too."""
    private = map_of(record)
    canvas, crowd, features = private.canvas, private.survey.crowd, []
    for last in private.rounds[-1:]:
        people = totals(crowd, last.cells) * (max(0, private.people) / crowd.sum())
        edges = np.clip(last.cells, 0, np.tile(canvas.room.shape, 2)) + np.tile(canvas.corner, 2) - 0.5
        rings = edges[:, [0, 1, 2, 1, 2, 3, 0, 3, 0, 1]] * canvas.pitch
        lat, lon = private.region.plane.to_degrees(rings.reshape(-1, 2))
        areas = totals(np.sign(canvas.room), last.cells) * canvas.pitch**2 / 1e6
        features = [
            {
                "type": "Feature",
                "geometry": {"type": "Polygon", "coordinates": [ring.tolist()]},
                "properties": {
                    "people": round(held, 2),
                    "per_km2": round(held / area, 2),
                    "noisy_count": count,
                },
            }
            for ring, held, area, count in zip(
                np.column_stack([lon, lat]).round(6).reshape(-1, 5, 2),
                people.tolist(),
                areas.tolist(),
                last.counts.tolist(),
                strict=True,
            )
        ]
    # A GIS knows the format by its first bytes.
    head = {"type": "FeatureCollection", "format": MAP_FORMAT, "status": private.status, "features": features}
    return _json(head | record)


FILES: dict[str, Callable[[Document], str]] = {
    "json": _json,
    "geojson": _geojson,
    "statement": lambda record: record["statement"] + "\n",
}
