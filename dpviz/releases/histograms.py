"""A noisy histogram, paid for once from a ledger. Tuning on it costs nothing more."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from dpviz.geo.plane import near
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


def histogram_plan(
    sources: Source | Sequence[Source], scenario: Scenario, ledger: Path, epsilon: float
) -> Plan:
    return plan_of(sources, replace(scenario, method=Method("histogram", epsilon)), Path(ledger), HISTOGRAM)


def buy_histogram(plan: Plan, request: str | None = None) -> Document:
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

    return purchase(plan, request, draw)


def latest_histogram(ledger: Path, scenario: Scenario, simulation: bool | None) -> Document | None:
    """The newest of this region. `simulation` says whether it must be of the simulated example."""
    outline = public_region(scenario).outline
    for charge in reversed(ledgers.read(ledger).finished(HISTOGRAM)):
        require_format(stored := ledgers.result(ledger, charge.id), FORMAT, VERSION)
        if stored["scenario"]["region"]["outline"] == outline and simulation in (None, stored["simulated"]):
            return stored
    return None
