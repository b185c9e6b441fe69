"""The Trade-offs page without a browser: its views, pins, tuner and exports."""

import csv
import html
import io
import json
import os
import subprocess
import sys

import plotly.graph_objects as go
import pytest
from streamlit.testing.v1 import AppTest

import dpviz
from dpviz.figures.view import results_csv
from dpviz.home import HOME
from dpviz.privacy import ledger
from dpviz.problem.private_map import map_of
from dpviz.reading import Upload
from dpviz.scenario import examples
from dpviz.scenario.record import Scenario
from dpviz.scenario.settings import changed
from dpviz.ui.visitor import state

VIEWS = ("curves", "steps", "losses", "maps")
SMALL = {"spacing": 1500, "snap": 400, "reach": 2500, "rank": 3}
HOSTILE = "=1+1 </script><img src=x onerror=alert(1)> ''' \"\"\" **x** {0} \\"


@pytest.fixture(autouse=True)
def downloads(monkeypatch, tmp_path):
    """What each download button of the last run would give."""
    offered = {}
    monkeypatch.setattr(
        "streamlit.download_button", lambda _, make, name, **more: offered.update({name: make})
    )
    monkeypatch.setenv("DPVIZ_SERVER_FILES", "on")
    monkeypatch.setenv("DPVIZ_LEDGER", str(tmp_path / "budget.ledger"))
    return offered


def opened(files=(), kept=None, **settings):
    app = AppTest.from_file(HOME / "app.py", default_timeout=120)
    visit = state.Visit(scenario=changed(examples.preset(), **SMALL | settings), files=files)
    visit.kept = {"runs": 10, "tuned": ["subsampled-greedy"], **(kept or {})}
    visit.show(state.OWN if files else state.SIMULATED)
    app.session_state["visit"] = visit
    return finished(app.switch_page("pages/tradeoffs.py"))


def finished(element):
    """Run the page, and again once its work is done."""
    app = element.run()
    if work := app.session_state["jobs"].get("tradeoffs") if "jobs" in app.session_state else None:
        assert work[1].wait(100)
        app.run()
    assert not app.exception
    return app


def showing(app, view):
    app.session_state["visit"].kept["view"] = view
    return finished(app)


def click(app, label):
    return finished(next(button for button in app.button if label in button.label).click())


def words(app):
    elements = *app.markdown, *app.caption, *app.warning, *app.info, *app.error
    return " ".join(element.value for element in elements).replace("\\", "")


def visit(app):
    return app.session_state["visit"]


def own_pickups(name="mine.csv.gz"):
    return (Upload(name, examples.SIMULATED.read_bytes()),)


def test_the_script_gives_the_page_s_numbers_and_every_export_keeps_text_as_text(downloads, tmp_path):
    table = io.StringIO()
    rows = [(40.71 + i / 100, -74.005 + i / 200, HOSTILE, f"{HOSTILE}{i // 4}") for i in range(8)]
    csv.writer(table).writerows([("lat", "lon", "name", "it's"), *rows])
    sites = Upload("sites.csv", table.getvalue().encode())
    name = "it's {0} <b>.csv.gz"
    app = opened(own_pickups(name), {"division": "it's"}, sites=sites, spacing=None, epsilon=0.003, seed=5)
    shown = {}
    for view in VIEWS:
        view = showing(app, view).session_state["on show"]
        shown |= {table: downloads[f"tradeoffs-{table}.csv"]() for table in view.tables}
        for figure in view.figures.values():
            go.Figure(json.loads(figure.to_json()))  # Plotly's own checks, which the page skips
    summary = click(showing(app, "tuner"), "Find the settings").session_state["on show"].sentence

    report = downloads["tradeoffs.html"]()
    assert "Computed from private data" in report
    assert html.escape(HOSTILE) in report
    assert "<img src=x" not in report
    assert "'=1+1" in shown["sites"]

    (tmp_path / "tradeoffs.py").write_text(script := downloads["tradeoffs.py"](), "utf-8")
    (tmp_path / name.replace("<b>", "")).write_bytes(examples.SIMULATED.read_bytes())
    assert "from dpviz" not in script
    assert "._" not in script
    command = [sys.executable, "tradeoffs.py", name.replace("<b>", "")]
    environment = os.environ | {"PYTHONPATH": str(HOME), "PYTHONUTF8": "1"}
    ran = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8")
    assert ran.returncode == 0, ran.stderr
    assert summary.replace("\x1f", "") in ran.stdout
    assert shown.keys() == {"curves", "steps", "losses", "sites", "districts"}
    for table, content in shown.items():
        theirs = list(csv.reader(io.StringIO((tmp_path / f"tradeoffs-{table}.csv").read_text("utf-8"))))
        assert theirs == [row[:-1] for row in csv.reader(io.StringIO(content))], table
        assert "<img src=x" not in (tmp_path / f"tradeoffs-{table}.html").read_text("utf-8")


def test_a_table_is_marked_as_exploration_on_every_row():
    rows = list(csv.DictReader(io.StringIO(results_csv([{"mean": -0.5}, {"mean": 1, "bound": 2}]))))
    assert [(row["mean"], row["bound"]) for row in rows] == [("-0.5", ""), ("1", "2")]
    assert all("EXPLORATION" in row["status"] for row in rows)


def test_it_says_which_algorithms_a_parameter_cannot_affect():
    assert "δ has **no effect** on noisy map or subsampled greedy" in words(opened(kept={"over": "delta"}))


