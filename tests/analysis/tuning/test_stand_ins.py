from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import minimize

from dpviz.analysis.runs import run_trial
from dpviz.analysis.tuning import stand_ins
from dpviz.analysis.tuning.search import Question, search, suitable
from dpviz.analysis.tuning.target import Target
from dpviz.errors import InputError
from dpviz.optimize.algorithms.histogram import noisy_histogram
from dpviz.privacy.noise import QuickNoise
from tests.small_problems import town


def test_denoising_gives_the_nearest_counts_that_are_not_negative_and_keep_the_total():
    counts = np.array([40, -7, 3, 0, 12, -2, 1])
    same_total = {"type": "eq", "fun": lambda x: x.sum() - counts.sum()}
    nearest = minimize(
        lambda x: ((x - counts) ** 2).sum(), np.ones(7), bounds=[(0, None)] * 7, constraints=same_total
    )
    assert stand_ins.denoised(counts) == pytest.approx(nearest.x, abs=1e-3)
    with pytest.raises(InputError, match="all noise"):
        stand_ins.denoised(np.array([5, -9]))


def test_settings_tuned_on_a_noisy_histogram_hold_on_the_real_pickups():
    real = town()._problem
    bought = noisy_histogram(real.valuation, real.objective.crowd, 0.1, QuickNoise(0))
    stand_in = stand_ins.from_histogram(
        real.scenario, *real.region.plane.to_degrees(bought.xy), bought.counts
    )
    assert stand_in.people == bought.counts.sum() < bought.counts.clip(min=0).sum()
    trial = search(
        stand_in, Question(Target(0.9), algorithms=("dpg", "noisy-map"), stand_in=True), 0
    ).best.trial
    assert "noisy-map" in (tried := suitable(stand_in, stand_in=True)) and "histogram" not in tried
    utility = run_trial(real, replace(trial, people=None), 5, range(200)).utility
    assert np.mean(utility >= 0.9 * town().solve("greedy").utility) >= 0.85


def test_the_simulated_crowd_lies_in_the_region_and_needs_a_public_one():
    scenario = town()._problem.scenario
    crowd = stand_ins.simulated(scenario)
    assert crowd.region.contains(*crowd.region.plane.to_degrees(crowd.demand.xy)).mean() > 0.999
    with pytest.raises(InputError, match="does not come from the pickups"):
        stand_ins.simulated(replace(scenario, region=replace(scenario.region, derived=True)))
