"""Streets, coverage and catchments in the browser."""

import json


def picture(tab):
    tab.go("Explore")
    sites = tab.traces("map")["Sites"]
    areas = tab.chart("map").evaluate("plot => JSON.stringify(plot.layout.shapes)")
    return [*zip(sites["lat"], sites["lon"], strict=True)], areas


def test_walking_and_coverage_change_the_sites_and_their_catchments(tab, real_data):
    tab.open().press("Catchments")
    straight = picture(tab)
    tab.go("Sites and rules").press("Distance")
    tab.upload("File of streets", real_data / "streets" / "manhattan_streets.osm.pbf").sees("The streets are")
    walking = picture(tab)
    tab.sees("m on foot").sees("© OpenStreetMap contributors")
    tab.go("Sites and rules").press("Objective").select("Within the reach", "Covered or not")
    covering = picture(tab)
    assert "of people within" in tab.headline
    for part in zip(straight, walking, covering, strict=True):
        assert part[0] != part[1] != part[2]

    tab.press("Download")
    features = json.loads(tab.download("Catchments as GeoJSON"))["features"]
    assert [f["properties"]["lon"] for f in features] == [lon for _, lon in covering[0]]
    assert all("Polygon" in f["geometry"]["type"] and "people_served" in f["properties"] for f in features)
