"""The compiled inner loops of exact nearest-site gains.

H[p, u] is the expected extra value of site u to row p. After a step of relative size θ on site x,

    H[p, u] -= θ · min(H[p, u], H[p, x])

and `sums[u]` is Σ_p w_p · H[p, u]. H is float32, but the sums are float64: near 1e8, float32 values
lie 8 apart, so one person could move a gain by 8. The loops release the GIL and are not parallel,
because Numba's thread pool can abort the process when several of Streamlit's threads enter it.
"""

import numpy as np

from dpviz.arrays import Floats, Ints
from dpviz.compiled import kernel

_BLOCK = 2048  # rows whose weights and H[p, x] stay in the fastest cache together


# No fused multiply-add: the data decides which kernel runs, so both must round H alike.
@kernel("reassoc", "nnan", "nsz")
def dense_step(extra: Floats, weights: Floats, site: int, theta: float, sums: Floats) -> None:
    """Update `extra`, which is H stored as sites × rows, and sum it afresh in the same pass."""
    share = np.float32(theta)
    sums[:] = 0.0
    for first in range(0, extra.shape[1], _BLOCK):
        picked = extra[site, first : first + _BLOCK].copy()
        block_weights = weights[first : first + _BLOCK]
        for u in range(extra.shape[0]):
            block = extra[u, first : first + _BLOCK]
            total = 0.0
            for p in range(len(picked)):
                left = block[p] - share * min(block[p], picked[p])
                block[p] = left
                total += block_weights[p] * left
            sums[u] += total


@kernel()
def sparse_step(
    extra: Floats,
    row_starts: Ints,
    sites: Ints,
    rows: Ints,
    places: Ints,
    weights: Floats,
    theta: float,
    sums: Floats,
) -> None:
    """Update H, stored by rows, in the `rows` that the picked site reaches. H[p, x] is at `places`."""
    share = np.float32(theta)
    for i in range(len(rows)):
        row = rows[i]
        picked, weight = extra[places[i]], weights[row]
        if picked == 0 or weight == 0:
            continue
        for k in range(row_starts[row], row_starts[row + 1]):
            before = extra[k]
            after = before - share * min(before, picked)
            extra[k] = after
            sums[sites[k]] -= weight * (np.float64(before) - np.float64(after))


@kernel()
def sparse_sums(extra: Floats, row_starts: Ints, sites: Ints, weights: Floats, sums: Floats) -> None:
    """Add each row of H, stored by rows and weighted, to `sums`."""
    for row in range(len(weights)):
        weight = weights[row]
        if weight != 0:
            for k in range(row_starts[row], row_starts[row + 1]):
                sums[sites[k]] += weight * extra[k]
