"""How a site's value falls with distance. Every value lies in [0, 1], and is 0 beyond the reach."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from dpviz.arrays import Floats

_AT_ONCE = 2**16


@dataclass(frozen=True)
class Decay:
    label: str
    meaning: str  # of a value, in words
    value: Callable[[Floats], Floats | float]  # of distances as shares of the reach
    covers: bool = False  # whether the mean value is a share of the people

    def values(self, pairs: sparse.csr_array, reach: float, dtype: Any = np.float32) -> sparse.csr_array:
        """Turn distances that are all within `reach` into values, in place."""
        values = np.empty(pairs.nnz, dtype)
        for first in range(0, pairs.nnz, _AT_ONCE):  # in pieces that stay in the processor's cache
            values[first : first + _AT_ONCE] = self.value(pairs.data[first : first + _AT_ONCE] / reach)
        pairs.data = values
        return pairs


def _linear(share: Floats) -> Floats:
    return 1 - share


def _step(share: Floats) -> float:
    return 1.0


def _exponential(share: Floats) -> Floats:
    return np.exp(-3 * share)


LINEAR = Decay("Nearer is better", "1 with a site on the spot, and 0 with none within reach", _linear)
STEP = Decay("Covered or not", "the share of people with a site within reach", _step, covers=True)
DECAYS = {
    "linear": LINEAR,
    "step": STEP,
    "exponential": Decay(
        "Falls fast", "1 with a site on the spot, 0.05 at the reach, and 0 beyond", _exponential
    ),
}
