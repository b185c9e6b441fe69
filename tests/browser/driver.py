"""Start the dashboard, and work it in Chromium as a person would."""

import contextlib
import io
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
from PIL import Image, ImageColor
from playwright.sync_api import expect

from dpviz.figures.density import latitude, mercator

ROOT = Path(__file__).parents[2]
LAPTOP, PROJECTOR, TABLET, PHONE = (1440, 900), (1280, 720), (820, 1180), (390, 844)
PATIENCE = 60_000  # milliseconds
CHROMIUM_FLAGS = [
    "--disable-gpu",
    "--disable-background-networking",
    "--disable-component-update",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextlib.contextmanager
def serving(*flags, command=(sys.executable, "-m", "dpviz"), **environment):
    """Run the dashboard in an empty folder, with an empty cache, and yield its address."""
    port = free_port()
    with tempfile.TemporaryDirectory() as folder:
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("DPVIZ_")}
        # No download may leave this machine, so by default each goes to a closed port.
        offline = {
            "DPVIZ_CACHE": folder,
            "DPVIZ_CURVE_RUNS": "10",
            "DPVIZ_LEDGER": f"{folder}/test.ledger",
            **{
                f"DPVIZ_{name}_URL": f"http://127.0.0.1:{free_port()}"
                for name in ("APRIL", "NOMINATIM", "OVERPASS")
            },
        }
        env = inherited | offline | {name: str(value) for name, value in environment.items()}
        server = subprocess.Popen(
            [*command, "--no-browser", "--port", str(port), *flags], cwd=folder, env=env
        )
        try:
            url = f"http://127.0.0.1:{port}"
            for _ in range(2400):
                with contextlib.suppress(OSError), urllib.request.urlopen(f"{url}/_stcore/health", timeout=5):
                    break
                assert server.poll() is None, "The dashboard stopped."
                time.sleep(0.05)
            yield url
        finally:
            server.kill()
            server.wait()


def launch(playwright):
    """The system's Chromium, or else Playwright's own."""
    found = filter(None, map(shutil.which, ("chromium-headless-shell", "chromium", "chromium-browser")))
    path = os.environ.get("CHROMIUM") or next(found, None)
    return playwright.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS)


