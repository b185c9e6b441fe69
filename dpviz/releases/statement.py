"""The privacy statement: one paragraph that can be published as it stands. It reads settings alone."""

from dpviz.privacy.ledger.amounts import written
from dpviz.reading.options import position
from dpviz.releases.plan import Plan

TUNING = {
    "unstated": "The publisher has not stated how the settings were chosen; any exploring or tuning on the "
    "private data is outside this guarantee.",
    "private": "The settings were explored or tuned on the private data. That is outside this guarantee, so "
    "the settings, and the sites through them, may reveal more than ε allows.",
    "public": "The publisher states that the settings were chosen without the private data; tuning on the "
    "private data would be outside this guarantee.",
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
    "histogram": "a noisy histogram, whose own ε adds to this one",
}


def statement(plan: Plan) -> str:
    method, tuned_on = plan.scenario.method, plan.scenario.tuned_on
    epsilon, delta = map(written, plan.cost.numbers)
    pure = not plan.cost.delta
    guarantee = "pure ε-differential privacy" if pure else "(ε, δ)-differential privacy"
    changed = "any one row" if plan.order.unit == "row" else "all the pickups of any one person"
    sentences = [
        plan.simulated and "These sites come from simulated pickups, and describe no real people.",
        plan.account.practice
        and "This is a practice release, charged to no lasting budget. Do not publish it.",
        f"The sites were chosen by dpviz's algorithm {method.algorithm} ({method.spec.label.lower()}) under "
        f"{guarantee}, with ε = {epsilon} and δ = {delta}.",
        unit_protected(plan),
        f"Adding, removing or replacing {changed} changes the probability of any outcome by at most a "
        f"factor of exp(ε){'' if pure else ', plus δ'}.",
        "The region, the candidate sites, the rules and all other settings, including how the data was read, "
        "are treated as public.",
        _MARKED.format(_MARKS[tuned_on])
        if tuned_on in _MARKS and not plan.tuning_stated
        else TUNING[tuned_on],
        "Any other release about the same people adds its own ε and δ to these.",
    ]
    return " ".join(sentence for sentence in sentences if sentence)


def unit_protected(plan: Plan) -> str:
    if plan.order.person is None:
        unit = "one row (one pickup), not one person: someone with several rows is protected less"
    else:
        unit = f"one person: all the rows with the same value in {column_called(plan.order.person)}"
    return f"The unit protected is {unit}."


def column_called(column: str) -> str:
    return f"column {column}" if position(column) else f"the column “{column}”"
