"""Find the smallest ε, or the fewest people, that meets a target.

Utility can level off or dip as ε grows, so the search climbs from the bottom and never bisects.
"""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from dpviz.analysis.losses import require_some_utility
from dpviz.analysis.overview import fitting
from dpviz.analysis.runs import GREEDY, Trial, most_people
from dpviz.analysis.tuning.target import Target
from dpviz.arrays import Floats
from dpviz.errors import InputError, require_choice, require_whole
from dpviz.jobs.job import Job, Submit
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
_SAME_AT_ONE_ROUND = {"pcg": "dpg-decomposable", "subsampled-pcg": "subsampled-greedy"}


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
    """The private algorithms worth trying. Those made for harmful sites only lose where none is.

    How well the histogram does depends on where its cells cut the crowd, which a stand-in cannot tell.
    """
    names = [name for name in fitting(problem) if algorithm_named(name).private]
    wasteful = ("pmcg", "dpg-nonmonotone") if problem.objective.monotone else ()
    return [name for name in names if name not in wasteful and not (stand_in and name == "histogram")]


def search(
    problem: Problem,
    question: Question,
    seed: int,
    submit: Submit | None = None,
    progress: Callable[[float], None] | None = None,
) -> Finding:
    if question.stand_in and question.find == "epsilon" and question.people is None:
        question = replace(question, people=problem.people)  # so that no run leans on this very sample
    return _Searcher(problem, question, seed, submit, progress or (lambda share: None)).run()


class _Searcher:
    def __init__(
        self,
        problem: Problem,
        question: Question,
        seed: int,
        submit: Submit | None,
        progress: Callable[[float], None],
    ) -> None:
        self._problem, self._question, self._target = problem, question, question.target
        self._seed, self._submit, self._progress = seed, submit, progress
        self._methods, self._ladder = _methods(problem, question), _ladder(problem, question)
        question.require_fit(problem)
        self._share = 0.0
        self._tests = 0
        self._looks: list[Evidence] = []
        self._greedy = require_some_utility(self._job([GREEDY], 1, seed).whole(GREEDY).mean)

    def run(self) -> Finding:
        for trial in self._race([Trial(Method("random"))]):
            if evidence := self._confirm(trial):
                return Finding("random", evidence)
        for trial in self._contenders():
            if evidence := self._confirm(trial):
                return self._finding(evidence)
        closest = max(self._looks, key=self._merit).trial
        return Finding("unreachable", self._fresh([closest], _HEATS[-1])[0], largest=self._ladder[-1])

    def _contenders(self) -> Iterator[Trial]:
        """The best setting at each rung that has a hopeful one, from the lowest rung up."""
        before: list[Method] = []
        for first in range(0, len(self._ladder), _STRIDE):
            self._share = first / len(self._ladder)
            rungs = self._ladder[first : first + _STRIDE]
            looks = self._measure([self._trial(method, rungs[-1]) for method in self._methods], _HEATS[0])
            self._looks += looks
            near = [
                method
                for method, look in zip(self._methods, looks, strict=True)
                if self._target.met(look.scores) >= (self._target.reliability - 0.4) * _HEATS[0]
            ]
            for rung in rungs:
                yield from self._race([self._trial(m, rung) for m in dict.fromkeys(near + before)])[:1]
            before = near

    def _finding(self, best: Evidence) -> Finding:
        """Look to either side. Where the curve is nearly flat, more runs may prove a third to be enough."""
        runs = self._target.confirming_runs
        while True:
            third = self._fresh([self._scaled(best.trial, 1 / 3)], runs)[0]
            enough = self._target.met(third.scores) >= self._target.reliability * runs
            if not enough or self._value(third.trial) < self._ladder[0]:
                break
            if not (lower := self._confirm(third.trial, min(5 * runs, 10_000))):
                break
            best = lower
        triple = self._fresh([self._scaled(best.trial, 3)], _HEATS[-1])[0]
        return Finding("found", best, third, triple, self._ladder[-1])

    def _race(self, trials: list[Trial]) -> list[Trial]:
        """Those that stay hopeful through every heat, with the best first."""
        for runs in _HEATS:
            hopeful = [seen for seen in self._measure(trials, runs) if self._target.hopeful(seen.scores)]
            trials = [seen.trial for seen in sorted(hopeful, key=self._merit, reverse=True)]
        return trials

    def _confirm(self, trial: Trial, runs: int | None = None) -> Evidence | None:
        """Test on seeds that played no part in the choice. The doubts of all tests sum to at most DOUBT."""
        evidence = self._fresh([trial], runs or self._target.confirming_runs)[0]
        doubt = DOUBT / (self._tests * (self._tests + 1))
        return evidence if self._target.proven(evidence.scores, doubt) else None

    def _fresh(self, trials: Sequence[Trial], runs: int) -> list[Evidence]:
        self._tests += 1
        seed = int(np.random.SeedSequence([self._seed, self._tests]).generate_state(1, np.uint64)[0])
        return self._measure(trials, runs, seed)

    def _measure(self, trials: Sequence[Trial], runs: int, seed: int | None = None) -> list[Evidence]:
        job = self._job(trials, runs, self._seed if seed is None else seed)
        return [Evidence(trial, self._target.scores(job.whole(trial), self._greedy)) for trial in trials]

    def _job(self, trials: Sequence[Trial], runs: int, seed: int) -> Job:
        self._progress(self._share)
        job = Job(self._problem, trials, runs, seed, self._submit)
        return job.finish(lambda share: self._progress(self._share))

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
            etas = ETAS[1:] if _SAME_AT_ONE_ROUND.get(name) in names else ETAS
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
