"""The tuner's answer: as a record, in words, and applied to a scenario."""

from dataclasses import dataclass, replace

import numpy as np

from dpviz import text
from dpviz.analysis.tuning.search import Evidence, Finding, Question
from dpviz.scenario.record import Scenario

_A_GUESS = "Your own pickups may need more or less ε, so leave some room."
# What can be tuned on, and what to know about each.
NOTES = {
    "private": "Settings tuned on private pickups are outside the guarantee, and their leak has no proven "
    "bound. To stay within it, tune on public or simulated data, or on a private map.",
    "public": f"Tuning on public data reads none of your pickups. {_A_GUESS}",
    "simulated": f"Tuning on a simulated crowd of a made-up shape reads none of your pickups. {_A_GUESS}",
    "map": f"Tuning on a private map spends nothing more, and its crowd is a stand-in. {_A_GUESS}",
    "histogram": f"Tuning on a paid histogram spends nothing more. {_A_GUESS}",
}
STILL_PRIVATE = (
    "The private pickups were tuned on before, which may have steered these settings, so the scenario "
    "stays marked as tuned on private data."
)
_WEAK_EPSILON = 10


@dataclass(frozen=True)
class Tuning:
    """The settings are None when `outcome` is "unreachable", and ε is 0 when it is "random"."""

    outcome: str  # "found", "random" or "unreachable"
    algorithm: str | None
    epsilon: float | None
    eta: float | None  # the scenario's own, if the algorithm has no step size
    delta: float | None  # 0 under pure ε
    people: int | None
    met: int  # of the fresh runs; when unreachable, for the setting that came closest
    runs: int
    met_at_a_third: float | None  # the share of fresh runs, with a third of the ε or of the people
    summary: str
    cautions: tuple[str, ...]


def tuning_of(finding: Finding, question: Question, scenario: Scenario, people: int) -> Tuning:
    """`people` is the size of the crowd that was tuned on, unless the trials drew their own."""
    best, third, target = finding.best, finding.third, question.target
    method, size = best.trial.method, best.trial.people or question.people or people
    eta = method.eta if "eta" in method.spec.uses else scenario.method.eta
    settings = {
        "found": (method.algorithm, method.epsilon, eta, (method.spend or (0, 0.0))[1], size),
        "random": ("random", 0.0, eta, 0.0, None),
        "unreachable": (None, None, None, None, None),
    }[finding.outcome]
    return Tuning(
        finding.outcome,
        *settings,
        met=target.met(best.scores),
        runs=len(best.scores),
        met_at_a_third=target.met(third.scores) / len(third.scores) if third else None,
        summary=f"{verdict(finding, question)} {support(finding, question)}",
        cautions=tuple(cautions(finding, question, size)),
    )


def verdict(finding: Finding, question: Question, mark: str = "") -> str:
    """The answer in one sentence, with its main words between `mark`s."""
    trial, target = finding.best.trial, question.target
    at = f"ε = {trial.method.epsilon:g}"
    crowd = f", for {trial.people:,} people" if trial.people else ""
    if finding.outcome == "random":
        return (
            f"{mark}Random sites{mark} already give {target}. They read no data, so spend no budget on this."
        )
    if finding.outcome == "unreachable" and question.find == "people":
        return f"At {at}, {mark}no number of people{mark} up to {finding.largest:,.0f} gives {target}."
    if finding.outcome == "unreachable":
        return f"{mark}No ε{mark} up to {finding.largest:,g} gives {target}{crowd}."
    if question.find == "people":
        people = f"{mark}{trial.people:,} people{mark}"
        return f"At {at}, it takes {people} to get {target}, with {_named(finding.best)}."
    return f"{mark}{at}{mark} with {mark}{_named(finding.best)}{mark} gives {target}{crowd}."


def support(finding: Finding, question: Question) -> str:
    """What the fresh runs showed."""
    best, target = finding.best, question.target
    met = f"{target.met(best.scores):,} of {len(best.scores):,} fresh runs"
    if finding.outcome == "unreachable":
        typical = float(np.median(best.scores))
        gave = f"{typical:,.0f} m" if target.share is None else f"{typical:.1%}"
        return (
            f"The closest was {_named(best)} at {setting(best, question)}, which typically gave {gave} "
            f"and met the target in {met}. "
            "Lower the target, or allow more sites or other algorithms."
        )
    if finding.third is None:
        return f"That held in {met}."
    what = "the people" if question.find == "people" else "that ε"
    return f"That held in {met}. With a third of {what}, it held in {target.met(finding.third.scores):,}."


def setting(evidence: Evidence, question: Question) -> str:
    trial = evidence.trial
    if not trial.method.spec.private:
        return trial.method.spec.label
    return f"{trial.people:,} people" if question.find == "people" else f"ε = {trial.method.epsilon:g}"


def cautions(finding: Finding, question: Question, people: int) -> list[str]:
    if finding.third is None or finding.triple is None:
        return []
    target, method, said = question.target, finding.best.trial.method, []
    if target.met(finding.third.scores) >= target.reliability * len(finding.third.scores):
        said.append(
            "The result hardly changes around here, so a smaller value may do, though none was proven."
        )
    if target.met(finding.triple.scores) < target.reliability * len(finding.triple.scores):
        said.append(
            f"More is not always better for this algorithm: at {setting(finding.triple, question)}, only "
            f"{target.met(finding.triple.scores)} of {len(finding.triple.scores)} runs met the target."
        )
    if question.stand_in and method.spec.stand_in_caution:
        said.append(method.spec.stand_in_caution)
    if method.epsilon > _WEAK_EPSILON:
        said.append(f"An ε of {method.epsilon:g} promises next to no privacy.")
    if method.spend and method.spend[1] * people > 0.1:
        said.append(
            f"δ = {method.delta:g} is not well below one over {people:,} people. Lower it and tune again."
        )
    return said


def origin_after(scenario: Scenario, source: str, seen_private: bool = False) -> str:
    """What was learnt from private pickups may steer later choices, so that mark is never lifted here."""
    if seen_private or scenario.tuned_on == "private":
        return "private"
    return "public" if source == "simulated" else source


def applied(scenario: Scenario, tuning: Tuning, source: str, seen_private: bool = False) -> Scenario:
    """The scenario with the settings that were found on `source`, perhaps after private tuning."""
    assert tuning.algorithm and tuning.epsilon and tuning.eta
    method = replace(scenario.method, algorithm=tuning.algorithm, epsilon=tuning.epsilon, eta=tuning.eta)
    return replace(scenario, method=method, tuned_on=origin_after(scenario, source, seen_private))


def _named(evidence: Evidence) -> str:
    method = evidence.trial.method
    step = f" (η = {text.step(method.eta)})" if method.spec.stepwise else ""
    return method.spec.label.lower() + step
