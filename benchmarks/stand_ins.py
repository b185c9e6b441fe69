"""Tune on a stand-in for 95% of greedy in 9 runs in 10, and count the real runs that then meet it."""

from benchmarks.cities import print_row, problem
from benchmarks.private_maps import on_a_map
from dpviz.analysis.runs import GREEDY, Trial
from dpviz.analysis.trials import Trials
from dpviz.analysis.tuning import stand_ins
from dpviz.analysis.tuning.answer import tuning_of
from dpviz.analysis.tuning.search import Question, search
from dpviz.analysis.tuning.target import Target
from dpviz.optimize.method import Method
from dpviz.problem.problem import Problem

SHARE, RUNS, SIGNAL, MAPS = 0.95, 200, 2_000, 3


def held(real: Problem, stand_in: Problem, people: int | None = None) -> str:
    question = Question(Target(SHARE), people=people, stand_in=True)
    answer = tuning_of(search(stand_in, question, 0), question, stand_in.scenario, stand_in.people)
    trial = Trial(Method(answer.algorithm, answer.epsilon, eta=answer.eta or 1 / 3))
    job = Trials(real, [trial, GREEDY], RUNS, 1).finish()
    return f"{(job.whole(trial).utility >= SHARE * job.whole(GREEDY).mean).mean():.0%} ({answer.algorithm})"


if __name__ == "__main__":
    print_row("Case", "Simulated crowd", "Private maps")
    for name in ("Manhattan", "Chicago", "Porto"):
        real = problem(name)
        maps = (held(real, on_a_map(name, SIGNAL, seed)) for seed in range(MAPS))
        print_row(name, held(real, stand_ins.simulated(real.scenario), real.people), ", ".join(maps))
