import csv

from playwright.sync_api import expect

SMALL = "tradeoffs?rank=4&spacing=1000&snap=200"
PCG = "Private continuous greedy"


def test_curves_are_pinned_compared_and_taken_away_in_a_report_that_opens_offline(tab, tmp_path):
    tab.open(SMALL).sees("Whiskers").click("Pin").sees("Pinned on Simulated Manhattan")
    before = tab.traces("curves-0")[PCG]["y"]
    tab.slide("Step size η", 2).sees("η = 1/3 (now η = 1)")
    tab.page.wait_for_function(
        "name => document.querySelector('.dpviz-plot').data.some(trace => trace.name === name "
        "&& trace.hovertext.filter(tip => tip.includes('over 30 runs')).length === trace.x.length)",
        arg=PCG,
    )
    after = tab.traces("curves-0")
    assert after[f"Pinned: {PCG}"]["y"] == before != after[PCG]["y"]

    tab.press("Maps").sees("pays most").settle()
    assert tab.chart("sites-1").locator(".js-fill").count() == 12
    tab.go("Data").go("Trade-offs").sees("pays most").press("Curves").sees("η = 1/3 (now η = 1)")

    tab.settle().click("Download")
    rows = csv.DictReader(tab.download("Curves as CSV").decode().splitlines())
    assert [float(row["mean"]) for row in rows if row["algorithm"] == "pcg"] == after[PCG]["y"]
    (report := tmp_path / "report.html").write_bytes(tab.download("Report"))

    tab.outside.clear()
    tab.context.set_offline(True)
    tab.page.goto(report.as_uri())
    tab.sees("Computed from simulated data")
    expect(tab.page.locator(".js-plotly-plot")).to_have_count(3)
    sites, districts = (tab.page.locator(".js-plotly-plot").nth(number) for number in (1, 2))
    expect(sites.locator(".scatterlayer .point").first).to_be_visible()
    expect(districts.locator(".scatterlayer .js-fill")).to_have_count(12)
    assert tab.outside == []


def test_a_large_sweep_draws_as_it_runs_and_can_be_stopped(tab):
    tab.open("tradeoffs?eta=0.02").sees("Still running")
    tab.page.wait_for_function(
        "() => document.querySelector('.dpviz-plot')?.data?.some(trace => trace.name === 'Greedy')"
    )
    tab.click("Stop").sees("Stopped at")
    tab.page.get_by_role("button", name="Continue").click()
    tab.sees("Still running")


def test_settings_tuned_on_a_bought_map_are_applied_with_one_click(tab):
    tab.open(SMALL).press("Tuner").sees("no proven bound").select("Tune on", "A private map, paid once")
    tab.press("Just practise").press("I accept that there is no refund.").click("Spend ε = 0.1")
    tab.choose("Algorithms", "Noisy map").click("Find the settings").sees("fresh runs")
    epsilon = tab.settle().headline.split()[2]
    tab.click("Use these settings").sees("Applied")
    assert (
        tab.widget("stSlider", "Privacy budget").get_by_role("slider").get_attribute("aria-valuetext")
        == epsilon
    )
