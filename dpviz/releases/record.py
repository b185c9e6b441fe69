"""A release: its run, its record, and the files that are made from the record."""

import json
import math
from collections.abc import Callable
from dataclasses import asdict
from importlib.metadata import PackageNotFoundError, version

from dpviz.geo.streets.network import Network
from dpviz.privacy.ledger import Document
from dpviz.privacy.ledger.amounts import Amount
from dpviz.privacy.noise import Noise
from dpviz.privacy.survey.measure import within_noise
from dpviz.problem.problem import Problem, solve_problem
from dpviz.problem.public_cautions import nobody_seen
from dpviz.releases.charges import require_format
from dpviz.releases.plan import Plan
from dpviz.releases.purchase import purchase
from dpviz.releases.statement import statement
from dpviz.scenario import scenario_file
from dpviz.scenario.record import TUNING_CAVEATS, Scenario
from dpviz.scenario.site_files import catchments_geojson, site_records, sites_csv, sites_geojson
from dpviz.scenario.streets import with_network

FORMAT = "dpviz-release"
VERSION = 1
CATCHMENTS = "catchments"


def publish(plan: Plan, request: str | None = None) -> Document:
    """Pay for the plan, run it once and return its record. Only `noisy_results` depends on the rows."""
    return purchase(plan, request, _record)


def noisy_results(plan: Plan, problem: Problem, noise: Noise) -> Document:
    """All of a record that depends on the rows. The audit enters here too."""
    result = solve_problem(problem, plan.method, noise)
    found = {"sites": site_records(plan.candidates, plan.scenario, result.sites)}
    if estimate := result.estimate:
        return found | {"estimate": {"people": estimate.people, "utility": round(estimate.utility, 4)}}
    return found


def guarantee_of(plan: Plan) -> Document:
    """What every record says of itself."""
    epsilon, delta = plan.cost.numbers
    return {
        "epsilon": epsilon,
        "delta": delta,
        "algorithm": plan.order.algorithm,
        "unit": plan.order.unit,
        "tuned_on": plan.scenario.tuned_on,
        "tuned_on_stated": plan.tuning_stated,
        "simulated": plan.simulated,
        "practice": plan.account.practice,
        "statement": statement(plan),
        "software": {name: _version(name) for name in ("dpviz", "opendp")},
    }


def _record(plan: Plan, problem: Problem, noise: Noise, id: str) -> Document:
    return {
        "format": FORMAT,
        "version": VERSION,
        "id": id,
        "time": plan.time,
        **noisy_results(plan, problem, noise),
        **guarantee_of(plan),
        "metres": {name: float(length) for name, length in asdict(plan.worth.lengths).items()},
        "scenario": plan.settings,
    }


def about_estimate(record: Document) -> str | None:
    if not (estimate := record.get("estimate")):
        return None
    counted = "people" if record["unit"] == "person" else "pickups"
    return about_nobody(record) or (
        f"Its noisy counts suggest about {estimate['people']:,} {counted} "
        f"(± {math.ceil(6 / record['epsilon']):,}) within reach of a candidate, and a utility of about "
        f"{estimate['utility']:.2f} for each. These estimates may be published too."
    )


def about_nobody(record: Document) -> str | None:
    """Of a release or a map."""
    people = record.get("estimate", record).get("people")
    if people is None or not within_noise(people, record["epsilon"]):
        return None
    return nobody_seen(people, "This release" if "sites" in record else "This map")


def file_of(record: Document, format: str, streets: Network | None = None) -> str:
    """One of `FORMATS`. A stored record may be of another kind or a later version, so it is checked."""
    require_format(record, FORMAT, VERSION)
    if format == CATCHMENTS:
        return catchments_geojson(scenario_in(record, streets), record["sites"], status(record))
    return _FILES[format](record)


def scenario_in(record: Document, streets: Network | None) -> Scenario:
    """A record only names its streets, so they must be given again."""
    scenario = scenario_file.from_document(record["scenario"])
    return with_network(scenario, "the one given", streets) if streets and scenario.streets else scenario


def status(record: Document) -> str:
    """The guarantee in a line, which goes with every site."""
    marks = ["SIMULATED data."] * record["simulated"] + ["PRACTICE: do not publish."] * record["practice"]
    cost = Amount.of(record["epsilon"], record["delta"])
    release = f"Release {record['id']}: {cost}, for one {record['unit']}."
    return " ".join([*marks, release]) + TUNING_CAVEATS.get(record["tuned_on"], "")


def _version(package: str) -> str:
    try:
        return version(package)
    except PackageNotFoundError:  # run from a checkout
        return "unknown"


def _geojson(record: Document) -> str:
    rest = {name: value for name, value in record.items() if name != "sites"}
    return sites_geojson(record["sites"], status(record), release=rest) + "\n"


_FILES: dict[str, Callable[[Document], str]] = {
    "geojson": _geojson,
    "csv": lambda record: sites_csv(record["sites"], status(record)),
    "json": lambda record: json.dumps(record, indent=2) + "\n",
    "statement": lambda record: record["statement"] + "\n",
}


FORMATS = (*_FILES, CATCHMENTS)
