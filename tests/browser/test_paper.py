import functools
import gzip
import http.server
import threading

import pytest

from tests.browser import driver


def with_twenty_runs(tab):
    tab.page.goto(f"{tab.url}/paper")
    thumb = tab.widget("stSlider", "Runs at each point").get_by_role("slider")
    thumb.press("Home")
    return tab.sees("In 20 runs").settle()


@pytest.fixture
def publisher(real_data, tmp_path):
    """The address of the April file on a server of this test's own."""
    (tmp_path / "april.csv").write_bytes(
        gzip.decompress((real_data / "uber-raw-data-apr14.csv.gz").read_bytes())
    )
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/april.csv"
        server.shutdown()


def test_simulated_runs_are_labelled_and_pass_no_verdict_on_the_paper(tab):
    with_twenty_runs(tab).sees("Proven floor")
    assert "simulated" in tab.headline
    traces = tab.traces("experiment")
    assert all(error > 0 for error in traces["Private continuous greedy"]["error_y"]["array"])
    assert not any("ublished" in name for name in traces)

    tab.press("Published figures")
    assert "Published, on other pickups (hollow)" in tab.traces("experiment")
    assert tab.page.get_by_text("Published:").count() == 0

    tab.press("The authors' rounding").sees("rounded as the authors do")
    tab.press("What is proven (Table 1)").sees("At ε = 0.1 in a simulated town").settle()
    assert len(tab.traces("shares")["Measured"]["x"]) == 11


def test_the_download_brings_the_real_pickups_and_the_published_lines(new_tab, publisher):
    with driver.serving(DPVIZ_APRIL_URL=publisher) as url:
        tab = with_twenty_runs(new_tab(url))
        tab.click("Download it").sees("In 20 runs on the paper's April 2014 pickups").settle()
        traces = tab.sees("Published: +1.17").traces("experiment")
        assert traces["Private continuous greedy (published)"]["y"][0] == 76.17
        assert traces["Greedy"]["y"] == pytest.approx([88.95] * 6, abs=0.6)

        tab.press("2. A trap for greedy (partition)").sees("ahead of").sees("Published: +0.0288").settle()
        assert tab.traces("experiment")["Greedy"]["y"] == pytest.approx([0.764] * 10, abs=0.004)
