import numpy as np
import pytest

from dpviz.paper.claims import comparisons
from dpviz.paper.experiments import CARDINALITY, PARTITION
from dpviz.paper.measure import Measured


def leading(experiment, lead, wobble, runs=100):
    """pcg leads all others by `lead`, give or take `wobble` in each run."""
    utility = np.zeros((runs, len(experiment.xs), len(experiment.algorithms)))
    utility[:, :, 0] = (lead + wobble * (-1.0) ** np.arange(runs))[:, None]
    return Measured(experiment, utility)


@pytest.mark.parametrize(
    ("lead", "wobble", "standing", "verdict"),
    [
        (1.1, 1, "ahead of", "reproduces"),
        (0.4, 1, "ahead of", "smaller here"),
        (0.1, 1, "within error of", "does not reproduce"),
        (-1.0, 1, "behind", "does not reproduce"),
        (0.1, 10, "within error of", "too few runs"),
    ],
)
def test_the_verdict_on_a_published_lead_follows_the_runs(lead, wobble, standing, verdict):
    against_dpg = comparisons(leading(CARDINALITY, lead, wobble), april=True)[0]
    assert against_dpg.published == pytest.approx((1.28 + 1.66 + 1.28 + 0.47) / 4)
    assert (against_dpg.lead.mean, against_dpg.lead.sem) == pytest.approx((lead, wobble / 99**0.5))
    assert (against_dpg.standing, against_dpg.verdict) == (standing, verdict)


@pytest.mark.parametrize(("lead", "verdict"), [(0.0, "reproduces"), (0.02, "does not reproduce")])
def test_a_published_tie_reproduces_only_as_a_tie(lead, verdict):
    assert comparisons(leading(PARTITION, lead, 0.01), april=True)[2].verdict == verdict


def test_other_pickups_give_no_verdict_on_the_paper():
    assert [one.verdict for one in comparisons(leading(CARDINALITY, 5, 1), april=False)] == [None] * 3


def test_a_handful_of_runs_settles_nothing():
    first = comparisons(leading(CARDINALITY, 5, 0, runs=2), april=True)[0]
    assert (first.standing, first.verdict) == (None, "too few runs")
