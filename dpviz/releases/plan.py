"""Everything about a release that is settled before any row is read."""

import hashlib
import json
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from dpviz.errors import InputError
from dpviz.optimize.algorithms.table import ALGORITHMS
from dpviz.optimize.method import Method
from dpviz.privacy import ledger as ledgers
from dpviz.privacy.ledger import Account, Charge, Order
from dpviz.privacy.ledger.amounts import Amount
from dpviz.reading import Source
from dpviz.reading.options import COLUMN_OPTIONS, ReadOptions
from dpviz.reading.sameness import identities, same_source
from dpviz.reading.sources import files_in, listed_sources, name_of
from dpviz.reading.stated import open_stated
from dpviz.releases import geography
from dpviz.scenario import examples, scenario_file
from dpviz.scenario.candidates import Candidates, candidates_of
from dpviz.scenario.goal import Worth
from dpviz.scenario.record import Scenario
from dpviz.scenario.rules import matroid_of
from dpviz.scenario.streets import worth_of

RELEASE, MAP, HISTOGRAM = "release", "map", "histogram"
_OF_A_MAP = ("format", "version", "region", "reading", "when", "zones")


@dataclass(frozen=True, eq=False)
class Plan:
    """It holds the pickups' sources, but nothing from their rows."""

    kind: str
    sources: tuple[Source, ...]
    scenario: Scenario  # as it will be published: with no seed, and with no geography that goes unused
    reading: ReadOptions  # as stated, since what one file's header settles need not suit another
    candidates: Candidates
    account: Account
    had_seed: bool
    time: str  # taken before any file is opened, since how long reading takes depends on the rows
    tuning_stated: bool = False  # whether the publisher gave `tuned_on` for this very release
    float_person: bool = False

    @property
    def worth(self) -> Worth:
        return worth_of(self.scenario)

    @property
    def simulated(self) -> bool:
        """By path, since a test of the contents would depend on the rows."""
        example = examples.SIMULATED.resolve()
        return all(
            isinstance(s, str | Path) and Path(s).expanduser().resolve() == example for s in self.sources
        )

    @cached_property
    def settings(self) -> dict[str, Any]:
        settings = _as_json(self.scenario)
        return {key: value for key, value in settings.items() if self.kind != MAP or key in _OF_A_MAP}

    @cached_property
    def order(self) -> Order:
        """What is asked for."""
        method = self.scenario.method
        assert method.spend is not None
        # Where the settings came from does not change the run, so a new answer is no new release.
        run = {**self.settings, "tuned_on": None, "simulated": self.simulated}
        digest = hashlib.sha256(json.dumps(run, sort_keys=True).encode()).hexdigest()
        reading, cost = self.scenario.reading, Amount.of(*method.spend)
        return Order(self.kind, method.algorithm, digest, reading.person, cost, reading.unit == "pickup")

    @property
    def cost(self) -> Amount:
        """What is charged and guaranteed."""
        return self.account.cost_of(self.order)

    @property
    def method(self) -> Method:
        """The method to run: never above what is charged."""
        epsilon, delta = self.cost.usable
        return replace(self.scenario.method, epsilon=epsilon, delta=delta or self.scenario.method.delta)

    def require_admission(self, request: str | None = None) -> Charge | None:
        """Refuse now what the ledger would refuse later. For a request already served, return its charge."""
        earlier = self.account.charge_for(request)
        if (earlier and self._was_recorded_as(earlier)) or self.account.admit(self.order, request):
            return earlier
        unpaid = self.scenario.tuned_on == "histogram" and not self.account.finished(HISTOGRAM)
        if unpaid and self.kind == RELEASE:
            raise InputError(
                "The settings are said to be tuned on a paid histogram, but this ledger has paid for none. "
                "Use the ledger that paid for it, or say what else they were tuned on."
            )
        return None

    def _was_recorded_as(self, charge: Charge) -> bool:
        """The digest covers the record's layout, which was another before records had `tuned_on_stated`."""
        alike = replace(charge.order, settings="", person=None) == replace(
            self.order, settings="", person=None
        )
        if not (charge.finished and alike and charge.order.unit == self.order.unit):
            return False
        stored, ours = ledgers.result(self.account.path, charge.id), self.scenario
        if (
            "tuned_on_stated" in stored
            or "scenario" not in stored
            or stored.get("simulated") != self.simulated
        ):
            return False
        theirs = geography.trimmed(scenario_file.from_document(stored["scenario"]), ours.zones is not None)
        # Those recorded what the header held at a position, and the dialect that they found there.
        unnamed = [name for name in COLUMN_OPTIONS if not (getattr(ours.reading, name) or "")[:1].isalpha()]
        unnamed = [name for name in unnamed if not (getattr(theirs.reading, name) or "").isdigit()]
        unnamed += [name for name in ("encoding", "delimiter", "header_row") if ours.reading.headless]
        kept = {name: getattr(ours.reading, name) for name in unnamed}
        theirs = replace(theirs, reading=replace(theirs.reading, **kept), tuned_on=ours.tuned_on)
        return _as_json(theirs) == self.settings


