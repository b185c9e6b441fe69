"""The pickups that an experiment draws from."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import shapely

from dpviz.arrays import Floats
from dpviz.errors import AmbiguityError, InputError
from dpviz.geo.containment import prepared
from dpviz.jobs.cache import PROBLEMS
from dpviz.paper.experiments import Experiment
from dpviz.reading.guessing import open_pickups
from dpviz.scenario import examples


@dataclass(frozen=True, eq=False)
class Population:
    experiment: Experiment
    label: str  # it may be a user's file name
    april: bool  # whether these are the paper's own pickups, so that the published figures compare
    points: Floats  # those in the experiment's region

    @property
    def nbytes(self) -> int:
        return self.points.nbytes


def usual_file() -> Path:
    return examples.find_april() or examples.SIMULATED


def population_of(experiment: Experiment, file: Path) -> Population:
    region, parts = prepared(experiment.region), [np.empty((0, 2))]
    try:
        pickups = open_pickups(file)
    except AmbiguityError as error:
        raise InputError(
            f"The header of {file.name} does not say where the pickups are. The experiments need columns "
            "named lat and lon, in degrees."
        ) from error
    for batch in pickups.batches():
        inside = shapely.intersects_xy(region, batch.lat, batch.lon)
        parts.append(np.column_stack([batch.lat[inside], batch.lon[inside]]))
    if not len(points := np.vstack(parts)):
        pickups.require_valid()
        raise InputError(
            f"None of the pickups of {file.name} lies in this experiment's region, which is in Manhattan. "
            "Use pickups from there, or `dpviz sweep` for another city."
        )
    status = file.stat()
    april = examples.is_april(file, status.st_mtime_ns, status.st_size)
    known = (
        "Uber pickups, April 2014" if april else "Simulated pickups" if file == examples.SIMULATED else None
    )
    return Population(experiment, known or file.name, april, points)


def example_population(experiment: Experiment, example: Path) -> Population:
    """Shared by all visitors, so it is for the two public examples alone."""
    known = PROBLEMS.get((experiment.name, example), lambda: population_of(experiment, example))
    return replace(known, experiment=experiment)
