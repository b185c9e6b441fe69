"""Draw a basis B with probability proportional to exp(β · Σ gain of u over u in B), exactly.

The draw is a chain of ordinary picks. The basis determines every one of them, so together they reveal no
more than it does. What a pick offers depends on the matroid and the earlier picks, never on the gains.
"""

import functools
import itertools
import math
from collections.abc import Callable

import numpy as np

from dpviz import limits
from dpviz.arrays import Floats, Ints
from dpviz.optimize.matroids.base import Matroid, Nesting
from dpviz.privacy.noise import Noise, scores

Draw = Callable[[Floats, float, Noise], list[int]]
"""From the gain of every site, β and the noise, to a basis in order."""


def can_draw(matroid: Matroid) -> bool:
    if matroid.nesting() is not None:
        return True
    return math.comb(len(matroid.options([])), matroid.rank) <= limits.ENUMERATED_BASES


def basis_draw(matroid: Matroid) -> Draw:
    if (nesting := matroid.nesting()) is not None:
        return functools.partial(_nested, nesting, matroid.rank)
    sets = itertools.combinations(matroid.options([]).tolist(), matroid.rank)
    return functools.partial(_listed, np.array(list(filter(matroid.allows, sets)), np.int64))


def _listed(bases: Ints, gains: Floats, beta: float, noise: Noise) -> list[int]:
    return [int(u) for u in bases[noise.pick(gains[bases].sum(axis=1), beta)]]


def _nested(nesting: Nesting, rank: int, gains: Floats, beta: float, noise: Noise) -> list[int]:
    """Share the rank out from the outermost limit in, until each share falls on sites that are alike."""
    basis: list[int] = []
    # All bases have the same size, so the shift in `scores` favours none.
    shares = [(_tree(nesting, rank, scores(gains, beta)), rank)]
    while shares:
        part, count = shares.pop()
        if isinstance(part, _Pool):
            basis += part.draw(count, noise)
        elif count:
            left = part.split(count, noise)
            shares += [(part.left, left), (part.right, count - left)]
    return sorted(basis)


class _Pool:
    """Sites under the same limits. A set's weight is the product of its sites' weights.

    `totals[k]` is the log of the summed weight of the sets of k sites: the elementary symmetric polynomial.
    """

    def __init__(self, sites: Ints, log_weights: Floats, most: int) -> None:
        self._sites, self._log_weights = sites, log_weights[sites]
        most = min(most, len(sites))
        limits.require_memory(8 * most * len(sites), "The draw of a whole basis", "Use pcg.")
        # `_tails[k][i]` is that total over the sites from position i on, wherever k of them are left.
        self._tails = [np.zeros(len(sites) + 1)]
        for k in range(1, most + 1):
            self._tails.append(np.logaddexp.accumulate(self._by_first_site(k)[::-1])[::-1])
        self.totals: Floats = np.array([tail[0] for tail in self._tails])

    def draw(self, count: int, noise: Noise) -> list[int]:
        chosen, start = [], 0
        for k in range(count, 0, -1):
            start += _pick(self._by_first_site(k)[start:], noise) + 1
            chosen.append(int(self._sites[start - 1]))
        return chosen

    def _by_first_site(self, k: int) -> Floats:
        """The log of the summed weight of the sets of k sites that start at each position."""
        rest = self._tails[k - 1][1:]
        return self._log_weights[: len(rest)] + rest


class _Pair:
    """Two parts that share no site. Its polynomial is the product of theirs."""

    def __init__(self, left: "_Part", right: "_Part", most: int) -> None:
        self.left, self.right = left, right
        short, long = sorted((left.totals, right.totals), key=len)
        totals = np.full(len(short) + len(long) - 1, -np.inf)
        for k, total in enumerate(short):
            totals[k : k + len(long)] = np.logaddexp(totals[k : k + len(long)], total + long)
        self.totals: Floats = totals[: most + 1]

    def split(self, count: int, noise: Noise) -> int:
        """How many of `count` sites come from the left part."""
        left, right = self.left.totals, self.right.totals
        possible = np.arange(max(0, count - len(right) + 1), min(count + 1, len(left)))
        return int(possible[_pick(left[possible] + right[count - possible], noise)])


_Part = _Pool | _Pair


def _tree(nesting: Nesting, rank: int, log_weights: Floats) -> _Part:
    """A part for each limit, made of those inside it and its other sites. Returns the outermost."""
    parts: list[_Part] = []
    holder = np.full(len(log_weights), -1)  # the outermost part so far that holds each site
    for group, capacity in nesting:
        most, held = min(capacity, rank), holder[group]
        inside = [parts[number] for number in np.unique(held[held >= 0])]
        if (held < 0).any() or not inside:
            inside.append(_Pool(group[held < 0], log_weights, most))
        part = _joined(inside, most)
        part.totals = part.totals[: most + 1]
        holder[group] = len(parts)
        parts.append(part)
    return parts[-1]


def _joined(parts: list[_Part], most: int) -> _Part:
    """In halves, so that a draw passes over most of many groups without a pick."""
    if len(parts) == 1:
        return parts[0]
    half = len(parts) // 2
    return _Pair(_joined(parts[:half], most), _joined(parts[half:], most), most)


def _pick(log_weights: Floats, noise: Noise) -> int:
    return noise.pick(log_weights, 1.0) if len(log_weights) > 1 else 0
