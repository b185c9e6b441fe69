"""A noisy histogram, paid for once from a ledger. Tuning on it costs nothing more."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from dpviz.arrays import Floats, Ints
from dpviz.geo.plane import near
from dpviz.geo.region import Region
from dpviz.optimize.algorithms.histogram import noisy_histogram
from dpviz.optimize.method import Method
from dpviz.privacy import ledger as ledgers
from dpviz.privacy.ledger import Document
from dpviz.privacy.noise import Noise
from dpviz.problem.problem import Problem
from dpviz.reading import Source
from dpviz.releases.charges import require_format
from dpviz.releases.plan import HISTOGRAM, Plan, plan_of
from dpviz.releases.purchase import purchase
from dpviz.scenario.record import Scenario, public_region

FORMAT = "dpviz-histogram"
VERSION = 1


@dataclass(frozen=True, eq=False)
class PaidHistogram:
    id: str
    time: str  # ISO 8601, in UTC
    epsilon: float
    pitch: float  # the side of a cell, in metres
    lat: Floats  # the centres of the cells
    lon: Floats
    counts: Ints  # of people; some are negative
    region: Region
    unit: str  # "row" or "person"
    simulated: bool


def histogram_plan(
    sources: Source | Sequence[Source], scenario: Scenario, ledger: Path, epsilon: float
) -> Plan:
    return plan_of(sources, replace(scenario, method=Method("histogram", epsilon)), Path(ledger), HISTOGRAM)


def buy_histogram(plan: Plan, request: str | None = None) -> PaidHistogram:
    """Under the rules of a release. The same `request` is never charged twice."""

    def draw(plan: Plan, problem: Problem, noise: Noise, id: str) -> Document:
        histogram = noisy_histogram(problem.valuation, problem.objective.crowd, plan.method.epsilon, noise)
        lat, lon = problem.region.plane.to_degrees(histogram.xy)
        return {
            "format": FORMAT,
            "version": VERSION,
            "id": id,
            "time": plan.time,
            "epsilon": plan.cost.numbers[0],
            "delta": 0.0,
            "unit": plan.order.unit,
            "tuned_on_stated": False,
            "simulated": plan.simulated,
            "pitch": histogram.pitch,
            "lat": lat.tolist(),
            "lon": near(lon, 0).tolist(),
            "counts": histogram.counts.tolist(),
            "scenario": plan.settings,
        }

    return _histogram(purchase(plan, request, draw))


def paid_histograms(ledger: Path) -> list[PaidHistogram]:
    """Those that the ledger holds, oldest first. This is free."""
    account = ledgers.read(Path(ledger))
    return [_histogram(ledgers.result(account.path, charge.id)) for charge in account.finished(HISTOGRAM)]


def _histogram(stored: Document) -> PaidHistogram:
    require_format(stored, FORMAT, VERSION)
    return PaidHistogram(
        stored["id"],
        stored["time"],
        stored["epsilon"],
        stored["pitch"],
        np.array(stored["lat"], np.float64),
        np.array(stored["lon"], np.float64),
        np.array(stored["counts"], np.int64),
        Region(**stored["scenario"]["region"]),
        stored["unit"],
        stored["simulated"],
    )


def latest_histogram(ledger: Path, scenario: Scenario, simulation: bool | None) -> PaidHistogram | None:
    """The newest of this region. `simulation` says whether it must be of the simulated example."""
    outline = public_region(scenario).outline
    paid = (one for one in reversed(paid_histograms(ledger)) if one.region.outline == outline)
    return next((one for one in paid if simulation in (None, one.simulated)), None)


def next_request(ledger: Path) -> str:
    """Two purchases that start from the same state of the ledger share this name, and so one charge."""
    return f"histogram-{len(ledgers.read(ledger).charges) + 1}"
