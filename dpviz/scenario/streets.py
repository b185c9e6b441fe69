"""A scenario's streets: giving them, and the distance along them."""

from dataclasses import replace

from dpviz.errors import InputError
from dpviz.geo.region import Region
from dpviz.geo.streets.distance import AlongStreets
from dpviz.geo.streets.graph import LONGEST_LEG, StreetGraph
from dpviz.geo.streets.network import Network
from dpviz.geo.streets.travel import DIRECTIONS, TRAVELS
from dpviz.jobs.cache import PROBLEMS
from dpviz.scenario.goal import Worth, worth_in
from dpviz.scenario.record import Scenario, Streets


class NeedsStreetsError(InputError):
    """The scenario's network has not been given."""


def with_network(scenario: Scenario, name: str, network: Network) -> Scenario:
    """A saved scenario takes only the network that it names."""
    named = scenario.streets
    if named and named.network is None and scenario.goal.travel:
        if named.sha256 != network.sha256:
            raise InputError(
                f"The scenario needs the streets {_named(named)}, and {name} is another file "
                f"({network.sha256[:12]}…). Give that one, or take the streets out of the scenario."
            )
        name = named.name
    goal = replace(scenario.goal, travel=scenario.goal.travel or "walk")
    return replace(scenario, goal=goal, streets=Streets(name, network.sha256, network))


def graph_of(scenario: Scenario) -> StreetGraph | None:
    streets, travel, region = scenario.streets, scenario.goal.travel, scenario.region
    if travel is None or region is None:
        return None
    if streets is None:
        raise NeedsStreetsError(f"Distances {TRAVELS[travel].phrase} need a file of streets. Give one.")
    if streets.network is None:
        raise NeedsStreetsError(f"The scenario needs the streets {_named(streets)}. Give that file with it.")
    return PROBLEMS.get((streets.sha256, travel, region.outline), lambda: _graph(streets, travel, region))


def worth_of(scenario: Scenario) -> Worth:
    assert scenario.region is not None
    goal, graph = scenario.goal, graph_of(scenario)
    if graph is None or scenario.streets is None:
        return worth_in(scenario.region, goal)
    travel = TRAVELS[goal.travel or ""]
    way = f"{travel.phrase} {DIRECTIONS[goal.direction]}" if travel.one_way else travel.phrase
    along = AlongStreets(
        graph, graph.key, f"{way} along {scenario.streets.name}", goal.direction == "to-site"
    )
    return worth_in(scenario.region, goal, along)


def _graph(streets: Streets, travel: str, region: Region) -> StreetGraph:
    graph = StreetGraph(streets.network, travel, region.plane)
    if not len(graph.open):
        raise InputError(
            f"{streets.name} has no street that can be used {TRAVELS[travel].phrase}. "
            "Travel in another way, or give other streets."
        )
    if not graph.meets(region.flat.simplify(LONGEST_LEG / 10)):
        raise InputError(
            f"The streets of {streets.name} miss the region ({region.name}). They centre on "
            f"{streets.network.lat.mean():.2f}, {streets.network.lon.mean():.2f}, and the region on "
            f"{region.plane.lat:.2f}, {region.plane.lon:.2f}. Give streets that cover it."
        )
    return graph


def _named(streets: Streets) -> str:
    return f"{streets.name} (SHA-256 {streets.sha256})"
