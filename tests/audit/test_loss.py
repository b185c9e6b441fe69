import itertools
import math

import numpy as np
import pytest

from dpviz.audit.loss import smallest_delta, smallest_epsilon


def events(outcomes):
    return [e for size in range(len(outcomes) + 1) for e in itertools.combinations(outcomes, size)]


def random_pair(seed):
    rng = np.random.default_rng(seed)
    return [dict(enumerate(rng.dirichlet([0.5] * 6))) for _ in range(2)]


def test_randomised_response_loses_its_log_odds():
    yes, no = {"yes": 0.75, "no": 0.25}, {"yes": 0.25, "no": 0.75}
    assert smallest_epsilon(yes, no, 0) == pytest.approx(math.log(3))
    assert smallest_epsilon(yes, no, 0.25) == pytest.approx(math.log(2))
    assert smallest_epsilon(yes, no, 0.6) == 0
    assert smallest_delta(yes, no, 0) == pytest.approx(0.5)


def test_an_outcome_that_one_side_never_gives_is_paid_for_by_delta_alone():
    leaky, safe = {"same": 0.99, "leak": 0.01}, {"same": 1.0}
    for pair in (leaky, safe), (safe, leaky):
        assert smallest_epsilon(*pair, 0.005) == math.inf
        assert smallest_epsilon(*pair, 0.02) == 0
        assert smallest_delta(*pair, 50) == pytest.approx(0.01)


@pytest.mark.parametrize("seed", range(10))
def test_delta_is_that_of_the_worst_of_all_events(seed):
    p, q = random_pair(seed)
    worst = max(
        sum(a[o] - math.exp(0.4) * b[o] for o in event) for a, b in ((p, q), (q, p)) for event in events(p)
    )
    assert smallest_delta(p, q, 0.4) == pytest.approx(worst)


@pytest.mark.parametrize("seed", range(10))
def test_the_smallest_epsilon_uses_up_delta_exactly(seed):
    p, q = random_pair(seed)
    assert smallest_delta(p, q, smallest_epsilon(p, q, 0.03)) == pytest.approx(0.03)