def plan_of(
    sources: Source | Sequence[Source],
    scenario: Scenario,
    ledger: Path,
    kind: str = RELEASE,
    *,
    tuning_stated: bool = False,
) -> Plan:
    return planned(sources, scenario, lambda: ledgers.read(ledger), kind, tuning_stated)


def planned(
    sources: Source | Sequence[Source],
    scenario: Scenario,
    account: Callable[[], Account],
    kind: str = RELEASE,
    tuning_stated: bool = False,
) -> Plan:
    """Check the settings and the ledger, then the files' headers."""
    time, given = ledgers.now(), listed_sources(sources)
    _require_private(scenario.method)
    geography.require_public_region(scenario)
    geography.require_other_source(scenario, given)
    _require_distinct(given)
    candidates = candidates_of(scenario)
    matroid = matroid_of(candidates, scenario.rules, scenario.sites)
    scenario.method.spec.require_fit(worth_of(scenario).monotone, matroid)
    balance = account()
    pickups = open_stated(given, scenario.reading, zones=scenario.zones, when=scenario.when)
    geography.require_other_source(scenario, given, pickups.parts)
    geography.require_no_persons(scenario, pickups)
    public = replace(
        geography.trimmed(scenario, pickups.by_zone), reading=pickups.options, exploring_seed=None
    )
    had_seed = scenario.exploring_seed is not None
    return Plan(
        kind,
        given,
        public,
        scenario.reading,
        candidates_of(public),
        balance,
        had_seed,
        time,
        tuning_stated,
        pickups.float_person,
    )


def _require_private(method: Method) -> None:
    if not method.spec.private:
        private = ", ".join(name for name, algorithm in ALGORITHMS.items() if algorithm.private)
        raise InputError(
            f"The algorithm {method.algorithm} is not a private one, so it cannot be released. "
            f"Choose one of {private}."
        )


def _require_distinct(sources: Sequence[Source]) -> None:
    """Without comparing contents, which would depend on the rows."""
    sources = [file for source in sources for file in files_in(source)]
    counts = Counter(one for source in sources for one in identities(source))
    frames = [source for source in sources if isinstance(source, pd.DataFrame)]
    for source in sources:
        views = sum(same_source(source, frame) for frame in frames)
        if (count := max(views, *(counts[one] for one in identities(source)))) > 1:
            name = "A DataFrame, or a view of it," if views else name_of(source)
            raise InputError(
                f"{name} is given {count} times, so each of its rows would count for more than "
                "the guarantee allows. Give each file once."
            )


def _as_json(scenario: Scenario) -> dict[str, Any]:
    """Less the parameters that the algorithm ignores."""
    document, used = scenario_file.to_document(scenario), scenario.method.spec.uses
    document["method"] = {k: v for k, v in document["method"].items() if k == "algorithm" or k in used}
    return dict(json.loads(json.dumps(document, default=_jsonable)))


def _jsonable(value: Any) -> Any:
    """A date, or one of NumPy's numbers."""
    return value.item() if hasattr(value, "item") else value.isoformat()
