"""What someone exploring should be told, though nothing is wrong enough to refuse."""

import itertools
import math
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from dpviz import text
from dpviz.arrays import Floats, Ints
from dpviz.geo.region import Region
from dpviz.geo.streets.graph import LONGEST_LEG
from dpviz.problem.on_map import about_detail
from dpviz.problem.private_map import PrivateMap
from dpviz.problem.problem import Problem
from dpviz.problem.public_cautions import about_box, about_float_person, about_stranded_sites
from dpviz.reading.guessing import Pickups
from dpviz.scenario.candidates import Candidates

MOST_INSIDE = 0.5


def cautions(problem: Problem, pickups: Pickups | PrivateMap) -> list[str]:
    """What the dashboard, the command and Python all warn of."""
    streets = [about_stranded_sites(problem.candidates, problem.worth), about_stranded_pickups(problem)]
    if isinstance(pickups, PrivateMap):
        return list(filter(None, [about_detail(problem, pickups), *streets]))
    found = [
        about_candidates(pickups, problem.candidates) if problem.scenario.sites.table else None,
        about_region(pickups, problem.region),
        about_box(problem.scenario),
        about_float_person(pickups.float_person),
        about_delta(problem),
        *streets,
    ]
    return list(filter(None, found))


def about_files(problem: Problem, pickups: Pickups | PrivateMap) -> list[str]:
    """What was left out, and what the reader noticed. The dashboard shows these on its own pages."""
    table, found = problem.scenario.sites.table, []
    if isinstance(pickups, Pickups) and (summary := pickups.summary()).dropped:
        reasons = "; ".join(f"{reason}: {count:,}" for reason, count in summary.dropped.items())
        found.append(f"Left out {summary.rows - summary.valid:,} of {summary.rows:,} rows ({reasons}).")
    if table and table.unreadable:
        found.append(f"Sites left out for having no usable position: {table.unreadable:,}.")
    if problem.candidates.outside:
        found.append(f"Sites left out for lying outside the region: {problem.candidates.outside:,}.")
    if problem.region.derived:
        found.append("The region is a box suggested from the pickups. A release needs --region or --box.")
        if outside := pickups_outside(problem, pickups):
            found.append(f"Pickups that it leaves out as strays: {outside:,}.")
    return [*found, *(pickups.notes if isinstance(pickups, Pickups) else ())]


def pickups_outside(problem: Problem, pickups: Pickups | PrivateMap) -> int:
    return pickups.summary().pickups - problem.demand.pickups if isinstance(pickups, Pickups) else 0


def about_stranded_pickups(problem: Problem) -> str | None:
    if problem.private_map and problem.scenario.goal.travel:
        return "Street distances are approximate here, since the map does not know which street anyone is on."
    if not (lost := int(problem.demand.counts[problem.worth.distance.stranded(problem.demand.xy)].sum())):
        return None
    return (
        f"Pickups with no usable street within {LONGEST_LEG:g} m: {lost:,} of {problem.demand.pickups:,}. "
        "No site serves them, and mean distances leave them out."
    )


def about_delta(problem: Problem) -> str | None:
    method, people = problem.method, problem.people
    if "delta" not in method.spec.uses or method.delta * people <= 0.1:
        return None
    return (
        f"δ = {text.number(method.delta)} is not well below 1/m for these m = {people:,} people, so the "
        f"guarantee would allow exposing someone outright. Use {text.number(safe_delta(people))} or less."
    )


def safe_delta(people: int) -> float:
    return 10.0 ** math.floor(-math.log10(10 * people))


def about_region(pickups: Pickups, region: Region) -> str | None:
    if looks_swapped(pickups, region):
        return "Swapping latitude and longitude would put the pickups in the region. Check their order."
    if (share := share_inside(pickups, region)) < MOST_INSIDE / 5:
        return f"Only about {share:.0%} of the pickups lie in the region. Check that it is the right one."
    return None


def about_candidates(pickups: Pickups, candidates: Candidates) -> str | None:
    if (shared := candidates_on_pickups(pickups, candidates)) < len(candidates) / 2:
        return None
    return (
        f"{shared:,} of the {len(candidates):,} candidates stand exactly on a pickup. That is fine for bike "
        "docks and other public stations. But a release publishes every candidate, so if they came from "
        "the pickups, it would publish where people were: use a public list or a grid."
    )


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
        return f"{start} They would with latitude and longitude swapped, so check their columns or order."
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
