"""How the authors' code rounds under a count limit, kept to show what that does to their experiment."""

import numpy as np

from dpviz.arrays import Floats

_WHOLE = 1 - 1e-9


def round_in_order(y: Floats, rng: np.random.Generator) -> list[int]:
    """Choose each site u with probability y_u, by duels between neighbours in the list (pivotal sampling).

    Any stretch of the list then gets its share of the sites to within rounding. The authors list the
    useful sites together, so this spares them an unlucky draw, whatever the pickups.
    """
    chosen, holder, held = [], 0, 0.0
    for site in np.flatnonzero(y).tolist():
        total = held + y[site]
        if total < _WHOLE:
            holder, held = site if rng.random() * total < y[site] else holder, total
        else:
            winner, holder = (holder, site) if rng.random() * (2 - total) < 1 - y[site] else (site, holder)
            chosen.append(winner)
            held = total - 1
    return chosen
