import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dpviz
from dpviz.optimize.algorithms.rounding import WithSkips
from dpviz.optimize.matroids import Minor
from dpviz.optimize.matroids.laminar import CrossingLimitsError
from tests import brute_force as bf


def assert_is_the_matroid(matroid, allowed):
    independent = {s for s in bf.subsets(matroid.size) if matroid.is_independent(s)}
    assert independent == {s for s in bf.subsets(matroid.size) if allowed(s)}
    assert frozenset() in independent
    assert matroid.rank == max(map(len, independent))
    for s in independent:
        assert all(s - {u} in independent for u in s)
        options = {u for u in range(matroid.size) if u not in s and s | {u} in independent}
        assert matroid.options(list(s)).tolist() == sorted(options)
        assert all(options & larger for larger in independent if len(larger) > len(s))


@pytest.mark.parametrize("kind", bf.MATROID_KINDS)
@settings(max_examples=15)
@given(seed=st.integers(0, 10**6))
def test_every_matroid_matches_its_definition_and_the_axioms(kind, seed):
    assert_is_the_matroid(*bf.random_matroid(kind, 6, np.random.default_rng(seed)))


@pytest.mark.parametrize("kind", bf.MATROID_KINDS)
@settings(max_examples=5)
@given(seed=st.integers(0, 10**6))
def test_open_and_forbidden_sites_leave_a_matroid_and_so_do_skips(kind, seed):
    matroid, allowed = bf.random_matroid(kind, 5, np.random.default_rng(seed))
    opened = int(matroid.options([])[0])
    banned = (opened + 1) % 5
    minor = Minor(matroid, [opened], [banned])
    assert_is_the_matroid(minor, lambda s: not s & {opened, banned} and allowed(s | {opened}))
    assert_is_the_matroid(WithSkips(matroid), lambda s: len(s) <= matroid.rank and allowed(s & set(range(5))))


@settings(max_examples=60)
@given(st.lists(st.frozensets(st.integers(0, 5), min_size=2), max_size=4))
def test_limits_are_refused_exactly_when_two_of_them_cross(groups):
    limits = [(group, 1) for group in groups]
    if any(a & b and a - b and b - a for a in groups for b in groups):
        with pytest.raises(CrossingLimitsError, match="cross") as caught:
            dpviz.LaminarMatroid(6, limits)
        a, b = groups[caught.value.first], groups[caught.value.second]
        assert a & b and a - b and b - a
    else:
        assert_is_the_matroid(dpviz.LaminarMatroid(6, limits), lambda s: all(len(s & g) <= 1 for g in groups))


def test_an_assignment_gives_each_site_an_operator_that_can_serve_it():
    matroid = dpviz.TransversalMatroid([["a", "b"], ["a"], ["b"]], {"a": 1, "b": 1})
    assert matroid.assign([0, 1]) == {0: "b", 1: "a"}
    with pytest.raises(ValueError, match="cannot serve"):
        matroid.assign([0, 1, 2])


def test_a_test_that_is_no_matroid_is_reported_when_the_rounds_disagree():
    matroid = dpviz.CustomMatroid(3, lambda s: s <= {0, 1} or s <= {2})
    with pytest.raises(ValueError, match="does not describe a matroid"):
        dpviz.solve(dpviz.FacilityLocation([[0, 0, 1]]), matroid, "continuous-greedy")
