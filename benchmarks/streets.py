"""Distances along Manhattan's streets: from disk to a result, against OSMnx with NetworkX, and at scale."""

import gzip
import time

import networkx as nx
import numpy as np
import osmnx
import pandas as pd
import shapely

from benchmarks.common import DATA, april_problem, peak_megabytes, seconds
from dpviz.analysis.overview import draw
from dpviz.geo.plane import Plane
from dpviz.geo.streets.distance import AlongStreets
from dpviz.geo.streets.graph import StreetGraph
from dpviz.geo.streets.network import Network
from dpviz.optimize.method import Method
from dpviz.privacy.noise import QuickNoise
from dpviz.problem.problem import Problem, solve_problem
from dpviz.reading.guessing.streets import read_streets
from dpviz.scenario import examples

PBF, GRAPHML = DATA / "streets" / "manhattan_streets.osm.pbf", DATA / "streets" / "manhattan_drive.graphml.gz"


def table(graph: StreetGraph, xy: np.ndarray, sites: np.ndarray) -> object:
    return AlongStreets(graph, object(), "", True).within(xy, sites, 1500)


def from_disk() -> None:
    draw(april_problem(streets=examples.STREETS, reach=100))  # loads the kernels
    start = time.perf_counter()
    draw(walking := april_problem(streets=PBF))
    print(f"From disk to a result, on foot: {time.perf_counter() - start:.1f} s, {peak_megabytes():.0f} MB")

    def slide(problem: Problem) -> float:
        return seconds(
            lambda: problem.quality(solve_problem(problem, Method("pcg", 0.01), QuickNoise()).sites), 201
        )

    print(
        f"One more run with its distances: {slide(walking) / slide(april_problem()):.2f} times straight lines"
    )


def against_networkx() -> None:
    """The same directed network and places. Both sides start from a graph in metres, with no index."""
    problem = april_problem()
    xy, sites, plane = problem.demand.xy, problem.candidates.xy, problem.region.plane

    def compare(name: str, network: Network, travel: str, theirs: nx.MultiDiGraph) -> None:
        back = theirs.reverse()

        def nodes(places: np.ndarray) -> pd.Index:
            points = shapely.multipoints(np.column_stack(plane.to_degrees(places)[::-1]))
            flat = osmnx.projection.project_geometry(points, to_crs=theirs.graph["crs"])[0]
            return pd.Index(osmnx.nearest_nodes(theirs, *shapely.get_coordinates(flat).T))

        def by_networkx() -> object:
            homes = nodes(xy)
            reached = (
                nx.single_source_dijkstra_path_length(back, site, 1500, "length") for site in nodes(sites)
            )
            return [pd.Series(lengths).reindex(homes).to_numpy() for lengths in reached]

        graphs = [StreetGraph(network, travel, plane) for _ in range(6)]
        ours, slow = seconds(lambda: table(graphs.pop(), xy, sites), 5), seconds(by_networkx, 3)
        whole = seconds(lambda: table(StreetGraph(network, travel, plane), xy, sites), 5)
        print(
            f"{name}, on {len(theirs):,} vertices: {slow / ours:.1f} times as fast as NetworkX, or "
            f"{slow / whole:.1f} if dpviz alone must also make its graph"
        )

    drive = osmnx.load_graphml(graphml_str=gzip.decompress(GRAPHML.read_bytes()).decode())
    compare("By car", read_streets(GRAPHML), "drive", osmnx.project_graph(drive))

    walk = StreetGraph(network := read_streets(PBF), "walk", plane)
    theirs = nx.MultiDiGraph(crs=f"+proj=stere +lat_0={plane.lat} +lon_0={plane.lon}")
    theirs.add_nodes_from(
        (v, {"x": x, "y": y}) for v in np.unique(walk.ends).tolist() for x, y in [walk.xy[v]]
    )
    for ends in (walk.ends, walk.ends[:, ::-1]):
        theirs.add_weighted_edges_from(
            zip(*ends.T.tolist(), walk.lengths[:, 0].tolist(), strict=True), "length"
        )
    compare("On foot", network, "walk", theirs)


def scaling() -> None:
    """Simulated grids, with ten times the streets, places and sites."""
    plane, times = Plane(0, 0), []
    for side in (200, 632):
        axis = np.arange(side) * 5e-4
        points = np.dstack(np.meshgrid(axis, axis))
        lines = shapely.linestrings(np.vstack([points, points.transpose(1, 0, 2)]))
        frame, rng = pd.DataFrame({"wkt": shapely.to_wkt(lines)}), np.random.default_rng(0)
        xy, sites = (rng.uniform(0, 55 * side, (side * side // each, 2)) for each in (4, 200))
        times.append(
            seconds(
                lambda f=frame, p=xy, s=sites: table(StreetGraph(read_streets(f), "walk", plane), p, s), 3
            )
        )
    print(f"Ten times the streets: {times[1] / times[0]:.1f} times as long")


if __name__ == "__main__":
    from_disk()
    against_networkx()
    scaling()
