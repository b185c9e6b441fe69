import math
from concurrent.futures import Future

import numpy as np
import pytest

import dpviz
from dpviz.analysis.runs import Runs, Trial, run_trial
from dpviz.analysis.tuning.answer import tuning_of
from dpviz.analysis.tuning.search import Question, searching
from dpviz.analysis.tuning.target import Target
from dpviz.errors import InputError
from dpviz.jobs.job import Job, Workers
from dpviz.optimize.method import Method
from tests.small_problems import on_a_line, town, trap


def rerun(study, tuning, factor=1.0, people=None):
    method = Method(tuning.algorithm, tuning.epsilon * factor, eta=tuning.eta)
    return run_trial(study._problem, Trial(method, people=people), 987, range(200))


def with_chances(chance, seed=0):
    """Tune where a run meets the target with a known chance at each ε. Also gives the runs drawn."""
    drawn = []

    def start(task):
        _, trial, seed, numbers = task.arguments
        method, future = trial.method, Future()
        p = {"greedy": 1, "random": 0}.get(method.algorithm, chance(method.epsilon))
        key = [seed, numbers.start, int(method.epsilon * 1e9)]
        utility = np.where(np.random.default_rng(key).random(len(numbers)) < p, 1.0, 0.5)
        future.set_result(Runs(utility, utility, utility, ((),) * len(numbers)))
        drawn.append((method.epsilon, seed, numbers.stop))
        return future

    problem, question = town()._problem, Question(Target(0.95), algorithms=("dpg",))
    finding = Job(searching(problem, question, seed), Workers(start, 4)).finish().result()
    return tuning_of(finding, question, problem.scenario, problem.people), drawn


def test_the_answer_on_the_april_file_holds_with_new_seeds_and_a_third_of_it_does_not(real_data):
    geography = {"region": real_data / "manhattan.geojson", "sites": real_data / "manhattan_sites.csv"}
    study = dpviz.Study(real_data / "uber-raw-data-apr14.csv.gz", reach=1500, **geography)
    tuning, goal = study.tune(0.95, seed=0), 0.95 * 0.5629  # greedy's utility, by an independent program
    assert np.mean(rerun(study, tuning).utility >= goal) >= 0.9
    assert np.mean(rerun(study, tuning, 1 / 3).utility >= goal) < 0.9


def test_the_answer_is_near_the_epsilon_that_the_exponential_mechanism_needs():
    study = on_a_line({0: 300, 4: 100}, [0, 4], rank=1, reach=1000)
    exact = 2 * math.log(9) / 200  # at which the better site is picked 9 times in 10
    assert exact < study.tune(0.95, algorithms="dpg", seed=0).epsilon < 2 * exact


def test_a_distance_target_holds_with_new_seeds():
    metres = 1.1 * town().solve("greedy").distance
    tuning = town().tune(distance=metres, algorithms=["subsampled-greedy", "dpg"], seed=1)
    assert np.mean(rerun(town(), tuning).distance <= metres) >= 0.9
    assert np.mean(rerun(town(), tuning, 1 / 3).distance <= metres) < 0.9


def test_the_people_needed_are_enough_and_a_third_of_them_are_not():
    tuning, goal = town().tune(find="people", algorithms="dpg", seed=1), 0.95 * town().solve("greedy").utility
    assert tuning.epsilon == 0.2
    assert np.mean(rerun(town(), tuning, people=tuning.people).utility >= goal) >= 0.9
    assert np.mean(rerun(town(), tuning, people=tuning.people // 3).utility >= goal) < 0.9


def test_where_greedy_is_trapped_a_continuous_climb_with_small_steps_is_chosen():
    tuning = trap().tune(
        1.5, reliability=0.7, algorithms=["dpg", "pcg", "subsampled-greedy", "subsampled-pcg"], seed=0
    )
    assert tuning.algorithm in ("pcg", "subsampled-pcg")
    assert tuning.eta <= 1 / 3


def test_it_says_when_no_epsilon_is_enough_and_when_none_is_needed():
    never, always = town().tune(1.5, algorithms="dpg", seed=0), town().tune(0.01, seed=0)
    assert (never.outcome, never.epsilon, never.met) == ("unreachable", None, 0)
    assert "No ε up to 1,000" in never.summary
    assert "typically gave 100.0%" in never.summary
    assert (always.outcome, always.algorithm, always.epsilon) == ("random", "random", 0)


@pytest.mark.parametrize("seed", range(5))
def test_a_setting_that_just_misses_is_never_confirmed_however_often_it_is_tried(seed):
    assert with_chances(lambda epsilon: 0.89, seed)[0].outcome == "unreachable"


def test_an_early_peak_is_found_and_the_dip_after_it_is_reported():
    tuning, drawn = with_chances(lambda e: 1 if 0.01 <= e <= 0.025 or e > 5 else 0.3)
    assert (tuning.epsilon, tuning.met, tuning.runs) == (0.01, 400, 400)
    assert "More is not always better" in tuning.cautions[0]
    assert all(seed != 0 for _, seed, runs in drawn if runs > 100)  # confirmed on seeds that chose nothing


def test_on_a_plateau_just_above_the_target_more_runs_bring_the_answer_down():
    assert with_chances(lambda e: 0 if e < 0.01 else 0.935 if e < 1 else 1)[0].epsilon < 0.03


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"target": 95}, "such as 0.95"),
        ({"target": 0.9, "distance": 500}, "either"),
        ({"distance": -1}, "distance"),
        ({"reliability": 1}, "reliability"),
        ({"algorithms": ["greedy"]}, "no ε to tune"),
        ({"algorithms": ["best"]}, "algorithm must be"),
        ({"find": "people", "people": 10}, "do not give it"),
        ({"people": 0}, "people"),
    ],
)
def test_a_bad_question_names_its_cause(options, cause):
    with pytest.raises(InputError, match=cause):
        town().tune(**options)
