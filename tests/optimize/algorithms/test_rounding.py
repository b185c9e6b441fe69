import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dpviz.optimize.algorithms.rounding import swap_round, thinned_round
from tests import brute_force as bf

DRAWS = 500


@pytest.mark.parametrize("kind", bf.MATROID_KINDS)
@settings(max_examples=3)
@given(seed=st.integers(0, 10**6))
def test_swap_rounding_returns_a_basis_with_each_sites_share_of_the_rounds(kind, seed):
    rng = np.random.default_rng(seed)
    matroid, allowed = bf.random_matroid(kind, 6, rng)
    bases = [s for s in bf.subsets(6) if len(s) == matroid.rank and allowed(s)]
    rounds = [sorted(bases[i]) for i in rng.integers(len(bases), size=4)]
    results = [frozenset(swap_round(rounds, matroid, rng)) for _ in range(DRAWS)]
    assert set(results) <= set(bases)
    shares = [np.mean([u in picked for picked in rounds]) for u in range(6)]
    bf.assert_frequencies([sum(u in s for s in results) for u in range(6)], shares, DRAWS)


@pytest.mark.parametrize("kind", bf.MATROID_KINDS)
@settings(max_examples=3)
@given(seed=st.integers(0, 10**6))
def test_thinned_rounding_is_independent_and_holds_each_site_with_probability_y(kind, seed):
    rng = np.random.default_rng(seed)
    matroid, allowed = bf.random_matroid(kind, 6, rng)
    independent = [s for s in bf.subsets(6) if allowed(s)]
    rounds = [sorted(independent[i]) for i in rng.integers(len(independent), size=3)]
    y = np.array([1 - (2 / 3) ** sum(u in picked for picked in rounds) for u in range(6)])
    results = [frozenset(thinned_round(rounds, y, matroid, rng)) for _ in range(DRAWS)]
    assert set(results) <= set(independent)
    bf.assert_frequencies([sum(u in s for s in results) for u in range(6)], y, DRAWS)
