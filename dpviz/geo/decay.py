"""How a site's value falls with distance. Every value lies in [0, 1], and is 0 beyond the reach."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from dpviz.arrays import Floats
from dpviz.geo.distances import Distance

_AT_ONCE = 2**16


@dataclass(frozen=True)
class Decay:
    meaning: str  # of a value, in words
    value: Callable[[Floats], Floats | float]  # of distances as shares of the reach

    def values(self, distance: Distance, xy: Floats, sites: Floats, reach: float) -> sparse.csr_array:
        """Points × sites."""
        pairs = distance.within(xy, sites, reach)
        values = np.empty(pairs.nnz, np.float32)
        for first in range(0, pairs.nnz, _AT_ONCE):  # in pieces that stay in the processor's cache
            values[first : first + _AT_ONCE] = self.value(pairs.data[first : first + _AT_ONCE] / reach)
        pairs.data = values
        return pairs


LINEAR = Decay("1 with a site on the spot, and 0 with none within reach", lambda share: 1 - share)
STEP = Decay("1 with a site within reach, and 0 with none", lambda share: 1.0)
