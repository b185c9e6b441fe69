import functools
from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import percentileofscore

from dpviz.lessons import noisy_map
from dpviz.lessons.noisy_map import BLOCK, CANVAS, COUNT, EPSILONS, PLANS, REACH, kept, measured
from dpviz.lessons.town import HEIGHT, WIDTH, town
from dpviz.privacy.noise import QuickNoise
from dpviz.privacy.survey.measure import replayed
from tests.lessons.shared import drawn, values

each_epsilon = pytest.mark.parametrize("epsilon", EPSILONS)
SEEDS = range(100, 130)  # none is on show, or in the answer
TRUE = np.histogram2d(*town().homes.T, CANVAS.room.shape, [(0, WIDTH), (0, HEIGHT)])[0]


def traces(*settings):
    return {trace.get("name"): trace for trace in drawn(noisy_map.picture(*settings))["data"]}


def people(heatmap):
    shades = np.transpose(heatmap["z"])
    return shades * np.abs(shades)


@functools.cache
def shares(epsilon):
    """For each seed, what the noisy counts' sites and the estimate's keep."""
    runs = [noisy_map.choices(measured(epsilon, seed), COUNT, REACH) for seed in SEEDS]
    utilities = np.array([[choice.utility for choice in run] for run in runs])
    return utilities[:, 1:] / utilities[:, :1]


@each_epsilon
def test_the_rounds_add_up_to_epsilon_and_the_counts_have_the_noise_stated(epsilon):
    errors, expected = [], []
    for found in (measured(epsilon, seed) for seed in SEEDS):
        assert sum(2 / each.scale for each in found.rounds) == pytest.approx(epsilon)
        true = [TRUE[west:east, south:north].sum() for west, south, east, north in noisy_map.cells(found)]
        assert sum(true) == town().people
        errors += list(np.abs(found.rounds[-1].counts - true))
        expected += [1 / np.sinh(1 / found.rounds[-1].scale)] * len(true)
    assert np.mean(errors) == pytest.approx(np.mean(expected), rel=0.2)


def test_every_plan_comes_from_one_survey(monkeypatch):
    scales, real = [], QuickNoise.laplace
    monkeypatch.setattr(QuickNoise, "laplace", lambda *args: scales.append(args[-1]) or real(*args))
    measured.cache_clear()
    shown = [traces(1.0, *plan) for plan in PLANS]
    assert scales == pytest.approx([2, 2 / 0.2, 2 / 0.8])  # the head count, and two rounds
    for name in ("Noisy counts", "Cells", "Estimate"):
        assert all(each[name] == shown[0][name] for each in shown)
    assert len({str(each["Sites from estimate"]) for each in shown}) >= len(PLANS) - 2


def test_the_private_sites_follow_the_noisy_counts_and_not_the_town(monkeypatch):
    found = measured(1.0)
    before = noisy_map.choices(found, COUNT, REACH)
    elsewhere = replace(town(), homes=town().homes / 3)
    monkeypatch.setattr(noisy_map, "town", lambda: elsewhere)
    for cached in ("_on_homes", "_on_blocks", "_without_privacy"):
        monkeypatch.setattr(noisy_map, cached, getattr(noisy_map, cached).__wrapped__)
    after = noisy_map.choices(replayed(1.0, found.people, CANVAS, found.rounds), COUNT, REACH)
    assert [old.sites == new.sites for old, new in zip(before, after, strict=True)] == [False, True, True]


@each_epsilon
def test_the_panels_show_their_people_on_one_scale_that_holds_them_all(epsilon):
    found, shown = measured(epsilon), traces(epsilon, COUNT, REACH)
    true, noisy, estimate, key = maps = [shown[n] for n in ("True crowd", "Noisy counts", "Estimate", "Key")]
    assert {heatmap["coloraxis"] for heatmap in maps} == {"coloraxis"}
    assert all(np.abs(people(heatmap)).max() <= people(key).max() for heatmap in maps)
    assert people(true) == pytest.approx(TRUE, abs=0.01)
    assert people(estimate) == pytest.approx(found.crowd, abs=0.01)
    counts = [
        people(noisy)[west:east, south:north].sum() for west, south, east, north in noisy_map.cells(found)
    ]
    assert counts == pytest.approx(found.rounds[-1].counts, abs=0.1)
    marked = np.column_stack([shown["Negative"]["x"], shown["Negative"]["y"]]) - (noisy["x0"], noisy["y0"])
    assert len(marked) == (found.rounds[-1].counts < 0).sum()
    assert (people(noisy)[tuple((marked / BLOCK).round().astype(int).T)] < 0).all()


@pytest.mark.parametrize(("count", "reach"), PLANS)
def test_each_panel_states_the_utility_of_its_sites_on_the_true_crowd(count, reach):
    shown, notes = traces(0.3, count, reach), noisy_map.picture(0.3, count, reach).layout.annotations
    stated = [note.text for note in notes if note.text.startswith("True utility")]
    for name, words in zip(("True crowd", "Noisy counts", "Estimate"), stated, strict=True):
        sites = shown[f"Sites from {name.lower()}"]
        places = np.column_stack([sites["x"], sites["y"]]) - (shown[name]["x0"] - BLOCK / 2, 0)
        assert len(places) == count
        assert f"<b>{values(replace(town(), sites=places, reach=reach)).max(axis=1).sum():.0f}</b>" in words


@each_epsilon
def test_the_seed_on_show_is_typical(epsilon):
    others = shares(epsilon)[:, 1].round(6)
    assert 20 <= percentileofscore(others, round(kept(measured(epsilon), COUNT, REACH), 6), "mean") <= 80


@each_epsilon
def test_on_average_one_survey_beats_a_share_of_epsilon_for_each_plan(epsilon):
    def mean(spent):
        return np.mean([kept(measured(spent, seed), *PLANS[seed % len(PLANS)]) for seed in range(100, 136)])

    assert mean(epsilon) > mean(epsilon / len(PLANS)) + 0.02


def test_the_answers_figures_hold_on_other_seeds():
    for epsilon, within in ((1.0, 0.03), (1 / len(PLANS), 0.1)):
        assert noisy_map.usually_kept(epsilon) == pytest.approx(shares(epsilon)[:, 1].mean(), abs=within)
        assert f"keeps {noisy_map.usually_kept(epsilon):.0%}" in noisy_map.LESSON.answer()


@each_epsilon
def test_the_estimate_chooses_about_as_well_as_the_noisy_counts(epsilon):
    noisy, estimate = shares(epsilon).mean(axis=0)
    assert estimate == pytest.approx(noisy, abs=0.06)
