"""The review: what a release protects, assumes and spends, in plain words. It reads no row."""

from collections.abc import Sequence
from dataclasses import dataclass

from dpviz import limits
from dpviz.geo.sites import Column
from dpviz.privacy.calibration import stated_guess
from dpviz.privacy.ledger import Charge, result
from dpviz.privacy.ledger.amounts import written
from dpviz.problem.public_cautions import about_box, about_float_person, about_stranded_sites
from dpviz.reading import ReadOptions
from dpviz.releases.charges import about_persons
from dpviz.releases.plan import HISTOGRAM, MAP, Plan
from dpviz.releases.statement import unit_protected
from dpviz.scenario.rules import describe

_WEAK_EPSILON = 10
_WEAK_DELTA = 1e-4
_THOUSANDS = {
    None: "1,000 and 1.000 are both a thousand",
    "point": "1,000 is a thousand and 1.000 is one",
    "comma": "1.000 is a thousand and 1,000 is one",
}


@dataclass(frozen=True)
class Review:
    protected: list[str]
    public: list[str]
    spent: list[str]
    cautions: list[str]
    published: list[str]

    @property
    def sections(self) -> dict[str, list[str]]:
        return {
            "What is protected": self.protected,
            "What is assumed public": self.public,
            "What will be published": self.published,
            "What will be spent": self.spent,
        }


def review_of(plan: Plan) -> Review:
    return Review(_protected(plan), _public(plan), _spent(plan), cautions_of(plan), _published(plan))


def origins_open_to(plan: Plan) -> list[str]:
    """What the settings may be said to be tuned on. Whoever has seen the raw data starts at the first."""
    return ["private", "public", *(kind for kind in (MAP, HISTOGRAM) if plan.account.finished(kind))]


def about_origin(plan: Plan, origin: str) -> str:
    if origin == "private":
        return (
            "You may still release. But the settings are published, and choosing them while looking at the "
            "pickups is outside the guarantee, as the statement will say. To avoid that, fix ε beforehand, "
            "buy a private map, and choose the rest on the map."
        )
    if plan.scenario.tuned_on == "private":
        return "The scenario says that it was tuned on private data. The statement will take your word."
    return "That holds only if no map or curve of these pickups guided any setting."


def _protected(plan: Plan) -> list[str]:
    right = stated_guess(*plan.cost.numbers)
    seed = " The scenario's exploring seed is neither used nor recorded." if plan.had_seed else ""
    return [
        unit_protected(plan),
        f"A 50:50 guess about one {plan.order.unit} will be right at most {right:.1%} of the time.",
        f"The noise is fresh, from OpenDP and the operating system.{seed}",
    ]


def _public(plan: Plan) -> list[str]:
    scenario, snap = plan.scenario, plan.worth.lengths.snap
    sites, table, method = scenario.sites, scenario.sites.table, scenario.method
    marks = [(len(sites.opened), "already open"), (len(sites.barred), "forbidden")]
    place = [
        f"Region: “{plan.candidates.region.name}”",
        *([f"with districts from “{scenario.districts.name}”"] if scenario.districts else []),
        *([f"with zones from “{scenario.zones.name}”"] if scenario.zones else []),
    ]
    choice = [
        f"Rules: {describe(scenario.rules)}",
        f"of {len(plan.candidates):,} candidates " + (f"from {table.name}" if table else "on a grid"),
        *(f"{count:,} {mark}" for count, mark in marks if count),
    ]
    objective = [f"Objective: {plan.worth}", f"a lattice of {snap:,g} m" if snap else "no lattice"]
    algorithm = [
        f"Algorithm: {method.spec.label.lower()} ({method.algorithm})",
        *([f"η = 1/{method.rounds}"] if "eta" in method.spec.uses else []),
        *([f"{method.accounting} accounting"] if "accounting" in method.spec.uses else []),
    ]
    lines = [
        place,
        *[choice, objective, algorithm] * (plan.kind != MAP),
        [f"Times: {scenario.when}"] * scenario.when.active,
    ]
    return [f"{', '.join(parts)}." for parts in lines if parts] + [_reading(scenario.reading)]


