"""A private map: noisy counts that were paid for once, and the crowd that they suggest.

Its file holds the counts and not the estimate, which is fitted again when the map is opened.
"""

import hashlib
import json
import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from dpviz.arrays import Floats
from dpviz.errors import InputError, require_number
from dpviz.geo.canvases import canvas_over, finest_pitch
from dpviz.geo.lattice import Demand
from dpviz.geo.region import Region
from dpviz.privacy.ledger.amounts import written
from dpviz.privacy.survey.canvas import Canvas
from dpviz.privacy.survey.cells import totals
from dpviz.privacy.survey.estimate import Round
from dpviz.privacy.survey.measure import Survey, replayed, spent_on
from dpviz.reading import ReadOptions, TimeFilter
from dpviz.scenario import scenario_file
from dpviz.scenario.record import TUNED_ON, TUNING_CAVEATS, Scenario

VERSION = 1
SAFE = "Private: safe to share."
_MOST_ROUNDS, _MOST_PLACES = 8, 200_000
_PLAIN = {
    "id": str,
    "time": str,
    "unit": str,
    "statement": str,
    "simulated": bool,
    "practice": bool,
    "people": int,
}
_REDRAWN = 1e-4  # of a canvas's points, which another version of the projection might put across the outline
_BUSY = 1 / 5_000  # of all people: a block of places with fewer is merged into one


@dataclass(frozen=True, eq=False)
class PrivateMap:
    name: str  # of its file
    id: str
    time: str
    epsilon: float
    unit: str
    simulated: bool
    practice: bool
    statement: str
    region: Region
    when: TimeFilter
    columns: ReadOptions  # of the person and the count alone
    people: int  # the noisy head count
    canvas: Canvas
    rounds: tuple[Round, ...]
    record: dict[str, Any]  # as it is in the file

    @property
    def nbytes(self) -> int:
        return 2 * self.canvas.nbytes + 300 * sum(len(one.counts) for one in self.rounds)

    @property
    def counted(self) -> str:
        return "people" if self.unit == "person" else "pickups"

    @property
    def label(self) -> str:
        return "PRACTICE: do not publish." if self.practice else SAFE

    @property
    def status(self) -> str:
        """The line that goes with everything that is computed from the map."""
        return (
            f"{self.label} Estimated from the {'practice' if self.practice else 'private'} map {self.id} of "
            f"{'SIMULATED ' * self.simulated}pickups{f' {self.when}' * self.when.active}: "
            f"ε = {written(self.epsilon)}, for one {self.unit}."
        ) + TUNING_CAVEATS.get(self.record["tuned_on"], "")

    def status_with(self, scenario: Scenario) -> str:
        """Whether a file of sites or districts came from the pickups cannot be told from the map."""
        files = [part.name for part in (scenario.sites.table, scenario.districts, scenario.streets) if part]
        return self.status + f" It takes {' and '.join(files)} to be public." * bool(files)

    @property
    def tuned_on(self) -> str:
        """What tuning on it counts as. No lasting budget has paid for a practice map."""
        return "private" if self.practice and not self.simulated else "map"

    @cached_property
    def key(self) -> str:
        """To cache by. Anybody can write any `id` into a file."""
        return hashlib.sha256(json.dumps(self.record).encode()).hexdigest()

    @cached_property
    def survey(self) -> Survey:
        return replayed(self.epsilon, self.people, self.canvas, self.rounds)

    @cached_property
    def cell_side(self) -> float:
        """In metres. Half of the people are in cells that are no larger."""
        if not self.rounds:
            return math.sqrt(self.region.area)
        cells = self.rounds[-1].cells
        sides = np.sqrt(totals(np.sign(self.canvas.room), cells)) * self.canvas.pitch
        return float(np.quantile(sides, 0.5, weights=totals(self.survey.crowd, cells), method="inverted_cdf"))

    def demand_in(self, region: Region, snap: float) -> Demand:
        """The estimate on a lattice of `snap` metres where it is busy, and a coarser one elsewhere."""
        xy, people = self.canvas.xy, self.survey.crowd.ravel()[self.canvas.points]
        people = people * (max(1, self.people) / people.sum())  # the head count is the least noisy total
        pitch = max(snap, self.canvas.pitch, math.sqrt(self.region.area / _MOST_PLACES) / 4)
        coarse, fine = _blocks(xy, 4 * pitch), _blocks(xy, pitch)
        busy = np.bincount(coarse, people)[coarse] > _BUSY * people.sum()
        block = np.unique(np.where(busy, fine, -1 - coarse), return_inverse=True)[1]
        held = np.bincount(block, people)
        xy = np.column_stack([np.bincount(block, people * axis)[held > 0] for axis in xy.T])
        xy, held = xy / held[held > 0, None], held[held > 0]
        if region.outline != self.region.outline:
            lat, lon = self.region.plane.to_degrees(xy)
            if not (inside := region.contains(lat, lon)).any():
                raise InputError(
                    f"The region is smaller than the detail of {self.name}. Choose a larger one."
                )
            xy, held = region.plane.to_metres(lat[inside], lon[inside]), held[inside]
        return Demand(np.asfortranarray(xy), held * (max(1, round(held.sum())) / held.sum()), None, True)


