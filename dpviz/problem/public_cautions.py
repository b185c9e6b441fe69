"""Cautions from the settings and a file's schema alone, which a release may give too."""

import numpy as np

from dpviz.geo.land import meets_land
from dpviz.geo.streets.graph import LONGEST_LEG
from dpviz.scenario.candidates import Candidates
from dpviz.scenario.goal import Worth
from dpviz.scenario.record import Scenario


def about_float_person(is_float: bool) -> str | None:
    if not is_float:
        return None
    return (
        "The person column holds floating-point numbers, which merge IDs of over 15 digits. One blank ID "
        "makes pandas choose that type for everybody, and the guarantee does not cover it. Read the column "
        "as text."
    )


def about_box(scenario: Scenario) -> str | None:
    region, zones = scenario.region, scenario.zones
    if region is None or region.derived or not region.shape.equals(region.shape.envelope):
        return None
    west, south, east, north = region.shape.bounds
    if max(abs(west), abs(east)) > 90:
        return None
    if zones:
        lat, lon = np.array(zones.lat), np.array(zones.lon)
        if region.contains(lat, lon).any() or not region.contains(lon, lat).any():
            return None
    elif meets_land(south, west, north, east) or not meets_land(west, south, east, north):
        return None
    where = "misses the zones" if zones else "lies in Antarctica" if north < -60 else "lies at sea"
    return (
        f"The box {where}, and looks like west, south, east, north. A box is south, west, north, east: "
        f"you may mean {west:g},{south:g},{east:g},{north:g}."
    )


def nobody_seen(people: int, what: str) -> str:
    """Of a noisy count, which is private already."""
    return (
        f"{what} may have seen nobody: its noisy count of {people:,} people is within noise of zero. Check "
        "the region and how the file was read. If they are right, ε is too small for so few people."
    )


def about_stranded_sites(candidates: Candidates, worth: Worth) -> str | None:
    if not len(lost := np.flatnonzero(worth.distance.stranded(candidates.xy))):
        return None
    named = ", ".join(candidates.names[u] for u in lost[:5]) + f" and {len(lost) - 5:,} more" * (
        len(lost) > 5
    )
    return f"Sites with no usable street within {LONGEST_LEG:g} m, which serve nobody: {named}."
