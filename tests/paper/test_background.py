import time
from concurrent.futures import wait
from dataclasses import replace

import numpy as np
import plotly.graph_objects as go

from dpviz.paper.background import Replication, example_population
from dpviz.paper.experiments import PARTITION
from dpviz.paper.figure import experiment_curves
from dpviz.paper.measure import measure
from dpviz.paper.published import PUBLISHED
from dpviz.scenario import examples

SMALL = replace(PARTITION, xs=(1_000,))


def finished(replication, runs):
    while (measured := replication.poll()) is None or measured.runs < runs:
        time.sleep(0.01)
    return measured


def test_the_page_and_the_command_get_the_same_runs_from_a_seed():
    population = example_population(SMALL, examples.SIMULATED)
    ours = finished(Replication(population, 12, seed=3), 12).utility
    assert np.array_equal(ours, measure(population, 12, seed=3).utility)
    assert not np.array_equal(ours, finished(Replication(population, 12, seed=4), 12).utility)


def test_finished_runs_are_there_at_once_for_the_next_visitor():
    population = example_population(SMALL, examples.SIMULATED)
    finished(Replication(population, 10, seed=5), 10)
    assert Replication(population, 10, seed=5).poll().runs == 10


def test_it_pauses_when_nobody_polls():
    replication = Replication(example_population(SMALL, examples.SIMULATED), 4_000, seed=6)
    replication.poll()
    wait(replication._under_way.values())
    assert 0 < replication.poll().runs < 100
    replication.cancel()


def test_the_figure_is_valid_and_keeps_published_lines_apart_from_measured_ones():
    measured = measure(example_population(PARTITION, examples.SIMULATED), 2, seed=0)
    drawn = experiment_curves(PARTITION, measured, PUBLISHED["partition"], april=False)
    traces = {trace.name: trace for trace in go.Figure(drawn.to_plotly_json()).data}
    assert traces["Greedy (published)"].y == PUBLISHED["partition"]["greedy"]
    assert traces["Greedy"].y == tuple(measured.utility[:, :, 2].mean(axis=0))
    assert "Published, on other pickups (hollow)" in traces