def _published(plan: Plan) -> list[str]:
    """All that the record repeats from a file, with enough of it to recognise the wrong one."""
    scenario, table = plan.scenario, plan.scenario.sites.table
    noisy, counted = "The chosen sites", "people" if plan.order.unit == "person" else "pickups"
    if plan.kind == MAP:
        noisy = f"A noisy count of the {counted} in the region, and in each of many cells"
    elif scenario.method.spec.estimates:
        noisy += f", noisy estimates of the {counted} and their utility"
    lines = [f"{noisy}, the guarantee, the region's outline and every setting above."]
    if table:
        first = [
            f"{table.names[u]} at {table.lat[u]:.5f}, {table.lon[u]:.5f}" for u in range(len(table.names))[:3]
        ]
        lines.append(
            f"The name and position of all {len(table.numbers):,} sites of {table.name}, chosen or not"
            f"{_with_columns(table.columns)}. They begin with {'; '.join(first)}."
        )
    if districts := scenario.districts:
        lines.append(
            f"The {len(districts.outlines):,} outlines of {districts.name}{_with_columns(districts.columns)}."
        )
    if streets := scenario.streets:
        lines.append(f"The name and SHA-256 of the streets, {streets.name}.")
    if zones := scenario.zones:
        ids = ", ".join(zones.ids[:3])
        lines.append(
            f"The ID and position of all {len(zones.ids):,} zones of {zones.name}. They begin with {ids}."
        )
    return lines


def _with_columns(columns: Sequence[Column]) -> str:
    return "".join(f", with “{column.name}” (such as {column.values[0] or 'a blank'})" for column in columns)


def _reading(options: ReadOptions) -> str:
    stated = (
        f"{name.replace('_', ' ')} = {value}" for name, value in vars(options).items() if value is not None
    )
    how = ", ".join(stated) or "as each header says"
    said = f"Reading: {how}. Bad rows are dropped silently, even if all are bad."
    if options.count:
        said += f" Counts are rounded, and held between 0 and {limits.COUNT:,}."
        said += f" In text, {_THOUSANDS[options.decimal]}. If that is not so, one pickup can count for many."
    return said


def _spent(plan: Plan) -> list[str]:
    account, cost = plan.account, plan.cost
    after = account.left - cost
    fits = after.epsilon >= 0 and after.delta >= 0
    lines = [
        f"{cost}, with no refund. "
        + (f"That leaves {after}." if fits else f"The ledger has only {account.left} left.")
    ]
    if plan.simulated and not account.practice:
        lines.append("The pickups are simulated, but the charge to this ledger is real.")
    if account.unit is None:
        whom = "people" if plan.order.unit == "person" else "pickups, not people"
        lines.append(f"As the ledger's first charge, it fixes that the ledger protects {whom}.")
    return lines


def cautions_of(plan: Plan) -> list[str]:
    """From public values alone. The dashboard, the command and Python all give these."""
    order, (epsilon, delta) = plan.order, plan.cost.numbers
    cautions = []
    if same := [charge for charge in plan.account.finished(plan.kind) if plan.account.bought(charge, order)]:
        cautions.append(
            f"The ledger already holds a {plan.kind} with these settings: {same[-1].id}. "
            "If the pickups are the same too, fetch that one for free."
        )
    if {order.unit, plan.account.unit} == {"row", "pickup"}:
        cautions.append(
            "This ledger would mix rows with counted pickups. Its total then holds for one pickup, not one "
            "row."
        )
    if order.person and (mixed := about_persons([*plan.account.persons, order.person])):
        cautions.append(mixed)
    cautions += filter(
        None,
        [
            about_float_person(plan.float_person),
            about_box(plan.scenario),
            about_stranded_sites(plan.candidates, plan.worth),
        ],
    )
    if plan.scenario.tuned_on == MAP and not plan.account.finished(MAP):
        cautions.append(
            "The settings are said to be tuned on a private map, but this ledger has paid for none, so its "
            "total leaves that map out."
        )
    if epsilon > _WEAK_EPSILON:
        cautions.append(f"ε = {written(epsilon)} is so large that the guarantee promises almost nothing.")
    if delta > _WEAK_DELTA:
        cautions.append(
            f"δ = {written(delta)} is large. Unless it is well below one over the number of people, "
            "the guarantee would allow exposing someone outright."
        )
    return cautions


def cautions_on_repeat(plan: Plan, served: Charge) -> list[str]:
    stored = result(plan.account.path, served.id).get("tuned_on", plan.scenario.tuned_on)
    if not plan.tuning_stated or stored == plan.scenario.tuned_on:
        return []
    return [f"This request was served with tuned_on = {stored}, and its stored statement still says so."]
