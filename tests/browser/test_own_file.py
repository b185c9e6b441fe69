"""From a visitor's own file to something that they may publish, on any screen."""

import json
import re

import pytest
import shapely
from playwright.sync_api import expect

from dpviz.lessons.course import LESSONS
from tests.browser import driver
from tests.loopback import nominatim_answer, overpass_answer, serving_bytes

AGREE = "I have read the review. There is no refund."
FOCUSED = """() => {
    const focused = document.activeElement;
    return focused != document.body
        && (focused.ariaLabel || focused.labels?.[0]?.innerText || focused.innerText);
}"""
CHICAGO = 41.64, -87.94, 42.03, -87.52


def names_no_flag(tab):
    assert not re.search(r"\s--[a-z]", tab.page.locator("body").inner_text())
    return tab


def test_chicago_goes_from_an_upload_to_released_sites_and_a_private_map(new_tab, real_data):
    asked, city = [], shapely.box(CHICAGO[1], CHICAGO[0], CHICAGO[3], CHICAGO[2])
    with (
        serving_bytes(nominatim_answer(("Chicago, Illinois", 0.8, city)), 200, asked) as nominatim,
        serving_bytes(overpass_answer(*CHICAGO, size=60), 200, asked) as overpass,
        driver.serving(DPVIZ_NOMINATIM_URL=nominatim, DPVIZ_OVERPASS_URL=overpass) as url,
    ):
        tab = new_tab(url).open().click("Upload pickups")
        tab.upload("Files of pickups", real_data / "chicago_taxi_pickups.csv.gz").page.keyboard.press(
            "Escape"
        )
        tab.sees(re.compile(r"28,9\d\d pickups in a box suggested from the pickups, and \d{3} outside"))

        names_no_flag(tab.go("Release").click("Start the ledger").sees("Choose a public region"))
        assert (
            tab.chart("drawing").evaluate("plot => plot.layout.xaxis.range[1] - plot.layout.xaxis.range[0]")
            > 300
        )
        tab.type("Find a place by name", "Chicago").sees("Region: “Chicago (© OpenStreetMap contributors)”")
        tab.go("Sites and rules").press("Distance").click("Download the region's streets").sees(
            "The streets are"
        )
        names_no_flag(tab.go("Release").click("Use the noisy map").press(AGREE).click("and release"))
        record = json.loads(tab.sees("Privacy statement").download("Record"))
        assert len(record["sites"]) == 10 and record["tuned_on"] == "private" and not record["practice"]
        assert len(json.loads(tab.download("Catchments"))["features"]) == 10

        tab.press("A private map").press(AGREE).click("and release").sees("cost nothing more")
        assert abs(json.loads(tab.download("Private map"))["people"] - 29_106) < 200
        tab.click("Explore this map").sees("Private: safe to share")
    assert len(asked) == 2


def test_a_file_of_zones_is_asked_for_on_explore_and_a_region_can_be_drawn(tab):
    trips = "PULocationID\n" + "1\n2\n3\n" * 20
    tab.open().click("Upload pickups").upload("Files of pickups", ("trips.csv", trips.encode()))
    tab.page.keyboard.press("Escape")
    names_no_flag(tab.sees("Where are those zones?"))
    tab.upload("Their file", ("zones.csv", b"LocationID,lat,lon\n1,45.1,9.1\n2,45.2,9.2\n3,45.3,9.15\n"))
    tab.sees("60 pickups").go("Data").press("Region").type(
        "Or a box: south, west, north, east", "45, 9, 45.4, 9.4"
    )
    tab.press("Draw it on a map").press("Draw a box")
    assert not tab.chart("drawing").evaluate(
        "plot => plot.layout.images.some(image => image.name != 'offline')"
    )
    tab.page.mouse.move(*tab.position("drawing", 45.05, 9.05))
    tab.page.mouse.down()
    tab.page.mouse.move(*tab.position("drawing", 45.25, 9.25), steps=4)
    tab.page.mouse.up()
    tab.sees("an area drawn on the map").sees("40 of those lie in the region")


@pytest.mark.parametrize("size", [driver.PHONE, driver.TABLET], ids=["phone", "tablet"])
def test_explore_and_learn_fit_a_small_screen(new_tab, size):
    def fits(key):
        box = tab.chart(key).bounding_box()
        return box["x"] >= 0 and box["width"] > 330 and box["x"] + box["width"] <= size[0]

    tab = new_tab(size=size).open()
    expect(tab.widget("stSlider", "Privacy budget ε")).to_be_in_viewport()
    assert "ε = 0.15" in tab.settle().slide("Privacy budget ε", -1).headline and fits("map") and fits("curve")
    tab.go("Learn")
    for _ in range(2 if size == driver.TABLET else len(LESSONS) - 1):
        tab.click("Next")
        panels = tab.chart("lesson").evaluate(
            "plot => [plot.layout.yaxis.domain, plot.layout.yaxis2?.domain]"
        )
        assert fits("lesson") and (size == driver.TABLET or not panels[1] or panels[1][1] < panels[0][0])


def test_explore_and_release_by_keyboard_alone(tab):
    def reach(name, *keys):
        for _ in range(120):
            tab.page.keyboard.press("Tab")
            if re.search(name, tab.page.evaluate(FOCUSED) or ""):
                break
        else:
            pytest.fail(f"The keyboard never reaches {name}.")
        for key in keys:
            tab.page.keyboard.press(key)
        return tab.settle()

    first = tab.open().headline
    reach("^Privacy budget ε", "ArrowLeft").sees("ε = 0.15")
    drawn = tab.headline
    assert first != drawn != reach(r"^(casino\s*)?Draw again$", "Enter").headline
    reach("^Release$", "Enter")
    reach("^Practise first$", "Enter")
    reach("^I have read the review", "Space")
    reach("and release$", "Enter").sees("Privacy statement")
    with tab.page.expect_download() as download:
        reach(r"^(download\s*)?Record$", "Enter")
    assert json.loads(download.value.path().read_bytes())["epsilon"] == 0.15


def test_an_extreme_link_leaves_its_controls_working(new_tab):
    with driver.serving() as url:
        tab = new_tab(url)
        tab.page.goto(f"{url}/?eta=0.001&rank=190&snap=0&reach=region")
        tab.sees("Still choosing the sites").type("Sites in all", 1).sees("this site keeps")
