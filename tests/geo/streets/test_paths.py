"""Distances along streets, against NetworkX."""

import itertools

import networkx as nx
import numpy as np
import pytest

from dpviz.geo.plane import Plane
from dpviz.geo.streets.distance import AlongStreets
from dpviz.geo.streets.graph import StreetGraph
from dpviz.geo.streets.network import Lines, network_of
from dpviz.geo.streets.travel import TAGS

PLANE = Plane(0, 0)
KEYS = itertools.count()


def along(lines, travel="drive", towards=True):
    """Each line is its points in metres, its tags, and a stated length or NaN."""
    lat, lon = PLANE.to_degrees(np.concatenate([points for points, _, _ in lines]).astype(float))
    line = np.repeat(np.arange(len(lines)), [len(points) for points, _, _ in lines])
    tags = {tag: np.array([own.get(tag, "") for _, own, _ in lines], object) for tag in TAGS}
    network = network_of(
        Lines(lon, lat, line, tags, np.array([stated for *_, stated in lines], float)), str(next(KEYS))
    )
    graph = StreetGraph(network, travel, PLANE)
    return AlongStreets(graph, graph.key, "", towards)


def street(*points, **tags):
    return np.array(points), tags, np.nan


def random_town(rng):
    """Two islands with a ring road each, one-way and parallel streets, and a bridge on even seeds."""
    xy = np.vstack([rng.uniform(0, 900, (9, 2)), rng.uniform(0, 900, (9, 2)) + np.array([2500, 0])]).round()
    pairs = [(first + k, first + (k + 1) % 9, "no") for first in (0, 9) for k in range(9)]
    for first in (0, 9):
        pairs += [
            (*(first + rng.choice(9, 2, replace=False)), rng.choice(["yes", "-1", "no"])) for _ in range(14)
        ]
    edges = [
        (u, v, {"oneway": way}, np.hypot(*(xy[u] - xy[v])) * rng.uniform(1.01, 3)) for u, v, way in pairs
    ]
    if rng.random() < 0.5:
        edges.append((0, 9, {"oneway": "no", "bridge": "yes"}, 5000))
    return xy, edges


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize(("travel", "towards"), [("walk", True), ("drive", True), ("drive", False)])
def test_path_lengths_match_networkx(seed, travel, towards):
    xy, edges = random_town(np.random.default_rng(seed))
    graph = nx.MultiDiGraph()
    for u, v, tags, length in edges:
        for tail, head, barred in ((u, v, "-1"), (v, u, "yes")):
            if travel == "walk" or tags["oneway"] != barred:
                graph.add_edge(tail, head, weight=length)
    expected = nx.floyd_warshall_numpy(graph, range(len(xy)))
    expected = expected if towards else expected.T
    distance = along([(xy[[u, v]], tags, length) for u, v, tags, length in edges], travel, towards)

    for radius in (1500, 1e6):
        pairs, found = distance.within(xy, xy, radius).tocoo(), np.full(expected.shape, np.inf)
        found[pairs.row, pairs.col] = pairs.data
        assert found == pytest.approx(np.where(expected <= radius, expected, np.inf), abs=0.1)
    sites = [2, 5, 11]
    assert distance.nearest(xy, xy[sites]) == pytest.approx(expected[:, sites].min(axis=1), abs=0.1)
    assert (distance.closest(xy, xy[sites], 1e6) == expected[:, sites].argmin(axis=1)).all()


def test_a_place_joins_partway_along_a_street_and_keeps_to_its_direction():
    ring = [street((0, 0), (1000, 0), (1000, 1000), (0, 1000), (0, 0), oneway="yes")]
    before, site, after = np.array([[[200.0, -30]], [[500, 40]], [[600, -10]]])
    assert along(ring).nearest(np.vstack([before, after]), site) == pytest.approx([370, 3950], abs=0.1)
    assert along(ring, towards=False).nearest(np.vstack([before, after]), site) == pytest.approx(
        [3770, 150], abs=0.1
    )
    assert along(ring, "walk").nearest(after, site) == pytest.approx([150], abs=0.1)


def test_nobody_joins_a_bridge_or_a_scrap_and_a_crossing_is_no_junction():
    distance = along(
        [
            street((0, 0), (3000, 0), (3000, 400), (1000, 400)),
            street((1000, 400), (1000, -400), bridge="yes"),
            street((1010, 60), (1030, 60)),
        ],
        "walk",
    )
    assert distance.nearest(np.array([[1000.0, 70]]), np.array([[1000.0, 400]])) == pytest.approx(
        [4470], abs=0.1
    )


def test_a_place_far_from_any_street_is_stranded():
    distance, xy = along([street((0, 0), (1000, 0))]), np.array([[0.0, 499], [0, 501]])
    assert distance.stranded(xy).tolist() == [False, True]
    assert distance.within(xy, xy[:1], 1e6).toarray()[:, 0] == pytest.approx([998, 0], abs=0.1)


def test_a_places_distances_do_not_depend_on_the_other_places():
    xy, edges = random_town(rng := np.random.default_rng(0))
    distance = along([(xy[[u, v]], tags, length) for u, v, tags, length in edges])
    places = rng.uniform(-200, 1100, (40, 2))
    together = distance.within(places, xy, 900).toarray()
    assert together.any()
    assert all(
        (distance.within(one[None], xy, 900).toarray()[0] == row).all()
        for one, row in zip(places, together, strict=True)
    )
