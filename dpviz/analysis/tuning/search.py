"""Find the smallest ε, or the fewest people, that meets a target.

Utility can level off or dip as ε grows, so the search climbs from the bottom and never bisects.
"""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from dpviz.analysis.losses import require_some_utility
from dpviz.analysis.overview import fitting
from dpviz.analysis.runs import GREEDY, Runs, Trial, joined, most_people
from dpviz.analysis.trials import in_turns, tasks_of
from dpviz.analysis.tuning.target import Target
from dpviz.arrays import Floats
from dpviz.errors import InputError, require_choice, require_whole
from dpviz.jobs.job import Job, Progress, Stage, Work
from dpviz.optimize.algorithms.table import algorithm_named
from dpviz.optimize.method import Method
from dpviz.problem.problem import Problem

DOUBT = 0.001  # the chance that a whole search confirms a setting that misses its target
LARGEST_EPSILON = 1_000.0
ETAS = (1.0, 1 / 2, 1 / 3, 1 / 7)
UNKNOWNS = ("epsilon", "people")

_DIGITS = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)
_STRIDE = 5  # rungs between the first, rough looks
_HEATS = (10, 30, 100)  # runs; a setting that looks hopeless after one gets no more


@dataclass(frozen=True)
class Question:
    target: Target
    find: str = "epsilon"  # or the people needed at the scenario's ε
    algorithms: tuple[str, ...] = ()  # none means all that suit the problem
    eta: float | None = None  # None tries several
    people: int | None = None  # redraws the crowd at this size for each run
    stand_in: bool = False  # whether the answer is meant for other pickups than these

    def __post_init__(self) -> None:
        require_choice("find", self.find, UNKNOWNS)
        if self.people is not None:
            require_whole("people", self.people, at_least=1)
            if self.find == "people":
                raise InputError("The number of people is what this search finds, so do not give it.")
        for name in self.algorithms:
            if not algorithm_named(name).private:
                raise InputError(f"The algorithm {name} has no ε to tune. Name private ones, such as pcg.")

    def require_fit(self, problem: Problem) -> None:
        for method in _methods(problem, self):
            Trial(method, people=self.people).require_fit(problem)


@dataclass(frozen=True, eq=False)
class Evidence:
    """Runs of one setting, with each one's result in the target's unit."""

    trial: Trial
    scores: Floats


@dataclass(frozen=True, eq=False)
class Finding:
    outcome: str  # "found", "random" when no data is needed, or "unreachable"
    best: Evidence  # on fresh runs; when unreachable, of the setting that came closest
    third: Evidence | None = None  # the same setting with a third of the ε, or of the people
    triple: Evidence | None = None
    largest: float = 0.0  # the most that the search would try


def suitable(problem: Problem, stand_in: bool) -> list[str]:
    """The private algorithms worth trying."""
    specs = [
        spec for spec in map(algorithm_named, fitting(problem)) if spec.private and not spec.for_comparison
    ]
    specs = [spec for spec in specs if not (spec.for_harm and problem.objective.monotone)]
    return [spec.name for spec in specs if not (stand_in and spec.stand_in_caution)]


def search(problem: Problem, question: Question, seed: int, progress: Progress | None = None) -> Finding:
    finding = Job(searching(problem, question, seed)).finish(progress).result()
    assert finding is not None
    return finding


def searching(problem: Problem, question: Question, seed: int) -> Work[Finding]:
    if question.stand_in and question.find == "epsilon" and question.people is None:
        question = replace(question, people=problem.people)  # so that no run leans on this very sample
    question.require_fit(problem)
    return _Search(problem, question, seed).run()


