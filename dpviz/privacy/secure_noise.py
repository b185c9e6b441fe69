"""The noise of a release: OpenDP's exact samplers and the operating system. It cannot be seeded."""

import os

import numpy as np
import opendp.prelude as dp

from dpviz.arrays import Floats, Ints
from dpviz.privacy.noise import scores

_PEOPLE_AT_ONCE = 2**22


class SecureNoise:
    def __init__(self) -> None:
        dp.enable_features("contrib")
        self.public = np.random.default_rng()
        # Under zero-concentrated divergence this is the exponential mechanism, by rejection sampling.
        # Under max divergence it would be permute-and-flip, which our proofs do not cover.
        self._noisy_max = dp.m.make_noisy_max(
            dp.vector_domain(dp.atom_domain(T=float, nan=False)),
            dp.linf_distance(T=float),
            dp.zero_concentrated_divergence(),
            scale=1.0,
        )

    def pick(self, gains: Floats, beta: float) -> int:
        return int(self._noisy_max(scores(gains, beta).tolist()))

    def keep(self, counts: Ints, probability: float) -> Ints:
        # One coin for each person. The threshold rounds down, and keeping fewer people is safe.
        threshold = np.uint64(min(int(probability * 2**64), 2**64 - 1))
        ends = np.cumsum(counts)
        kept = np.zeros(len(counts), np.int64)
        people = int(counts.sum())
        for first in range(0, people, _PEOPLE_AT_ONCE):
            coins = np.frombuffer(os.urandom(8 * min(_PEOPLE_AT_ONCE, people - first)), np.uint64)
            rows = np.searchsorted(ends, first + np.flatnonzero(coins < threshold), side="right")
            kept += np.bincount(rows, minlength=len(counts))
        return kept

    def below(self, counts: Ints) -> Ints:
        # The remainder's bias is tiny, and privacy needs only that the draws are independent and secret.
        return np.abs(np.frombuffer(os.urandom(8 * len(counts)), np.int64) // 2) % counts

    def laplace(self, counts: Ints, scale: float) -> Ints:
        space = dp.vector_domain(dp.atom_domain(T="i64")), dp.l1_distance(T="i64")
        return np.array(dp.m.make_laplace(*space, scale=scale)(counts.tolist()), np.int64)
