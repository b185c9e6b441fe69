import math

import numpy as np
import pytest
from scipy.special import softmax

import dpviz
from dpviz.audit.branches import Script, branches, distribution
from dpviz.optimize.algorithms.bases import basis_draw
from dpviz.optimize.matroids import Minor
from dpviz.privacy.noise import QuickNoise
from dpviz.privacy.secure_noise import SecureNoise
from tests import brute_force as bf

SIZE = 7


def assert_exact(matroid, allowed, gains, beta):
    sets = [tuple(sorted(s)) for s in bf.subsets(matroid.size) if allowed(s)]
    bases = [s for s in sets if len(s) == len(sets[-1])]
    expected = softmax([beta * gains[list(basis)].sum() for basis in bases])
    draw = basis_draw(matroid)
    run = branches(lambda noise: tuple(draw(gains, beta, noise)), Script())
    assert len(run) == len(bases)  # one chain of picks to each basis, so the chain tells nothing more
    assert distribution(run) == pytest.approx(dict(zip(bases, expected, strict=True)), rel=1e-9, abs=1e-300)


@pytest.mark.parametrize("kind", bf.MATROID_KINDS)
@pytest.mark.parametrize("beta", [0.0, 2.0, 2_000.0])
def test_each_basis_is_drawn_with_its_exact_probability(kind, beta):
    for rng in map(np.random.default_rng, range(6)):
        assert_exact(*bf.random_matroid(kind, SIZE, rng), rng.random(SIZE), beta)


@pytest.mark.parametrize("kind", bf.MATROID_KINDS)
def test_open_sites_use_up_the_limits_and_forbidden_ones_are_never_drawn(kind):
    for rng in map(np.random.default_rng, range(12)):
        whole, allowed = bf.random_matroid(kind, SIZE, rng)
        opened = {int(rng.choice(whole.options([])))}
        banned = set(rng.choice(SIZE, 2).tolist()) - opened

        def left(s, allowed=allowed, opened=opened, banned=banned):
            return not s & (opened | banned) and allowed(s | opened)

        assert_exact(Minor(whole, opened, banned), left, rng.random(SIZE), 3.0)


@pytest.mark.parametrize(
    "limits",
    [
        [],
        [(range(SIZE), 0)],
        [([0, 1, 2], 2), ([0, 1, 2], 1)],
        [([0, 1, 2], 1), ([0, 1, 2], 2), ([2, 3], 2)],
        [([0, 1], 1), ([2, 3], 1), ([4, 5], 1), (range(SIZE), 2)],
    ],
)
def test_absent_closed_repeated_and_idle_limits_are_drawn_exactly_too(limits):
    def allowed(s):
        return all(len(s & set(group)) <= capacity for group, capacity in limits)

    assert_exact(dpviz.LaminarMatroid(SIZE, limits), allowed, np.linspace(0, 1, SIZE), 2.0)


def test_limits_may_nest_deeper_than_python_recurses():
    size = 1_100
    matroid = dpviz.LaminarMatroid(size, [(range(k), math.ceil(k / 100)) for k in range(2, size + 1)])
    basis = basis_draw(matroid)(-np.arange(size, dtype=float), 100.0, QuickNoise(0))
    assert basis == list(range(0, size, 100))


def test_a_releases_noise_draws_the_best_basis_from_scores_that_would_overflow():
    matroid = dpviz.LaminarMatroid(6, [([0, 1, 2], 1), (range(6), 3)])
    gains = np.array([7.0, 9, 8, 1, 3, 2]) * 1e8
    assert basis_draw(matroid)(gains, 1e12, SecureNoise()) == [1, 4, 5]