class _Search:
    def __init__(self, problem: Problem, question: Question, seed: int) -> None:
        self._problem, self._question, self._target, self._seed = problem, question, question.target, seed
        self._methods, self._ladder = _methods(problem, question), _ladder(problem, question)
        self._share = self._greedy = 0.0
        self._tests = 0

    def run(self) -> Work[Finding]:
        (greedy,) = yield from self._runs([GREEDY], 1, self._seed)
        self._greedy = require_some_utility(greedy.mean)
        if evidence := (yield from self._winner([Trial(Method("random"))])):
            return Finding("random", evidence)
        seen: list[Evidence] = []
        before: list[Method] = []
        for first in range(0, len(self._ladder), _STRIDE):
            self._share = first / len(self._ladder)
            rungs = self._ladder[first : first + _STRIDE]
            looks = yield from self._measure([self._trial(m, rungs[-1]) for m in self._methods], _HEATS[0])
            seen += looks
            near = [
                method
                for method, look in zip(self._methods, looks, strict=True)
                if self._target.met(look.scores) >= (self._target.reliability - 0.4) * _HEATS[0]
            ]
            for rung in rungs:
                trials = [self._trial(method, rung) for method in dict.fromkeys(near + before)]
                if evidence := (yield from self._winner(trials)):
                    return (yield from self._finding(evidence))
            before = near
        closest = yield from self._fresh(max(seen, key=self._merit).trial, _HEATS[-1])
        return Finding("unreachable", closest, largest=self._ladder[-1])

    def _finding(self, best: Evidence) -> Work[Finding]:
        """Look to either side. Where the curve is nearly flat, more runs may prove a third to be enough."""
        runs = self._target.confirming_runs
        while True:
            third = yield from self._fresh(self._scaled(best.trial, 1 / 3), runs)
            enough = self._target.met(third.scores) >= self._target.reliability * runs
            if not enough or self._value(third.trial) < self._ladder[0]:
                break
            if not (lower := (yield from self._confirm(third.trial, min(5 * runs, 10_000)))):
                break
            best = lower
        triple = yield from self._fresh(self._scaled(best.trial, 3), _HEATS[-1])
        return Finding("found", best, third, triple, self._ladder[-1])

    def _winner(self, trials: list[Trial]) -> Work[Evidence | None]:
        """The best of those that stay hopeful through every heat, if fresh runs confirm it."""
        for runs in _HEATS:
            hopeful = [e for e in (yield from self._measure(trials, runs)) if self._target.hopeful(e.scores)]
            trials = [evidence.trial for evidence in sorted(hopeful, key=self._merit, reverse=True)]
        return (yield from self._confirm(trials[0], self._target.confirming_runs)) if trials else None

    def _confirm(self, trial: Trial, runs: int) -> Work[Evidence | None]:
        """Test on seeds that played no part in the choice. The doubts of all tests sum to at most DOUBT."""
        evidence = yield from self._fresh(trial, runs)
        doubt = DOUBT / (self._tests * (self._tests + 1))
        return evidence if self._target.proven(evidence.scores, doubt) else None

    def _fresh(self, trial: Trial, runs: int) -> Work[Evidence]:
        self._tests += 1
        seed = int(np.random.SeedSequence([self._seed, self._tests]).generate_state(1, np.uint64)[0])
        return (yield from self._measure([trial], runs, seed))[0]

    def _measure(self, trials: Sequence[Trial], runs: int, seed: int | None = None) -> Work[list[Evidence]]:
        results = yield from self._runs(trials, runs, self._seed if seed is None else seed)
        scores = (self._target.scores(result, self._greedy) for result in results)
        return list(map(Evidence, trials, scores))

    def _runs(self, trials: Sequence[Trial], runs: int, seed: int) -> Work[list[Runs]]:
        tasks = [tasks_of(self._problem, trial.essentials(), runs, seed) for trial in trials]
        finished = yield Stage(in_turns(tasks), self._share)
        return [joined([finished[task.key] for task in own]) for own in tasks]

    def _merit(self, evidence: Evidence) -> tuple[float, float]:
        slack = self._target.slack(evidence.scores)
        worse_runs = np.quantile(slack, 1 - self._target.reliability, method="lower")
        return float((slack >= 0).mean()), float(worse_runs)

    def _trial(self, method: Method, value: float) -> Trial:
        if self._question.find == "people":
            return Trial(method, people=min(max(1, round(value)), most_people(self._problem)))
        return Trial(replace(method, epsilon=value), people=self._question.people)

    def _value(self, trial: Trial) -> float:
        return float(trial.people or 0) if self._question.find == "people" else trial.method.epsilon

    def _scaled(self, trial: Trial, factor: float) -> Trial:
        return self._trial(trial.method, float(f"{factor * self._value(trial):.3g}"))


def _methods(problem: Problem, question: Question) -> list[Method]:
    base, names = problem.scenario.method, question.algorithms or suitable(problem, question.stand_in)
    methods = []
    for name in dict.fromkeys(names):
        if "eta" not in algorithm_named(name).uses:
            etas: Sequence[float] = [base.eta]
        elif question.eta is not None:
            etas = [question.eta]
        else:
            etas = ETAS[1:] if algorithm_named(name).at_one_round in names else ETAS
        methods += [replace(base, algorithm=name, eta=eta) for eta in etas]
    return methods


def _ladder(problem: Problem, question: Question) -> list[float]:
    """Ten round numbers to each power of ten. At the lowest ε, all of the people barely move a pick."""
    if question.find == "people":
        lowest, highest = 1, float(most_people(problem))
    else:
        lowest, highest = -math.ceil(math.log10(question.people or problem.people)), LARGEST_EPSILON
    rungs = (float(f"{digit}e{power}") for power in itertools.count(lowest) for digit in _DIGITS)
    return list(itertools.takewhile(lambda rung: rung <= highest, rungs))
