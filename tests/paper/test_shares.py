import json
import math

import plotly.graph_objects as go
import pytest

import dpviz
from dpviz.jobs.job import Job, at_once
from dpviz.paper.guarantees import GUARANTEES
from dpviz.paper.shares import DELTA, ETA, shares_at, tasks_at
from dpviz.paper.shares_figure import share_rows
from dpviz.paper.town import town

RUNS = 6


def finished_at(epsilon):
    tasks = tasks_at(epsilon, RUNS)
    return dict(zip((task.key for task in tasks), Job(at_once(tasks)).finish().finished(tasks), strict=True))


@pytest.mark.parametrize("monotone", [True, False])
@pytest.mark.parametrize(("limit", "takes_neighbours"), [("count", True), ("matroid", False)])
def test_each_problem_is_of_its_kind_and_has_the_integer_programs_optimum(monotone, limit, takes_neighbours):
    problem = town(monotone, limit)
    value = problem.objective.value
    assert problem.optimum == pytest.approx(
        value(dpviz.solve(problem.objective, problem.matroid, "optimal").sites)
    )
    assert problem.matroid.allows([0, 1]) == takes_neighbours
    assert any(value([u, v]) < value([u]) for u in range(16) for v in range(u)) != monotone


def test_every_row_runs_its_own_algorithm_on_its_own_problem():
    shares = shares_at(0.3, finished_at(0.3), RUNS)
    assert [share.row for share in shares] == list(GUARANTEES)
    for share in shares:
        problem = town(share.row.monotone, share.row.limit)
        for name, runs in (share.row.algorithm, share.runs), ("random", share.random_runs):
            options = {"epsilon": 0.3, "delta": DELTA, "eta": ETA, "seed": 4}
            sites = dpviz.solve(problem.objective, problem.matroid, name, **options).sites
            assert runs[4] == problem.objective.value(sites) / problem.optimum


def test_another_epsilon_runs_only_the_private_rows_again():
    shares = shares_at(1.0, finished_at(0.3), RUNS)
    assert [share.row.algorithm for share in shares] == ["greedy", "continuous-greedy", "guided-greedy"]


def test_the_figure_puts_each_finished_row_beside_its_own_proven_share():
    shares = shares_at(1.0, finished_at(0.3), RUNS)
    figure = go.Figure(json.loads(share_rows(shares).to_json()))
    proven, random, measured, _ = figure.data
    assert proven.x[1:4] == pytest.approx([0.5, 0.9 - 1 / math.e, 1 / math.e - 0.1])
    assert measured.y == random.y == (8, 9, 10)
    assert measured.x[1] == pytest.approx(shares[1].runs.mean())
    assert measured.error_x.array[1] == pytest.approx(shares[1].runs.std(ddof=1) / math.sqrt(RUNS))
    assert random.x[1] == pytest.approx(shares[1].random_runs.mean())
    assert [note.text == "running…" for note in figure.layout.annotations] == [True] * 8 + [False] * 3