class Tab:
    """One visitor's browser, with every outside request blocked and noted."""

    def __init__(self, browser, url, size=PROJECTOR, dark=False):
        self.url, self.outside, self.errors = url, [], []
        viewport = {"width": size[0], "height": size[1]}
        self.context = browser.new_context(viewport=viewport, color_scheme="dark" if dark else "light")
        self.context.route(lambda address: urlsplit(address).hostname not in ("127.0.0.1", None), self._block)
        self.page = self.context.new_page()
        self.page.set_default_timeout(PATIENCE)
        expect.set_options(timeout=PATIENCE)
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))

    def _block(self, route):
        self.outside.append(route.request.url)
        route.abort()

    def open(self, path=""):
        self.page.goto(f"{self.url}/{path}")
        return self.settle()

    def go(self, title):
        self.page.locator(".st-key-navigation").get_by_role("link", name=title).click()
        expect(self.page.locator(".st-key-current-page")).to_contain_text(title)
        return self.settle()

    def settle(self):
        """Wait until the page has run and its charts are drawn, and check that it shows no traceback."""
        self.page.wait_for_function(
            """() => {
                const quiet = document.querySelector('.st-key-navigation')
                    && document.querySelector('[data-test-script-state="notRunning"]')
                    && !document.querySelector('[data-testid="stSkeleton"], .st-key-working')
                    && [...document.querySelectorAll('.dpviz-plot')].every(
                        plot => !plot.clientWidth || (plot.dataset.draws && !plot.view.busy));
                window.quietPolls = quiet ? (window.quietPolls ?? 0) + 1 : 0;
                return window.quietPolls > 4 && !(window.quietPolls = 0);
            }""",
            polling=50,
        )
        assert self.page.get_by_test_id("stException").all_inner_texts() == []
        return self

    def sees(self, text):
        expect(self.page.get_by_text(text).filter(visible=True).first).to_be_visible()
        return self

    def click(self, name, role="button"):
        self.page.get_by_role(role, name=name).filter(visible=True).first.click()
        return self.settle()

    def press(self, label):
        """Click on a label: a radio option, a toggle, a tab or an expander."""
        self.page.get_by_text(label, exact=True).filter(visible=True).first.click()
        return self.settle()

    def widget(self, kind, label):
        named = self.page.get_by_test_id("stWidgetLabel").filter(has_text=label)
        return self.page.get_by_test_id(kind).filter(has=named).filter(visible=True).first

    def select(self, label, option):
        box = self.widget("stSelectbox", label).get_by_role("combobox")
        box.click()
        box.fill(option)
        self.page.get_by_role("option", name=option, exact=True).click()
        return self.settle()

    def choose(self, label, option):
        """Add an option to a list of several."""
        box = self.widget("stMultiSelect", label).get_by_role("combobox")
        box.click()
        box.fill(option)
        self.page.get_by_role("option", name=option, exact=True).click()
        self.page.keyboard.press("Escape")
        return self.settle()

    def unchoose(self, label):
        """Take the last option out of a list of several."""
        self.widget("stMultiSelect", label).get_by_role("button", name="Remove").last.click()
        self.page.keyboard.press("Escape")
        return self.settle()

    def edit_cell(self, table, across, row, value):
        """Type into a table's cell, which is the share `across` of the way along `row`."""
        box = self.page.locator(f".st-key-{table}-table canvas").first.bounding_box()
        self.page.mouse.dblclick(box["x"] + across * box["width"], box["y"] + 52 + 35 * row, delay=60)
        field = self.page.locator("#portal input")
        field.fill(str(value))
        field.press("Enter")
        self.page.wait_for_timeout(400)  # the table gathers edits before it sends them
        return self.settle()

    def type(self, label, value):
        field = (
            self.page.get_by_label(label, exact=True)
            .and_(self.page.locator("input"))
            .filter(visible=True)
            .first
        )
        field.fill(str(value))
        field.press("Enter")
        return self.settle()

    def slide(self, label, steps):
        """Move a slider by some steps with the arrow keys, and wait for the page to follow."""
        thumb = self.widget("stSlider", label).get_by_role("slider")
        runs = self.page.evaluate(
            "() => [...document.querySelectorAll('.dpviz-plot')].map(p => p.dataset.draws).join()"
        )
        for _ in range(abs(steps)):
            thumb.press("ArrowRight" if steps > 0 else "ArrowLeft")
        self.page.wait_for_function(
            "runs => [...document.querySelectorAll('.dpviz-plot')].map(p => p.dataset.draws).join() !== runs",
            arg=runs,
        )
        return self.settle()

    def upload(self, label, *files):
        """Each file is a path, or a pair of a name and its bytes."""
        zone = (
            self.page.get_by_test_id("stFileUploader")
            .filter(has_text=label)
            .first.locator("input[type=file]")
        )
        handle = zone.element_handle()
        handle.set_input_files(
            [
                {"name": f[0], "mimeType": "text/plain", "buffer": f[1]} if isinstance(f, tuple) else f
                for f in files
            ]
        )
        self.page.wait_for_function("input => !input.isConnected", arg=handle)  # the zone empties on arrival
        return self.settle()

    def download(self, name):
        with self.page.expect_download() as download:
            self.page.get_by_role("button", name=name).filter(visible=True).first.click()
        return Path(download.value.path()).read_bytes()

    def chart(self, key):
        return self.page.locator(f".st-key-{key} .dpviz-plot")

    def traces(self, key):
        """The traces that a chart has drawn, by name."""
        drawn = self.chart(key).evaluate("plot => JSON.parse(JSON.stringify(plot.data))")
        for trace in drawn if self.chart(key).evaluate("plot => !!plot.layout.meta") else ():
            if None not in trace["x"]:
                trace["lat"], trace["lon"] = latitude(np.array(trace["y"])).round(6).tolist(), trace["x"]
        return {trace["name"]: trace for trace in reversed(drawn) if trace.get("name")}

    def position(self, key, lat, lon):
        """Where on the screen a map shows a place."""
        return self.chart(key).evaluate(
            """(plot, [x, y]) => {
                const { xaxis, yaxis } = plot._fullLayout, corner = plot.getBoundingClientRect();
                return [corner.x + xaxis._offset + xaxis.l2p(x), corner.y + yaxis._offset + yaxis.l2p(y)];
            }""",
            [lon, float(mercator(lat))],
        )

    def point_at(self, key, lat, lon, tooltip):
        """Plotly follows the mouse with a delay, and a click goes to the point whose tooltip is showing."""
        self.page.mouse.move(*self.position(key, lat, lon), steps=3)
        expect(self.page.locator(".hovertext")).to_contain_text(tooltip)
        return self

    def sites_showing(self, key, name):
        """How many of a trace's markers really have their colour on the screen."""
        trace = self.settle().traces(key)[name]
        screen = Image.open(io.BytesIO(self.page.screenshot())).convert("RGB")
        places = [self.position(key, *place) for place in zip(trace["lat"], trace["lon"], strict=True)]
        visible = [(int(x), int(y)) for x, y in places if 0 <= x < screen.width and 0 <= y < screen.height]
        return sum(screen.getpixel(place) == ImageColor.getrgb(trace["marker"]["color"]) for place in visible)

    @property
    def headline(self):
        return self.page.locator(".st-key-headline").inner_text()

    def screenshot(self, path):
        self.page.screenshot(path=path)
        return self
