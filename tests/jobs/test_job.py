import threading
from concurrent.futures import Future
from types import SimpleNamespace

import pytest

from dpviz.analysis.runs import Trial, run_trial
from dpviz.errors import InputError
from dpviz.jobs.cache import Cache
from dpviz.jobs.errand import Errand
from dpviz.jobs.job import Job, Submit, on_threads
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
    monkeypatch.setattr("dpviz.jobs.errand.time", clock)
    return clock


class ByHand:
    """Tasks that finish only when the test says so."""

    def __init__(self, width):
        self.started = []
        self.submit = Submit(self._start, width)

    def _start(self, *task):
        self.started.append((Future(), task))
        return self.started[-1][0]

    def finish(self, number):
        future, task = self.started[number]
        future.set_result(run_trial(*task))


@pytest.mark.parametrize("workers", [1, 2, 7])
def test_one_seed_gives_the_same_runs_for_any_number_of_workers(problem, workers):
    trials = [PCG, HISTOGRAM, Trial(Method("subsampled-greedy", epsilon=0.5), rank=2, people=100)]
    job = Job(problem, trials, 25, 4, on_threads(None, FairPool(workers), Cache(2**20))).finish()
    for trial in trials:
        alone = run_trial(problem, trial, 4, range(25))
        assert (job.whole(trial).sites, list(job.whole(trial).utility)) == (alone.sites, list(alone.utility))
        assert alone.sites != run_trial(problem, trial, 5, range(25)).sites


def test_every_trial_gets_its_first_runs_before_any_gets_more_and_greedy_runs_once(problem):
    place = ByHand(width=100)
    Job(problem, [GREEDY, PCG, HISTOGRAM, Trial(Method("greedy", epsilon=3))], 15, 0, place.submit)
    assert [(trial.method.algorithm, numbers) for _, (_, trial, _, numbers) in place.started] == [
        ("greedy", range(1)),
        ("pcg", range(10)),
        ("histogram", range(10)),
        ("pcg", range(10, 15)),
        ("histogram", range(10, 15)),
    ]


def test_runs_can_be_read_as_they_arrive_and_end_up_in_order(problem):
    place = ByHand(width=2)
    job = Job(problem, [PCG], 20, 0, place.submit)
    assert (job.runs(PCG), job.progress) == (None, 0)
    place.finish(1)
    assert (len(job.runs(PCG)), job.progress, job.done) == (10, 0.5, False)
    place.finish(0)
    assert job.done
    assert job.runs(PCG).sites == run_trial(problem, PCG, 0, range(20)).sites


def test_cancelling_starts_nothing_more_and_keeps_what_has_finished(problem):
    place = ByHand(width=2)
    job = Job(problem, [PCG], 100, 0, place.submit)
    place.finish(0)
    job.cancel()
    assert (job.done, job.cancelled, len(job.runs(PCG)), job.progress) == (True, True, 10, 0.1)
    assert [future.cancelled() for future, _ in place.started] == [False, True, True]


def test_finished_work_is_reused_even_after_a_parameter_that_it_ignores_has_moved(problem):
    threads = on_threads(None, FairPool(2), Cache(2**20))
    Job(problem, [PCG, HISTOGRAM], 20, 0, threads).finish()
    place = ByHand(width=100)
    moved = [Trial(Method(name, epsilon=0.02, eta=0.5)) for name in ("pcg", "histogram")]
    job = Job(problem, moved, 30, 0, Submit(place.submit.start, 100, threads.known))
    assert (job.runs(moved[0]), len(job.runs(moved[1])), len(place.started)) == (None, 20, 4)


def test_a_job_pauses_while_nobody_asks_after_it(problem, clock):
    place = ByHand(width=1)
    job = Job(problem, [PCG], 30, 0, place.submit, patience=3)
    place.finish(0)
    clock.now = 4
    place.finish(1)
    assert len(place.started) == 2
    assert not job.done
    place.finish(2)
    assert (job.done, job.cancelled, len(job.runs(PCG))) == (True, False, 30)


def test_a_task_s_error_ends_the_job_and_reaches_the_reader(problem):
    place = ByHand(width=1)
    job = Job(problem, [PCG], 30, 0, place.submit)
    place.started[0][0].set_exception(MemoryError())
    assert job.done
    with pytest.raises(MemoryError):
        job.runs(PCG)


def test_a_trial_that_cannot_run_is_refused_at_once():
    with pytest.raises(InputError, match="monotone"):
        Job(town(objective="doorstep")._problem, [PCG], 10, 0)
    with pytest.raises(InputError, match="candidate sites"):
        Job(town()._problem, [Trial(Method(), rank=500)], 10, 0)


@pytest.mark.parametrize("fate", ["finished", "cancelled", "abandoned"])
def test_an_errand_stops_when_it_is_cancelled_or_nobody_asks_after_it(clock, fate):
    go, ended = threading.Event(), threading.Event()

    def work(report):
        go.wait(30)
        try:
            report(0.5)
        finally:
            ended.set()
        return 7

    errand = Errand(work, patience=3)
    if fate == "cancelled":
        errand.cancel()
    clock.now = 4 if fate == "abandoned" else 2
    go.set()
    assert ended.wait(30)
    assert errand.wait(30)
    assert errand.result() == (7 if fate == "finished" else None)
    assert (errand.cancelled, errand.abandoned) == (fate == "cancelled", fate == "abandoned")
