"""Whether some pickups and a region belong together."""

import itertools
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from dpviz.arrays import Floats, Ints
from dpviz.geo.region import Region
from dpviz.reading import Pickups
from dpviz.scenario.candidates import Candidates

_LAST: WeakKeyDictionary[Pickups, tuple[Region, float, float]] = WeakKeyDictionary()
_MATCHED: WeakKeyDictionary[Pickups, tuple[Candidates, int]] = WeakKeyDictionary()


def share_inside(pickups: Pickups, region: Region) -> float:
    """About what share of the pickups lies in the region."""
    return _shares(pickups, region)[0]


def looks_swapped(pickups: Pickups, region: Region) -> bool:
    as_read, swapped = _shares(pickups, region)
    return swapped > max(2 * as_read, 0.01)


def why_none_inside(pickups: Pickups, region: Region) -> str:
    start = f"None of the pickups of {pickups.name} lies in the region ({region.name})."
    if looks_swapped(pickups, region):
        return f"{start} They would with latitude and longitude swapped, so check those columns."
    summary = pickups.summary()
    return (
        f"{start} The pickups centre on {summary.mean_lat:.2f}, {summary.mean_lon:.2f}, and the region on "
        f"{region.plane.lat:.2f}, {region.plane.lon:.2f}. Choose a region that holds them."
    )


def candidates_on_pickups(pickups: Pickups, candidates: Candidates) -> int:
    """How many have a pickup's very coordinates. Of a file too large to keep, only a part is compared."""
    known = _MATCHED.get(pickups)
    if known is None or known[0] is not candidates:
        summary, sites = pickups.summary(), _places(candidates.lat, candidates.lon)
        batches = itertools.islice(pickups.batches(), None if pickups.nbytes else 1)
        seen = [(summary.sample_lat, summary.sample_lon), *((batch.lat, batch.lon) for batch in batches)]
        found = np.zeros(len(sites), bool)
        for places in itertools.starmap(_places, seen):
            found |= np.isin(sites, places[pd.Index(places).isin(sites)])
        known = _MATCHED[pickups] = candidates, int(found.sum())
    return known[1]


def _places(lat: Floats, lon: Floats) -> Ints:
    """One number for each place, to a millionth of a degree."""
    return np.round(lat * 1e6).astype(np.int64) * 2**30 + np.round(lon * 1e6).astype(np.int64)


def _shares(pickups: Pickups, region: Region) -> tuple[float, float]:
    """The share inside as the pickups were read, and with their coordinates swapped."""
    known = _LAST.get(pickups)
    if known is None or known[0] != region:
        lat, lon = pickups.summary().sample_lat, pickups.summary().sample_lon
        as_read, swapped = (
            float(region.contains(*p).sum()) / max(1, len(lat)) for p in ((lat, lon), (lon, lat))
        )
        known = _LAST[pickups] = region, as_read, swapped
    return known[1:]
