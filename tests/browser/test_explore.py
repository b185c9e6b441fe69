import csv
import gzip
import io
import json
import tomllib
from collections import Counter

import pytest
from PIL import Image

from tests.browser import driver
from tests.loopback import serving_bytes

VIEW = "plot => plot._fullLayout.yaxis.range"


def test_the_april_file_is_solved_offline_under_a_limit_per_district(tab, real_data):
    tab.open().click("Upload pickups").upload("Files of pickups", real_data / "uber-raw-data-apr14.csv.gz")
    tab.page.keyboard.press("Escape")
    tab.sees("uber-raw-data-apr14.csv.gz: 4").sees("ε = 0.01").sees("is not well below 1/m").click(
        "Use δ = 10⁻⁷"
    )
    assert tab.select("Limit per", "district").page.get_by_text("is not well below").count() == 0

    fitted = tab.chart("map").evaluate(VIEW)
    tab.chart("map").hover()
    tab.chart("map").locator('[data-title="Zoom in"]').click()
    zoomed = tab.settle().chart("map").evaluate(VIEW)
    tab.slide("Privacy budget ε", -2)
    assert "ε = 0.005" in tab.headline
    assert tab.chart("map").evaluate(VIEW) == pytest.approx(zoomed) != fitted
    tab.chart("map").hover()
    tab.chart("map").locator('[data-title="Reset axes"]').click()
    assert tab.settle().chart("map").evaluate(VIEW) == pytest.approx(fitted)
    assert tab.sites_showing("map", "Private continuous greedy") == 10

    tab.press("Download")
    rows = list(csv.DictReader(tab.download("Sites as CSV").decode().splitlines()))
    assert list(Counter(row["district"] for row in rows).values()) == [1] * 10
    assert "EXPLORATION" in rows[0]["status"]
    assert tab.traces("map")["Private continuous greedy"]["lat"] == [float(row["lat"]) for row in rows]
    assert len(json.loads(tab.download("Sites as GeoJSON"))["features"]) == 10
    assert b'tuned_on = "private"' in tab.download("Scenario")
    tab.page.keyboard.press("Escape")

    curves = tab.sees("runs at each ε").settle().traces("curve")
    assert {"Greedy", "Random", "This draw", "Private continuous greedy (the paper's)"} <= curves.keys()
    assert "Noisy map (ours)" in curves
    assert tab.chart("map").bounding_box()["y"] == tab.chart("curve").bounding_box()["y"]


def test_nothing_is_left_behind_by_a_slider_or_a_wider_window(new_tab):
    tab = new_tab(size=(1200, 720))
    before = tab.open("?epsilon=0.1").sees("at most 52.5%").traces("map")["Private continuous greedy"]["lat"]
    tab.slide("Privacy budget ε", -6).sees("at most 50.3%")
    assert "ε = 0.01" in tab.headline and "epsilon=0.01" in tab.page.url
    assert tab.page.get_by_text("a 50:50 guess").count() == 1

    tab.press("Download")
    downloaded = [
        float(row["lat"]) for row in csv.DictReader(tab.download("Sites as CSV").decode().splitlines())
    ]
    assert downloaded == tab.traces("map")["Private continuous greedy"]["lat"] != before
    assert tomllib.loads(tab.download("Scenario").decode())["method"]["epsilon"] == 0.01
    tab.page.keyboard.press("Escape")

    exact = tab.press("More settings").widget("stNumberInput", "Exact ε").locator("input")
    driver.expect(exact).to_have_value("0.01")
    tab.slide("Privacy budget ε", 1)
    driver.expect(exact).to_have_value("0.015")
    assert "ε = 0.04" in tab.type("Exact ε", 0.04).headline and "epsilon=0.04" in tab.page.url

    margin = "plot => plot._fullLayout._size.t"
    wrapped = tab.chart("map").evaluate(margin)
    tab.page.set_viewport_size({"width": 1440, "height": 720})
    tab.page.wait_for_function(f"old => ({margin})(document.querySelector('.dpviz-plot')) < old", arg=wrapped)
    legend, plot = (
        tab.settle().chart("map").locator(part).bounding_box() for part in (".legend > .bg", ".nsewdrag")
    )
    assert legend["y"] + legend["height"] <= plot["y"] + 2


def test_names_from_a_file_stay_text_on_the_page_and_in_tooltips(tab):
    nasty = "<b>x</b> **y** [z](w) :smile: www.example.com $a$"
    sites = f"name,lat,lon,{nasty}\n<b>x</b>%{{lat}},40.789,-73.965,a\n=1+1,40.72,-74.0,b\nc,40.73,-74.0,b\n"
    tab.open("sites?rank=1").press("Candidates and districts").upload(
        "File of sites", (f"{nasty}.csv", sites.encode())
    )
    tab.sees(f"{nasty}.csv: 3 sites").press("Rules").choose("Limit per", nasty)
    assert f"1 per {nasty} from 3" in tab.headline
    assert tab.page.locator(".st-key-headline a").count() == 0
    tab.point_at("candidates", 40.789, -73.965, "<b>x</b>%{lat}")


def test_the_april_file_downloads_in_one_click_and_tiles_show_when_they_arrive(new_tab, real_data):
    Image.new("RGB", (256, 256), "black").save(tile := io.BytesIO(), "PNG")
    april = gzip.decompress((real_data / "uber-raw-data-apr14.csv.gz").read_bytes())
    with (
        serving_bytes(april) as publisher,
        serving_bytes(tile.getvalue()) as tiles,
        driver.serving(DPVIZ_APRIL_URL=publisher, DPVIZ_TILES=tiles + "/{z}/{x}/{y}.png") as url,
    ):
        tab = new_tab(url).open("?data=april").click("Download it").sees("Uber, April 2014: 4").settle()
        assert tab.page.get_by_test_id("stAlert").count() == 0

        def corner():
            return Image.open(io.BytesIO(tab.chart("map").screenshot())).convert("L").getpixel((15, 100))

        assert corner() < 80
        assert tab.sites_showing("map", "Private continuous greedy") >= 8
        tab.press("More settings").press("Street map")
        assert corner() > 200
        assert tab.outside == []
