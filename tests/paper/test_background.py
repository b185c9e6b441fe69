from dataclasses import replace

import numpy as np
import plotly.graph_objects as go

from dpviz.jobs.job import Job, at_once
from dpviz.paper.experiments import PARTITION
from dpviz.paper.figure import experiment_curves
from dpviz.paper.measure import measure, tasks_of
from dpviz.paper.population import example_population
from dpviz.paper.published import PUBLISHED
from dpviz.scenario import examples

SMALL = replace(PARTITION, xs=(1_000,))


def on_the_page(population, runs, seed):
    tasks = tasks_of(population, runs, seed)
    return np.concatenate(Job(at_once(tasks)).finish().finished(tasks))


def test_the_page_and_the_command_get_the_same_runs_from_a_seed():
    population = example_population(SMALL, examples.SIMULATED)
    ours = on_the_page(population, 12, seed=3)
    assert np.array_equal(ours, measure(population, 12, seed=3).utility)
    assert not np.array_equal(ours, on_the_page(population, 12, seed=4))


def test_finished_runs_are_there_at_once_for_the_next_visitor():
    on_the_page(example_population(SMALL, examples.SIMULATED), 10, seed=5)
    assert Job(at_once(tasks_of(example_population(SMALL, examples.SIMULATED), 10, 5))).progress == 1


def test_the_figure_is_valid_and_keeps_published_lines_apart_from_measured_ones():
    measured = measure(example_population(PARTITION, examples.SIMULATED), 2, seed=0)
    drawn = experiment_curves(PARTITION, measured, PUBLISHED["partition"], april=False)
    traces = {trace.name: trace for trace in go.Figure(drawn.to_plotly_json()).data}
    assert traces["Greedy (published)"].y == PUBLISHED["partition"]["greedy"]
    assert traces["Greedy"].y == tuple(measured.utility[:, :, 2].mean(axis=0))
    assert "Published, on other pickups (hollow)" in traces
