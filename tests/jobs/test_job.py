from concurrent.futures import Future
from types import SimpleNamespace

import pytest

from dpviz.analysis.runs import Trial, run_trial
from dpviz.analysis.trials import Trials
from dpviz.errors import InputError
from dpviz.jobs.cache import Cache
from dpviz.jobs.job import Job, Stage, Task, Workers, on_threads
from dpviz.jobs.pool import FairPool
from dpviz.optimize.method import Method
from tests.small_problems import town

PCG, HISTOGRAM, GREEDY = (Trial(Method(name, epsilon=0.02)) for name in ("pcg", "histogram", "greedy"))


@pytest.fixture
def problem():
    return town()._problem


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=0.0, monotonic=lambda: clock.now)
    monkeypatch.setattr("dpviz.jobs.job.time", clock)
    return clock


class ByHand:
    """Tasks that finish only when the test says so."""

    def __init__(self, width):
        self.started = []
        self.submit = Workers(self._start, width)

    def _start(self, task):
        self.started.append((Future(), task.arguments))
        return self.started[-1][0]

    def finish(self, number):
        future, task = self.started[number]
        future.set_result(run_trial(*task))


@pytest.mark.parametrize("workers", [1, 2, 7])
def test_one_seed_gives_the_same_runs_for_any_number_of_workers(problem, workers):
    trials = [PCG, HISTOGRAM, Trial(Method("subsampled-greedy", epsilon=0.5), rank=2, people=100)]
    job = Trials(problem, trials, 25, 4, on_threads(None, FairPool(workers), Cache(2**20))).finish()
    for trial in trials:
        alone = run_trial(problem, trial, 4, range(25))
        assert (job.whole(trial).sites, list(job.whole(trial).utility)) == (alone.sites, list(alone.utility))
        assert alone.sites != run_trial(problem, trial, 5, range(25)).sites


def test_every_trial_gets_its_first_runs_before_any_gets_more_and_greedy_runs_once(problem):
    place = ByHand(width=100)
    Trials(problem, [GREEDY, PCG, HISTOGRAM, Trial(Method("greedy", epsilon=3))], 15, 0, place.submit)
    assert [(trial.method.algorithm, numbers) for _, (_, trial, _, numbers) in place.started] == [
        ("greedy", range(1)),
        ("pcg", range(10)),
        ("histogram", range(10)),
        ("pcg", range(10, 15)),
        ("histogram", range(10, 15)),
    ]


def test_runs_can_be_read_as_they_arrive_and_end_up_in_order(problem):
    place = ByHand(width=2)
    job = Trials(problem, [PCG], 20, 0, place.submit)
    assert (job.runs(PCG), job.progress) == (None, 0)
    place.finish(1)
    assert (len(job.runs(PCG)), job.progress, job.done) == (10, 0.5, False)
    place.finish(0)
    assert job.done
    assert job.runs(PCG).sites == run_trial(problem, PCG, 0, range(20)).sites


def test_cancelling_starts_nothing_more_and_keeps_what_has_finished(problem):
    place = ByHand(width=2)
    job = Trials(problem, [PCG], 100, 0, place.submit)
    place.finish(0)
    job.cancel()
    assert (job.done, job.cancelled, len(job.runs(PCG)), job.progress) == (True, True, 10, 0.1)
    assert [future.cancelled() for future, _ in place.started] == [False, True, True]


def test_finished_work_is_reused_even_after_a_parameter_that_it_ignores_has_moved(problem):
    threads = on_threads(None, FairPool(2), Cache(2**20))
    Trials(problem, [PCG, HISTOGRAM], 20, 0, threads).finish()
    place = ByHand(width=100)
    moved = [Trial(Method(name, epsilon=0.02, eta=0.5)) for name in ("pcg", "histogram")]
    job = Trials(problem, moved, 30, 0, Workers(place.submit.start, 100, threads.known))
    assert (job.runs(moved[0]), len(job.runs(moved[1])), len(place.started)) == (None, 20, 4)


def test_a_job_pauses_while_nobody_asks_after_it(problem, clock):
    place = ByHand(width=1)
    job = Trials(problem, [PCG], 30, 0, place.submit, patience=3)
    place.finish(0)
    clock.now = 4
    place.finish(1)
    assert len(place.started) == 2
    assert not job.done
    place.finish(2)
    assert (job.done, job.cancelled, len(job.runs(PCG))) == (True, False, 30)


def test_a_task_s_error_ends_the_job_and_reaches_the_reader(problem):
    place = ByHand(width=1)
    job = Trials(problem, [PCG], 30, 0, place.submit)
    place.started[0][0].set_exception(MemoryError())
    assert job.done
    with pytest.raises(MemoryError):
        job.runs(PCG)


def test_a_trial_that_cannot_run_is_refused_at_once():
    with pytest.raises(InputError, match="monotone"):
        Trials(town(objective="doorstep")._problem, [PCG], 10, 0)
    with pytest.raises(InputError, match="candidate sites"):
        Trials(town()._problem, [Trial(Method(), rank=500)], 10, 0)


def doubling(stages):
    """Work whose every stage needs the result of the one before."""
    value = 1
    for stage in range(stages):
        finished = yield Stage([Task(("double", value), lambda x: 2 * x, (value,))], stage / stages)
        value = finished["double", value]
    return value


def test_work_of_several_stages_gets_each_stages_results_and_returns_its_own():
    job = Job(doubling(10), on_threads(None, FairPool(2), Cache(2**20))).finish()
    assert (job.result(), job.cancelled) == (1024, False)


@pytest.mark.parametrize("fate", ["cancelled", "forgotten"])
def test_work_of_several_stages_stops_when_it_is_cancelled_and_pauses_when_nobody_asks(clock, fate):
    place = ByHand(width=2)
    job = Job(doubling(2), place.submit, patience=3)
    if fate == "cancelled":
        place.started[0][0].set_running_or_notify_cancel()
        job.cancel()
    clock.now = 4
    place.started[0][0].set_result(2)
    assert len(place.started) == 1
    assert (job.done, job.result(), len(place.started)) == (
        (True, None, 1) if fate == "cancelled" else (False, None, 2)
    )


def test_an_error_between_stages_reaches_the_reader():
    def failing():
        yield Stage([])
        raise InputError("No pickup is within reach.")

    with pytest.raises(InputError, match="within reach"):
        Job(failing()).finish().result()