def test_a_pin_shares_the_axes_only_while_utility_means_the_same(downloads):
    app = click(opened(own_pickups()), "Pin")
    visit(app).scenario = changed(visit(app).scenario, eta=1)
    (figure,) = finished(app).session_state["on show"].figures.values()
    assert [t["name"] for t in figure.data if "Pinned:" in t.get("name", "")] == [
        "Pinned: Private continuous greedy"
    ]
    assert "Pinned on mine.csv.gz (20,000 pickups): η = 1/3 (now η = 1)." in words(app)

    visit(app).show(state.SIMULATED)
    visit(app).scenario = changed(visit(app).scenario, **SMALL | {"reach": 1000})
    assert len(finished(app).session_state["on show"].figures) == 2
    assert "compare shapes and not heights" in words(app)
    assert "Computed from private data" in downloads["tradeoffs.html"]()  # it holds the pin
    click(app, "Unpin")
    assert "Computed from simulated data" in downloads["tradeoffs.html"]()


@pytest.mark.parametrize("view", VIEWS)
def test_every_view_takes_harmful_sites_under_group_limits(view):
    app = opened(kept={"view": view}, objective="doorstep", alpha=1, group_by="band", per_group=1)
    assert not app.error
    assert app.session_state["on show"].sentence


def test_one_click_applies_the_settings_and_private_tuning_is_never_forgotten():
    app = click(opened(kept={"view": "tuner"}), "Find the settings")
    (found,) = app.session_state["on show"].tables["tuning"]
    assert "no proven bound" in words(app)
    scenario = visit(click(app, "Use these settings")).scenario
    assert (scenario.method.algorithm, scenario.method.epsilon) == ("subsampled-greedy", found["epsilon"])
    assert scenario.tuned_on == "private"

    visit(app).kept["tune on"] = "simulated"
    click(click(finished(app), "Find the settings"), "Use these settings")
    assert visit(app).scenario.method != scenario.method
    assert visit(app).scenario.tuned_on == "private"
    assert "stays marked as tuned on private data" in words(app)


@pytest.mark.parametrize("source", ["simulated", "public"])
def test_tuning_on_a_stand_in_never_opens_the_pickups(source, downloads, tmp_path):
    app = opened((tmp_path / "absent.csv",), {"view": "tuner", "tune on": source})
    click(app, "as the region")
    app.session_state["public file"] = own_pickups("open-data.csv.gz")[0], {}
    click(click(finished(app), "Find the settings"), "Use these settings")
    assert not app.error
    assert "for 10,000 people" in words(app)
    assert visit(app).scenario.tuned_on == "public"
    assert "from no private data" in downloads["tradeoffs.html"]()


def test_a_map_needs_a_confirmation_is_charged_once_and_then_stands_alone(tmp_path):
    ledger.create(path := tmp_path / "budget.ledger", 1, 0)
    (pickups := tmp_path / "mine.csv.gz").write_bytes(examples.SIMULATED.read_bytes())
    app = click(opened((pickups,), {"view": "tuner", "tune on": "map"}), "as the region")
    assert next(button for button in app.button if "Spend" in button.label).disabled
    assert not ledger.read(path).charges

    click(finished(app.checkbox[0].check()), "Spend")
    assert not app.checkbox[0].value
    pickups.write_bytes(b"no longer readable")
    click(click(app, "Find the settings"), "Use these settings")
    assert visit(app).scenario.tuned_on == "map"
    assert ledger.read(path).spent.numbers == (0.1, 0)


def test_the_tuner_sells_no_map_of_a_file_that_a_release_would_misread(tmp_path):
    ledger.create(tmp_path / "budget.ledger", 1, 0)
    file = Upload("mine.csv", b'id,geom\n1,"35.661, 139.701"\n2,"35.672, 139.713"\n')
    app = opened((file,), {"view": "tuner", "tune on": "map"})
    visit(app).scenario = changed(Scenario(), box=(35.6, 139.6, 35.7, 139.8), **SMALL)
    finished(finished(app).checkbox[0].check())
    assert "would use 0 rows where exploring uses 2" in words(app)
    assert next(button for button in app.button if "Spend" in button.label).disabled
    finished(click(app, "State them").checkbox[0].check())
    assert not next(button for button in app.button if "Spend" in button.label).disabled


@pytest.mark.parametrize("practice", [False, True])
def test_nothing_from_the_pickups_shows_under_a_map_s_label(downloads, tmp_path, practice):
    ledger.create(path := tmp_path / "maps.ledger", 1, 0, practice=practice)
    record = dpviz.release_map(examples.SIMULATED, ledger=path, box=(40.7, -74.02, 40.8, -73.93), epsilon=0.1)
    app = click(opened(own_pickups(), epsilon=0.0123), "Pin")
    visit(app).open_map(map_of(record, "city.json"))
    visit(app).scenario = changed(visit(app).scenario, **SMALL)
    shown = words(finished(app))
    exports = [
        downloads[name]()
        for name in ("tradeoffs.html", "tradeoffs-curves.csv", "tradeoffs.py", "scenario.toml")
    ]
    for one in (shown, *exports):
        assert [
            trace for trace in ("mine.csv", "Pinned", "ε = 0.0123", "20,000", "Manhattan") if trace in one
        ] == []
    assert "stand-in" in shown
    assert [("safe to share" in one, "PRACTICE" in one) for one in (shown, *exports[:2])] == [
        (not practice, practice)
    ] * 3
    visit(app).show(state.OWN)
    assert "Pinned on mine.csv.gz" in words(finished(app)) and "safe to share" not in words(app)
