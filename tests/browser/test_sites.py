import csv
from collections import Counter


def test_a_doorstep_case_with_an_edited_limit_and_an_open_site(tab, real_data):
    tab.open("data").upload("Files of pickups", real_data / "chicago_taxi_pickups.csv.gz").go(
        "Sites and rules"
    )
    tab.choose("Limit per", "band").type("At most, per band", 2).edit_cell("limits", 0.88, 0, 0)
    assert "2 per band (1 exception)" in tab.headline

    tab.press("Open or forbidden")
    grid = tab.traces("candidates")["Candidate"]
    tab.point_at("candidates", grid["lat"][150], grid["lon"][150], "Site 150")
    tab.page.mouse.down()
    tab.page.mouse.up()
    tab.sees("to add to the 1 already open").press("Objective").press("Near, but not on my doorstep")

    tab.go("Explore").press("Download")
    rows = list(csv.DictReader(tab.download("Sites as CSV").decode().splitlines()))
    assert [row["index"] for row in rows if row["already_open"] == "True"] == ["150"]
    bands = Counter(row["band"] for row in rows)
    assert max(bands.values()) <= 2
    assert not any(band.startswith("Band 1") for band in bands)
    assert len(tab.traces("map")["Private measured greedy"]["lat"]) == len(rows) - 1 > 0


def test_operators_are_edited_in_a_table(tab):
    tab.open("sites").press("Operators").edit_cell("operators", 0.3, 0, 1)
    assert "These rules allow 7" in tab.headline
