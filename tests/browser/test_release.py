import csv
import json

from dpviz.privacy import ledger
from dpviz.scenario import examples

AGREE = "I have read the review. There is no refund."


def test_a_double_click_a_second_tab_a_reload_and_the_back_button_release_once(tab, tmp_path):
    path = tmp_path / "budget.ledger"
    tab.open("release").type("Ledger file", path).sees("There is no ledger at")
    tab.click("Start the ledger").press(AGREE)
    first, tab.page = tab.page, tab.context.new_page()
    tab.open("release").press(AGREE)

    first.get_by_role("button", name="and release").dblclick()
    tab.click("and release").sees("Privacy statement")
    record = json.loads(tab.download("Record"))
    tab.page.close()

    tab.page = first
    tab.sees(f"Release {record['id']}").settle()
    assert tab.traces("released")["Released"]["lat"] == [site["lat"] for site in record["sites"]]
    first.reload()
    tab.sees(f"Release {record['id']}")
    first.goto("about:blank")
    first.go_back()
    tab.sees(f"Release {record['id']}").settle()

    assert json.loads(tab.download("GeoJSON"))["release"]["id"] == record["id"]
    assert [ledger.result(path, charge.id) for charge in ledger.read(path).charges] == [record]
    assert record["simulated"] and "from simulated pickups" in tab.headline


def test_a_map_is_bought_once_and_then_stands_in_for_the_pickups_in_another_browser(new_tab, tmp_path):
    (pickups := tmp_path / "mine.csv.gz").write_bytes(examples.SIMULATED.read_bytes())
    ledger.create(path := tmp_path / "budget.ledger", 1, 0)
    buyer = new_tab().open("data").type("Or a path on this machine", pickups).go("Release")
    buyer.type("Ledger file", path).click("as the region").press("A private map").press(AGREE)
    bought = buyer.click("and release").sees("cost nothing more").download("Private map")
    buyer.page.close()
    pickups.unlink()

    tab = new_tab().open("data").upload("Files of pickups", ("city.json", bought)).sees("is a private map")
    tab.go("Explore").sees("Private: safe to share").type("Sites in all", 3).select("Limit per", "part")
    assert "3 sites" in tab.headline and "not private" not in tab.page.locator("body").inner_text()
    rows = list(csv.DictReader(tab.press("Download").download("Sites as CSV").decode().splitlines()))
    assert len({row["part"] for row in rows}) == 3 and "safe to share" in rows[0]["status"]
    assert [float(row["lat"]) for row in rows] == tab.traces("map")["Local search"]["lat"]
    assert b"Private: safe to share" in tab.download("Report")
    assert [charge.order.kind for charge in ledger.read(path).charges] == ["map"]
