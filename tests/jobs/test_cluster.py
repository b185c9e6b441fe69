"""A cluster of separate processes, all on loopback."""

import json
import os
import signal
import socket
import sys

import pytest

from dpviz.analysis.sweep import Sweep
from dpviz.analysis.trials import Trials
from dpviz.cli import main
from dpviz.errors import InputError
from dpviz.jobs.cluster import on_cluster
from dpviz.optimize.method import Method
from dpviz.scenario import examples
from tests.small_problems import town

LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}


def cluster_of(workers):
    from distributed import LocalCluster

    return LocalCluster(n_workers=workers, threads_per_worker=1, processes=True, silence_logs=50, **LOOPBACK)


def test_a_sweep_survives_the_death_of_the_only_worker_with_the_data_and_gives_the_numbers_of_threads(capsys):
    from distributed import Client

    problem, sweep = town()._problem, Sweep(Method(), "epsilon", (0.01, 0.1), ("pcg", "histogram", "greedy"))
    with cluster_of(1) as cluster, Client(cluster, set_as_default=False) as onlooker:
        address, pids = cluster.scheduler_address, onlooker.run(os.getpid)
        with on_cluster(address, problem) as submit:
            job = Trials(problem, sweep.trials, 300, 7, submit)
            while not job.progress:
                job.wait(0.01)
            (data,) = [task for task in list(cluster.scheduler.tasks.values()) if not task.dependencies]
            (holder,) = [worker.address for worker in data.who_has]
            assert job.progress < 1
            os.kill(pids[holder], signal.SIGTERM if sys.platform == "win32" else signal.SIGKILL)
            cluster.scale(2)
            rows = sweep.rows(job.finish())
        assert holder not in cluster.scheduler.workers
        assert rows == sweep.rows(Trials(problem, sweep.trials, 300, 7).finish())

        command = ["sweep", str(examples.SIMULATED), "--scenario", str(examples.PRESET), "--json"]
        command += ["--over", "rank", "--values", "2,3", "--runs", "5", "--seed", "1"]
        tables = []
        for place in ([], ["--scheduler", address]):
            assert main([*command, *place]) == 0
            tables.append(json.loads(capsys.readouterr().out))
        assert tables[0] == tables[1]


def test_a_scheduler_that_is_absent_or_idle_is_named():
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        with pytest.raises(InputError, match="No Dask scheduler"), on_cluster(address, town()._problem, 0.3):
            pass
    with (
        cluster_of(0) as cluster,
        pytest.raises(InputError, match="no workers"),
        on_cluster(cluster.scheduler_address, town()._problem, 1),
    ):
        pass


@pytest.mark.parametrize(("address", "cause"), [("127.0.0.1:1", "pip install"), ("8786", "must look like")])
def test_without_dask_or_a_proper_address_the_fix_is_named(monkeypatch, address, cause):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=cause), on_cluster(address, town()._problem):
        pass
