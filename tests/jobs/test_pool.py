import os
import threading
from types import SimpleNamespace

import pytest

from dpviz.jobs.pool import FairPool, Huddle, Turns, cores


def held(pool, owner):
    """Occupy a worker until the event is set."""
    started, release = threading.Event(), threading.Event()
    pool.submit(owner, lambda: (started.set(), release.wait(30)))
    assert started.wait(30)
    return release


def test_owners_take_turns_however_long_their_queues():
    pool, order = FairPool(1, spare=0), []
    release = held(pool, "other")
    tasks = [pool.submit(name, lambda name=name: order.append(name)) for name in "AAAAAABB"]
    release.set()
    for task in tasks:
        task.result(30)
    assert "".join(order) == "ABABAAAA"


def test_a_newcomer_is_served_while_a_slow_task_holds_every_worker():
    pool = FairPool(1)
    release = held(pool, "slow")
    behind = pool.submit("slow", lambda: None)
    assert pool.submit("newcomer", lambda: 7).result(30) == 7
    assert not behind.done()  # the spare thread is not for the one who is being served already
    release.set()
    behind.result(30)


def test_a_cancelled_task_never_runs_and_a_failing_one_spares_its_worker():
    pool, ran = FairPool(1), []
    release = held(pool, "A")
    dropped, failing, last = (pool.submit("A", t) for t in (lambda: ran.append(1), lambda: 1 / 0, lambda: 7))
    assert dropped.cancel()
    release.set()
    assert (last.result(30), ran) == (7, [])
    with pytest.raises(ZeroDivisionError):
        failing.result()


def test_a_turn_waits_for_the_one_before_but_not_for_ever():
    for seconds, expected in ((60, ["first", "second"]), (0, ["second", "first"])):
        turns, order = Turns(seconds), []

        def second(turns=turns, order=order):
            with turns.turn():
                order.append("second")

        with turns.turn():
            (thread := threading.Thread(target=second)).start()
            thread.join(0.1 if seconds else 60)
            order.append("first")
        thread.join()
        assert order == expected


def test_tasks_wait_while_the_pool_gives_way(monkeypatch):
    monkeypatch.setattr("dpviz.jobs.pool._LONGEST_WAIT_SECONDS", 60)
    with (pool := FairPool(1)).giving_way():
        future = pool.submit("a", lambda: 1)
        with pytest.raises(TimeoutError):
            future.result(0.05)
    assert future.result(60) == 1


@pytest.mark.skipif(
    not hasattr(os, "sched_setaffinity") or cores() < 2, reason="It needs Linux and two cores."
)
def test_threads_share_one_core_during_a_crowd_and_get_the_others_back(monkeypatch):
    clock, every, huddle, pool = [0.0], os.sched_getaffinity(0), Huddle(5), FairPool(1)
    monkeypatch.setattr("dpviz.jobs.pool.time", SimpleNamespace(monotonic=lambda: clock[0]))
    huddle.update(crowded=False)
    assert os.sched_getaffinity(os.getpid()) == every
    try:
        huddle.update(crowded=True)
        clock[0] = 4
        huddle.update(crowded=False)
        one = os.sched_getaffinity(os.getpid())
        assert len(one) == 1
        started, go = threading.Event(), threading.Event()
        late = pool.submit(
            "a", lambda: (os.sched_setaffinity(0, one), started.set(), go.wait(30), cores())[-1]
        )
        assert started.wait(30)
    finally:
        clock[0] = 6
        huddle.update(crowded=False)
    go.set()
    assert os.sched_getaffinity(os.getpid()) == every and late.result(30) == len(every)
