"""A release cannot be seeded, so each of these fails by chance once in a million runs."""

import math
from collections import Counter

import pytest
from scipy import stats

from dpviz.api.releases import release
from dpviz.privacy import ledger
from dpviz.privacy.noise import QuickNoise
from dpviz.problem.exploring import explore, pickups_of
from dpviz.problem.problem import solve_problem
from dpviz.scenario.settings import scenario_with

CHANCE = 1e-6
RUNS = 600
RIDERS = {40.71: 6, 40.72: 0, 40.73: 3, 40.74: 1}
LINES = [f"{lat},-74,{lat}-{n}" for lat, count in RIDERS.items() for n in range(count)]


@pytest.fixture
def released(budget, monkeypatch):
    """Counts the outcomes of the whole release path, with its last step repeated in place of one charge."""
    account = ledger.read(budget)
    monkeypatch.setattr(
        "dpviz.privacy.ledger.spend", lambda *given: {"all": [given[-1]("id", account) for _ in range(RUNS)]}
    )

    def count(file, settings):
        records = release(file, ledger=budget, **settings)["all"]
        return Counter(tuple(site["index"] for site in record["sites"]) for record in records)

    return count


def explored(file, settings):
    scenario, noise = scenario_with(None, settings), QuickNoise(0)
    problem = explore(pickups_of(file, scenario), scenario)
    return Counter(solve_problem(problem, scenario.method, noise).sites for _ in range(RUNS))


def alike(first, second):
    """The p-value that both come from one distribution. Rare outcomes are pooled."""
    common = [outcome for outcome, count in (first + second).items() if count >= 20]
    columns = [(first[outcome], second[outcome]) for outcome in common]
    rest = tuple(RUNS - sum(counts) for counts in zip(*columns, strict=True))
    return stats.chi2_contingency(columns + [rest] * any(rest)).pvalue


@pytest.mark.parametrize(
    "settings",
    [
        {"algorithm": "pcg", "epsilon": 12, "eta": 0.5},
        {"algorithm": "pmcg", "epsilon": 8, "eta": 0.5, "accounting": "tight", "objective": "doorstep"},
        {"algorithm": "subsampled-greedy", "epsilon": 1},
        {"algorithm": "subsampled-pcg", "epsilon": 1.5, "eta": 0.5, "person": "rider"},
        {"algorithm": "histogram", "epsilon": 2, "person": "rider"},
    ],
    ids=lambda settings: settings["algorithm"],
)
def test_a_release_picks_as_often_as_exploring_does(released, town, trips, settings):
    file, settings = trips(*LINES, *["40.74,-74,regular"] * 2), town | settings
    ours = released(file, settings)
    assert alike(ours, explored(file, settings)) > CHANCE
    # The comparison has the power to tell another ε apart.
    assert alike(ours, explored(file, settings | {"epsilon": settings["epsilon"] * 10})) < CHANCE


def test_a_release_picks_in_proportion_to_exp_of_beta_times_gain(released, town, trips):
    # Each rider stands on a site and reaches no other, and one pick of dpg at ε = 1 has β = 1/2.
    counts = released(trips(*LINES), town | {"algorithm": "dpg", "rank": 1, "reach": 500, "snap": 0})
    weights = [math.exp(riders / 2) for riders in RIDERS.values()]
    expected = [RUNS * weight / sum(weights) for weight in weights]
    assert stats.chisquare([counts[site,] for site in range(4)], expected).pvalue > CHANCE
