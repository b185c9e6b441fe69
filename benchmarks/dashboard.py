"""The dashboard in headless Chromium, against a bare Streamlit page with one slider and one Plotly chart."""

import statistics
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

from benchmarks.common import DATA
from tests.browser import driver

BARE_PAGE = """
import plotly.graph_objects as go, streamlit as st
heights = [st.select_slider(f"Privacy budget {n}", range(9), 5) for n in range(SLIDERS)]
st.plotly_chart(go.Figure(go.Scatter(y=[1, *heights, 2])))
"""
# It takes dpviz's own flags, so that the same driver can start it.
BARE_COMMAND = """
import os, sys
flags = "--server.headless=true", "--server.address=127.0.0.1", "--browser.gatherUsageStats=false"
flags += "--runner.postScriptGC=false", "--server.fileWatcherType=none"  # as dpviz has them
run = "-m", "streamlit", "run", sys.argv[1], *flags, "--server.port", sys.argv[-1]
os.execv(sys.executable, [sys.executable, *run])
"""
OURS, THEIRS = ".st-key-map .scatterlayer", ".stPlotlyChart .scatterlayer"
# From a key press to the frame after the picture has changed.
STOPWATCH = """selector => {
    const picture = () => document.querySelector(selector)?.innerHTML.match(/translate\\(.*?\\)/g)?.join();
    const old = picture();
    window.took = undefined;
    addEventListener("keydown", () => {
        const start = performance.now();
        const look = () => picture() && picture() !== old
            ? requestAnimationFrame(() => (window.took = performance.now() - start)) : setTimeout(look, 8);
        look();
    }, { once: true, capture: true });
}"""


@contextmanager
def bare_page(sliders: int) -> Iterator[dict[str, object]]:
    """How to serve it."""
    with tempfile.TemporaryDirectory() as folder:
        (page := Path(folder, "bare.py")).write_text(BARE_PAGE.replace("SLIDERS", str(sliders)))
        yield {"command": (sys.executable, "-c", BARE_COMMAND, page)}


def first_picture(browser: Browser, selector: str, **how: object) -> float:
    tab, start = driver.Tab(browser, ""), time.perf_counter()
    with driver.serving(DPVIZ_CURVE_RUNS="", **how) as url:
        tab.page.goto(url, wait_until="commit")
        tab.page.wait_for_selector(f"{selector} .point", state="attached")
        seconds = time.perf_counter() - start
        tab.context.close()
    return seconds


def slider(browser: Browser, selector: str, **how: object) -> float:
    with driver.serving(DPVIZ_DATA=DATA, DPVIZ_CURVE_RUNS="", **how) as url:
        tab, times = driver.Tab(browser, url), []
        tab.page.goto(f"{url}/?data=april")
        tab.page.wait_for_selector(f"{selector} .point", state="attached")
        for move in range(11):  # jumps, since a neighbouring ε may well draw the same sites
            if selector == OURS:  # so that no move finds its answer remembered
                tab.sees("runs at each ε").click("Draw again")
            tab.page.wait_for_timeout(300)
            tab.page.evaluate(STOPWATCH, selector)
            tab.widget("stSlider", "Privacy budget").get_by_role("slider").press(
                "End" if move % 2 else "Home"
            )
            times.append(tab.page.wait_for_function("() => window.took", polling=200).json_value() / 1000)
        tab.context.close()
    return statistics.median(times)


if __name__ == "__main__":
    with sync_playwright() as playwright, bare_page(sliders=1) as bare:
        chromium = driver.launch(playwright)
        first_picture(chromium, OURS)  # compiles the kernels, if they are not yet
        pairs = [(first_picture(chromium, OURS), first_picture(chromium, THEIRS, **bare)) for _ in range(5)]
        for what, (ours, theirs) in (
            ("From the command to the first picture", map(statistics.median, zip(*pairs, strict=True))),
            (
                "From a slider to the picture, on April",
                (slider(chromium, OURS), slider(chromium, THEIRS, **bare)),
            ),
        ):
            print(f"{what}: {ours:.2f} s, {ours / theirs:.2f} times the bare page's {theirs:.2f} s")
