"""Two of the three users, from start to finish. The engineer's walk is in test_installed.py."""

from playwright.sync_api import expect

from dpviz.lessons.course import LESSONS
from tests.browser import driver


def test_the_newcomers_walk(new_tab, real_data):
    tab = new_tab(size=driver.LAPTOP).open().sees("Simulated Manhattan: 20,000 pickups")
    assert "matroid" not in tab.page.locator("body").inner_text()
    first = tab.traces("map")["Private continuous greedy"]["lat"]
    assert tab.click("Draw again").traces("map")["Private continuous greedy"]["lat"] != first
    assert len(tab.press("Against random").traces("map")["Random"]["lat"]) == 10

    tab.click("Upload pickups")
    tab.upload("Files of pickups", real_data / "porto_taxi_pickups.csv.gz").sees(
        "porto_taxi_pickups.csv.gz: "
    ).settle()
    assert all(abs(lat - 41.16) < 0.2 for lat in tab.traces("map")["Private continuous greedy"]["lat"])
    assert tab.sites_showing("map", "Private continuous greedy") >= 7
    tab.page.keyboard.press("Escape")
    curve = (
        tab.sees("runs at each ε").settle().traces("curve")["Private continuous greedy (the paper's)"]["y"]
    )
    assert curve[-1] > 1.3 * curve[0]

    # The upload outlives a reload, never shows in the address, and reaches no other browser.
    result = tab.headline
    tab.page.reload()
    assert tab.sees("porto_taxi_pickups.csv.gz: ").headline == result
    assert tab.page.url == f"{tab.url}/"
    new_tab().open("data").sees("Simulated Manhattan has")


def test_the_lecturers_walk(new_tab):
    with driver.serving("--no-tiles", DPVIZ_SERVER_FILES="off") as url:
        tab = new_tab(url).open("learn")
        for lesson in list(LESSONS.values())[1:]:
            tab.click("Next").sees(lesson.title)
        tab.go("Paper").sees("simulated")
        tab.go("Release").sees("Practice ledger")
        expect(tab.page.get_by_label("Ledger file")).to_have_count(0)

        tab.go("Explore").select("Limit per", "part").slide("Privacy budget ε", -2).sees("runs at each ε")
        assert not tab.page.get_by_test_id("stMain").evaluate(
            "main => main.scrollHeight > main.clientHeight + 40"
        )
        result = tab.headline
        assert tab.go("Data").go("Explore").headline == result
        student = new_tab(url).open(tab.page.url.removeprefix(f"{url}/"))
        assert "3 sites" in student.headline == result
        assert tab.outside == student.outside == []
