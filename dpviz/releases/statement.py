"""The privacy statement: one paragraph that can be published as it stands. It reads settings alone."""

from dpviz.privacy.ledger.amounts import written
from dpviz.reading.options import position
from dpviz.releases.plan import MAP, Plan

TUNING = {
    "unstated": "The publisher has not stated how the settings were chosen; any exploring or tuning on the "
    "private data is outside this guarantee.",
    "private": "The settings were explored or tuned on the private data. That is outside this guarantee, so "
    "the settings, and the sites through them, may reveal more than ε allows.",
    "public": "The publisher states that the settings were chosen without the private data; tuning on the "
    "private data would be outside this guarantee.",
    "map": "The publisher states that the settings were tuned only on a private map, whose own ε was paid "
    "separately and adds to this one; tuning on the private data would be outside this guarantee.",
    "histogram": "The publisher states that the settings were tuned only on a noisy histogram, whose own ε "
    "was paid separately and adds to this one; tuning on the private data would be outside this guarantee.",
}
# A scenario's mark is dpviz's own note, or an earlier word, and not the publisher's on this release.
_MARKED = (
    "The saved settings are marked as last tuned on {}, which the publisher has not confirmed; any exploring "
    "or tuning on the private data is outside this guarantee."
)
_MARKS = {
    "public": "public or simulated data",
    "map": "a private map, whose own ε adds to this one",
    "histogram": "a noisy histogram, whose own ε adds to this one",
}


def statement(plan: Plan) -> str:
    method, tuned_on = plan.scenario.method, plan.scenario.tuned_on
    epsilon, delta = map(written, plan.cost.numbers)
    pure, mapped = not plan.cost.delta, plan.kind == MAP
    guarantee = "pure ε-differential privacy" if pure else "(ε, δ)-differential privacy"
    changed = f"{'all the pickups of ' * (plan.order.unit == 'person')}any one {plan.order.unit}"
    under = f"under {guarantee}, with ε = {epsilon} and δ = {delta}."
    sentences = [
        plan.simulated
        and f"{'This map comes' if mapped else 'These sites come'} from simulated pickups, and "
        f"describe{'s' * mapped} no real people.",
        plan.account.practice
        and f"This is a practice {plan.kind}, charged to no lasting budget. Do not publish it.",
        f"This map's noisy counts were measured by dpviz {under} Whatever is computed from them and from "
        "public inputs alone has the same guarantee, at no further cost."
        if mapped
        else f"The sites were chosen by dpviz's algorithm {method.algorithm} "
        f"({method.spec.label.lower()}) {under}",
        method.spec.estimates and not mapped and "The estimates in its record are covered too.",
        unit_protected(plan),
        f"Adding, removing or replacing {changed} changes the probability of any outcome by at most a "
        f"factor of exp(ε){'' if pure else ', plus δ'}.",
        f"The region{'' if mapped else ', the candidate sites, the rules'} and all other settings, including "
        "how the data was read, are treated as public.",
        _MARKED.format(_MARKS[tuned_on])
        if tuned_on in _MARKS and not plan.tuning_stated
        else TUNING[tuned_on].replace("the sites", "the map" if mapped else "the sites"),
        "Any other release about the same people adds its own ε and δ to these.",
    ]
    return " ".join(sentence for sentence in sentences if sentence)


def unit_protected(plan: Plan) -> str:
    if plan.order.counted:
        unit = (
            f"one pickup of the counts in {column_called(plan.scenario.reading.count or '')}, as they were "
            "read. "
            "It is not one row or one person: someone with several pickups is protected less, and a row's "
            "count as a whole is not hidden"
        )
    elif plan.order.person is None:
        unit = "one row (one pickup), not one person: someone with several rows is protected less"
    else:
        unit = f"one person: all the rows with the same value in {column_called(plan.order.person)}"
    return f"The unit protected is {unit}."


def column_called(column: str) -> str:
    return f"column {column}" if position(column) else f"the column “{column}”"
