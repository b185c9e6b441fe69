import base64
import io
import json
from dataclasses import replace

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest
from PIL import Image

import dpviz
from dpviz import text
from dpviz.analysis import overview
from dpviz.analysis.trials import Trials
from dpviz.figures import curves, density, maps, previews, theme
from dpviz.figures.curves import utility_curves
from dpviz.figures.report import sites_report
from dpviz.figures.view import Origin
from dpviz.optimize.algorithms.table import ALGORITHMS
from dpviz.problem.exploring import explore, pickups_of
from dpviz.scenario import examples
from dpviz.scenario.settings import changed, scenario_with


@pytest.fixture(scope="module")
def problem():
    scenario = changed(examples.preset(), group_by=["district", "part"], per_group=[1, 3], already_open=[9])
    return explore(pickups_of(examples.SIMULATED, scenario), scenario)


def checked(figure):
    """The figure after Plotly's own validation, which the pages skip."""
    return go.Figure(json.loads(figure.to_json()))


def test_each_algorithm_has_its_own_name_and_colour():
    assert theme.COLOURS.keys() == ALGORITHMS.keys()
    assert (
        len(set(theme.COLOURS.values()))
        == len({spec.label for spec in ALGORITHMS.values()})
        == len(ALGORITHMS)
    )


def test_the_maps_are_valid_draw_each_site_where_it_is_and_name_no_outside_address(problem):
    figure = checked(maps.sites_map(problem, "pcg", (9, 40, 70), {"greedy": (9, 41)}))
    ours = next(trace for trace in figure.data if trace.name == ALGORITHMS["pcg"].label)
    assert density.latitude(np.array(ours.y)) == pytest.approx(problem.candidates.lat[[40, 70]], abs=1e-6)
    assert ours.x == tuple(problem.candidates.lon[[40, 70]])
    pickups = pickups_of(examples.SIMULATED, problem.scenario)
    others = (
        previews.candidates_map(problem.candidates, problem.scenario),
        previews.pickups_map(pickups, problem.region),
    )
    assert all("http" not in checked(one).to_json() for one in (figure, *others))


def test_density_is_darkest_where_the_pickups_are():
    layer = density.density_layer(np.array([60.9]), np.array([10.5]), None, (10, 60, 12, 61))
    opacity = np.array(
        Image.open(io.BytesIO(base64.b64decode(layer["source"].split(",")[1]))).convert("RGBA")
    )[..., 3]
    rows, columns = np.nonzero(opacity)
    assert (rows.mean() / opacity.shape[0], columns.mean() / opacity.shape[1]) == pytest.approx(
        (0.1, 0.25), abs=0.01
    )


@pytest.mark.parametrize("people", [300, 3_000_000])
def test_the_range_of_epsilon_follows_the_people_so_that_the_curve_rises(problem, people):
    crowd = problem.objective.crowd.resample(people, np.random.default_rng(0))
    scaled = replace(
        problem,
        valuation=replace(problem.valuation, objective=problem.objective.with_crowd(crowd), key=str(people)),
    )
    sweep = overview.over_epsilon(scaled, ["dpg", "greedy", "random"])
    rows = sweep.rows(Trials(scaled, sweep.trials, 20, seed=0).finish())
    figure = checked(curves.utility_curves("epsilon", sweep.values, rows, 0.2, star=curves.Star("dpg", 0.5)))
    lines = {trace.name: trace for trace in figure.data}
    means, low, high = lines[ALGORITHMS["dpg"].label].y, lines["Random"].y[0], lines["Greedy"].y[0]
    assert means[0] < low + 0.25 * (high - low)
    assert means[-1] > low + 0.9 * (high - low)
    assert (figure.layout.xaxis.type, lines["This draw"].x) == ("log", (0.2,))


def test_numbers_read_well_and_tooltips_hold_no_markup():
    assert [text.number(value) for value in (0.003, 20, 1e-6, 3e-5, 1e300)] == [
        "0.003",
        "20",
        "10⁻⁶",
        "3×10⁻⁵",
        "10³⁰⁰",
    ]
    assert text.hover("<b>%{x}</b>") == "&lt;b&gt;&#37;{x}&lt;/b&gt;"


def test_a_study_draws_each_of_its_tables_and_refuses_any_other():
    study = dpviz.Study.simulated(spacing=1500, snap=400, rank=3)
    table = study.sweep("rank", [1, 2], ["dpg"], runs=3, seed=0)
    (line,) = (trace for trace in checked(study.figure(table)).data if trace.name == ALGORITHMS["dpg"].label)
    assert (line.x, line.y) == ((1, 2), tuple(table["mean"]))
    figures = [checked(study.figure(study.breakdown(by, runs=3))) for by in ("cause", "site", "district")]
    assert (figures[0].data[0].type, figures[1].data[0].name, figures[2].data[0].fill) == (
        "bar",
        "Chosen",
        "toself",
    )
    with pytest.raises(dpviz.InputError, match="no figure"):
        study.figure(table[["mean"]])


@pytest.mark.parametrize(("person", "counted"), [(None, "6 pickups"), ("rider", "2 people")])
def test_a_report_does_not_call_pickups_people(person, counted):
    trips = pd.DataFrame({"lat": 40.75, "lon": -73.98, "rider": ["a", "b"] * 3})
    scenario = scenario_with(None, {"box": (40.7, -74, 40.8, -73.9), "person": person})
    page = sites_report(explore(pickups_of(trips, scenario), scenario), Origin("trips", "private"), (0,))
    assert f"trips ({counted})" in page and f"% of {counted.split()[1]} have one within" in page


def test_a_curve_with_no_results_yet_shows_no_impossible_utility():
    assert utility_curves("epsilon", [0.1, 1], []).layout["yaxis"]["range"] == [0, 1]
