"""What someone exploring should be told, though nothing is wrong enough to refuse."""

import math

import numpy as np

from dpviz.geo.land import meets_land
from dpviz.geo.region import Region
from dpviz.problem.overlap import candidates_on_pickups, looks_swapped, share_inside
from dpviz.problem.problem import Problem
from dpviz.reading import Pickups
from dpviz.scenario.candidates import Candidates
from dpviz.scenario.record import Scenario

MOST_INSIDE = 0.5


def cautions(problem: Problem, pickups: Pickups) -> list[str]:
    """What the dashboard, the command and Python all warn of."""
    found = [
        about_candidates(pickups, problem.candidates) if problem.scenario.sites.table else None,
        about_region(pickups, problem.region),
        about_box(problem.scenario),
        about_float_person(pickups.float_person),
        about_delta(problem),
    ]
    return list(filter(None, found))


def about_files(problem: Problem, pickups: Pickups) -> list[str]:
    """What was left out, and what the reader noticed. The dashboard shows these on its own pages."""
    summary, table, found = pickups.summary(), problem.scenario.sites.table, []
    if summary.dropped:
        reasons = "; ".join(f"{reason}: {count:,}" for reason, count in summary.dropped.items())
        found.append(f"Left out {summary.rows - summary.valid:,} of {summary.rows:,} rows ({reasons}).")
    if table and table.unreadable:
        found.append(f"Sites left out for having no usable position: {table.unreadable:,}.")
    if problem.candidates.outside:
        found.append(f"Sites left out for lying outside the region: {problem.candidates.outside:,}.")
    if problem.region.derived:
        found.append("The region is a box suggested from the pickups. A release needs --region or --box.")
    return [*found, *pickups.notes]


def about_delta(problem: Problem) -> str | None:
    method, people = problem.scenario.method, problem.people
    if "delta" not in method.spec.uses or method.delta * people <= 0.1:
        return None
    return (
        f"δ = {method.delta:g} is not well below 1/m for these m = {people:,} people, so the guarantee would "
        f"allow exposing someone outright. Use {10.0 ** math.floor(-math.log10(10 * people)):g} or less."
    )


def about_region(pickups: Pickups, region: Region) -> str | None:
    if looks_swapped(pickups, region):
        return "Swapping latitude and longitude would put the pickups in the region. Check those columns."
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


def about_float_person(is_float: bool) -> str | None:
    if not is_float:
        return None
    return (
        "The person column holds floating-point numbers, which merge IDs of over 15 digits. One blank ID "
        "makes pandas choose that type for everybody, and the guarantee does not cover it. Read the column "
        "as text."
    )


def about_box(scenario: Scenario) -> str | None:
    """From public values alone, so a release may give it."""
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
