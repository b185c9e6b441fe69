"""Links to the dashboard, and the variables that a host sets."""

import tomllib
from unittest import mock
from urllib.parse import parse_qsl

import pytest
from streamlit.testing.v1 import AppTest

from dpviz.home import HOME
from tests.released import uses

OLD = uses.stored("links")
# Streamlit serves pages/NAME.py at /NAME.
TITLES = {
    "": "Explore",
    "data": "Data",
    "sites": "Sites",
    "learn": "Learn",
    "release": "Release",
    "tradeoffs": "Trade-offs",
    "paper": "Paper",
}


@pytest.fixture(autouse=True)
def urlopen():
    with mock.patch("urllib.request.urlopen", side_effect=OSError("offline")) as offline:
        yield offline


def opened(page="", query=""):
    app = AppTest.from_file(HOME / "app.py", default_timeout=60)
    app.query_params.update(parse_qsl(query))
    if page:
        app.switch_page(f"pages/{page}.py")
    assert not app.run().exception
    return app


def values(elements):
    return [element.value for element in elements]


@pytest.mark.parametrize("query", OLD["scenarios"], ids=range(len(OLD["scenarios"])))
def test_a_link_sets_the_scenario_that_the_page_offers_to_save(query):
    with mock.patch("streamlit.download_button") as button:
        assert not opened("data", query).error
    (call,) = [call for call in button.call_args_list if "scenario" in call.args[0].lower()]
    content = call.args[1]() if callable(call.args[1]) else call.args[1]
    saved = tomllib.loads(content)
    saved["when"] = {key: str(value) if "_day" in key else value for key, value in saved["when"].items()}
    uses.assert_holds(OLD["scenarios"][query], saved)


def test_a_link_sets_the_controls_of_the_first_page():
    app = opened(query="algorithm=dpg&epsilon=0.37&rank=7&spacing=1500")
    assert "dpg" in values(app.selectbox)
    assert {0.37, 7} <= set(values(app.number_input))


@pytest.mark.parametrize("data", ["simulated", "april"])
def test_a_link_chooses_the_pickups(data):
    assert data in values(opened("data", f"data={data}").selectbox)


@pytest.mark.parametrize("lesson", OLD["lessons"])
def test_a_link_opens_its_lesson(lesson):
    app = opened("learn", f"lesson={lesson}")
    assert not app.error
    assert lesson in values(app.get("button_group"))


@pytest.mark.parametrize("switch", ["on", "off"])
def test_variables_name_the_ledger_and_allow_the_server_s_files(switch, monkeypatch, folder):
    monkeypatch.setenv("DPVIZ_SERVER_FILES", switch)
    assert (str(folder / "default.ledger") in values(opened("release").text_input)) == (switch == "on")


def test_variables_choose_the_street_map(monkeypatch):
    monkeypatch.setenv("DPVIZ_TILES", "/own-tiles/{z}/{x}/{y}.png")
    monkeypatch.setenv("DPVIZ_TILES_CREDIT", "Own credit")
    assert all(word in sent(opened("data")) for word in ("own-tiles", "Own credit"))
    monkeypatch.setenv("DPVIZ_TILES", "off")
    assert "{z}" not in sent(opened("data"))


def sent(app):
    return "".join(str(getattr(element, "proto", "")) for element in app.main)


def test_variables_name_the_april_file_s_mirror_and_cache(monkeypatch, folder, urlopen):
    monkeypatch.setenv("DPVIZ_SERVER_FILES", "on")
    monkeypatch.setenv("DPVIZ_APRIL_URL", mirror := (folder / "mirror.csv").as_uri())
    app = opened("data", "data=april")
    next(button for button in app.button if "Download" in button.label).click().run()
    assert urlopen.call_args.args[0] == mirror
    assert str(folder / "cache").replace("\\", "") in "".join(values(app.error)).replace("\\", "")


@pytest.mark.parametrize("page", TITLES)
def test_an_address_opens_its_page(page):
    with mock.patch("streamlit.set_page_config") as configured:
        assert not opened(page, "spacing=2500&snap=400&rank=2").error
    assert TITLES[page] in str(configured.call_args)