def counts_of(found: Survey) -> dict[str, Any]:
    """The part of a map's file that depends on the rows. Cells are in steps of `pitch` from the origin."""
    corner = np.tile(found.canvas.corner, 2)
    rounds = [
        {"scale": one.scale, "cells": (one.cells + corner).tolist(), "counts": one.counts.tolist()}
        for one in found.rounds
    ]
    return {
        "people": found.people,
        "pitch": found.canvas.pitch,
        "points": len(found.canvas.points),
        "rounds": rounds,
    }


def map_of(document: dict[str, Any], name: str = "The map") -> PrivateMap:
    if isinstance(version := document.get("version"), int) and version > VERSION:
        raise InputError(
            f"{name} was made by a newer dpviz (map version {version}; this one reads up to {VERSION}). "
            "Upgrade dpviz to open it."
        )
    try:
        return _checked(document, name)
    except (KeyError, TypeError, ValueError, OverflowError):
        raise InputError(
            f"{name} is a damaged private map. Get it again: the ledger that paid for it has a copy."
        ) from None


def _checked(document: dict[str, Any], name: str) -> PrivateMap:
    scenario = scenario_file.from_document(document["scenario"])
    region, epsilon = scenario.region, require_number("epsilon", document["epsilon"], above=0)
    _require(
        all(type(document[key]) is kind for key, kind in _PLAIN.items()) and abs(document["people"]) < 2**62
    )
    _require(document["version"] == VERSION and document["tuned_on"] in TUNED_ON and document["delta"] == 0)
    _require(document["unit"] == scenario.reading.unit)
    _require(document["practice"] or "This is a practice" not in document["statement"])
    if region is None or region.derived or len(document["rounds"]) > _MOST_ROUNDS:
        raise ValueError
    finest, coarsest = 0.99 * finest_pitch(region), math.sqrt(region.flat.envelope.area)
    canvas = canvas_over(
        region, require_number("pitch", document["pitch"], at_least=finest, at_most=coarsest)
    )
    rounds = tuple(_round(one, canvas) for one in document["rounds"])
    _require(math.isclose(len(canvas.points), document["points"], rel_tol=_REDRAWN))
    _require(math.isclose(sum(2 / one.scale for one in rounds), spent_on(epsilon)))
    return PrivateMap(
        name=name,
        epsilon=epsilon,
        region=region,
        when=scenario.when,
        columns=ReadOptions(person=scenario.reading.person, count=scenario.reading.count),
        canvas=canvas,
        rounds=rounds,
        record={key: value for key, value in document.items() if key not in ("status", "type", "features")},
        **{key: document[key] for key in _PLAIN},
    )


def _require(sound: bool) -> None:
    if not sound:
        raise ValueError


def _round(stored: dict[str, Any], canvas: Canvas) -> Round:
    counts, cells = np.array(stored["counts"], np.int64), np.array(stored["cells"], np.int32).astype(np.int64)
    _require(counts.ndim == 1 and cells.shape == (len(counts), 4))
    cells -= np.tile(canvas.corner, 2)
    corners = np.clip(cells.reshape(-1, 2, 2), 0, canvas.room.shape)
    sides = corners[:, 1] - corners[:, 0]
    _require(bool((sides >= 0).all() and sides.prod(axis=1).sum() <= canvas.room.size))
    _require(math.isclose(totals(np.sign(canvas.room), cells).sum(), len(canvas.points), rel_tol=_REDRAWN))
    return Round(cells, counts, require_number("scale", stored["scale"], at_least=1e-9, at_most=1e15))


def _blocks(xy: Floats, pitch: float) -> np.ndarray:
    column, row = np.floor((xy - xy.min(axis=0)) / pitch + 1e-6).astype(np.int64).T
    return column * (row.max() + 1) + row
