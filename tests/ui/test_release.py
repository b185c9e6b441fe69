"""The Release page without a browser."""

from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from dpviz.home import HOME
from dpviz.privacy import ledger
from dpviz.reading import Upload
from dpviz.scenario import examples
from dpviz.scenario.settings import changed
from dpviz.ui.visitor import state
from tests.ui.apptest import ran, words


@pytest.fixture(autouse=True)
def budget(monkeypatch, tmp_path):
    ledger.create(path := tmp_path / "hosts.ledger", 1, 1e-5)
    monkeypatch.setenv("DPVIZ_LEDGER", str(path))
    monkeypatch.setenv("DPVIZ_SERVER_FILES", "on")
    return path


def opened(content=b"lat,lon\n40.75,-73.98\n", scenario=None):
    app = AppTest.from_file(HOME / "app.py", default_timeout=120)
    files = (Upload("mine.csv", content),)
    app.session_state["visit"] = state.Visit(
        data=state.OWN, files=files, scenario=scenario or examples.preset()
    )
    return ran(app.switch_page("pages/release.py"))


def button(app, label):
    return next(button for button in app.button if label in button.label)


def confirmed(app):
    ran(app.checkbox[0].check())
    return ran(button(app, "and release").click())


def records(path):
    return [ledger.result(path, charge.id) for charge in ledger.read(path).charges]


def test_only_a_confirmation_releases_and_only_once(budget):
    app = opened()
    assert "each row**, not each person" in words(app.markdown) and button(app, "and release").disabled
    assert records(budget) == []
    ran(confirmed(app))
    (record,) = records(budget)
    assert record["statement"] in words(app.markdown) and not app.checkbox
    ran(button(app, "Review another").click())
    assert record["id"] in words(app.warning) and not app.checkbox[0].value
    confirmed(app)
    assert len(records(budget)) == 2


@pytest.mark.parametrize(
    "change",
    [
        lambda visit: setattr(visit, "scenario", changed(visit.scenario, epsilon=0.7)),
        lambda visit: setattr(visit, "scenario", changed(visit.scenario, forbidden=[3])),
        lambda visit: setattr(visit, "files", (Upload("mine.csv", b"lat,lon\n40.76,-73.98\n"),)),
    ],
)
def test_a_confirmation_of_what_has_since_changed_runs_nothing(budget, change):
    app = opened()
    ran(app.radio[0].set_value("public"))
    click = button(ran(app.checkbox[0].check()), "and release").click()
    change(app.session_state["visit"])
    ran(click)
    assert records(budget) == []
    assert (app.checkbox[0].value, app.radio[0].value) == (False, "private")


def test_settings_count_as_tuned_on_the_private_data_until_the_publisher_says_otherwise(budget):
    app = confirmed(opened(scenario=changed(examples.preset(), tuned_on="public")))
    ran(ran(button(app, "Review another").click()).radio[0].set_value("public"))
    confirmed(app)
    assert [record["tuned_on"] for record in records(budget)] == ["private", "public"]


def test_what_one_row_led_exploring_to_infer_is_never_released_until_it_is_stated():
    app = opened(b"lat,lon,note\nlongitude,latitude,x" + b"\n40.75,-73.98,a" * 20)
    assert "header row = 2" in words(app.warning) and not app.checkbox
    assert "header row = 2" in words(ran(button(app, "State them").click()).markdown) and app.checkbox


def test_an_inference_that_changes_no_pickup_is_neither_asked_about_nor_published(budget):
    confirmed(opened(b"lat,lon,note\n40.75,-73.98,caf\xe9" + b"\n40.75,-73.98,a" * 20))
    assert records(budget)[0]["scenario"]["reading"]["encoding"] == "utf-8"


def test_the_examples_outline_is_only_a_suggestion_for_an_upload_until_it_is_chosen(budget):
    visit = state.Visit(files=(Upload("mine.csv", b"lat,lon\n40.75,-73.98\n"),), new_files=True)
    visit.show(state.OWN)
    app = opened(scenario=visit.scenario)
    assert "suggested from the pickups" in words(app.markdown) and not app.checkbox
    confirmed(ran(button(app, "as the region").click()))
    assert records(budget)[0]["scenario"]["region"]["outline"] == examples.preset().region.outline


def test_the_review_shows_the_candidates_and_warns_when_they_are_the_pickups():
    rows = b"name,lat,lon\nAnn,40.75,-73.98\nBob,40.76,-73.97\n"
    app = opened(rows, changed(examples.preset(), sites=Upload("copy.csv", rows), rank=1))
    assert "Ann at 40.75000, -73.98000" in words(app.markdown)
    assert "2 of the 2 candidates stand exactly on a pickup" in words(app.warning)


@pytest.mark.parametrize("rows", [b"", b"51.5,-0.1\n"])
def test_a_file_with_no_pickup_in_the_region_still_releases(budget, rows):
    assert not confirmed(opened(b"lat,lon\n" + rows)).error
    assert len(records(budget)[0]["sites"]) == 10


@pytest.mark.parametrize(
    ("scenario", "message"),
    [
        (changed(examples.preset(), epsilon=2), "overdraw"),
        (changed(examples.preset(), algorithm="greedy"), "not a private one"),
        (replace(examples.preset(), region=replace(examples.preset().region, derived=True)), "public region"),
    ],
)
def test_a_refusal_offers_no_confirmation(scenario, message):
    app = opened(scenario=scenario)
    assert message in words([*app.error, *app.markdown]) and not app.checkbox


def test_a_run_that_died_is_shown_as_such_and_not_run_again(budget, monkeypatch):
    monkeypatch.setattr("dpviz.releases.record.solve_problem", lambda *_: 1 / 0)
    app = opened()
    assert button(ran(app.checkbox[0].check()), "and release").click().run().exception
    assert "**died**" in words(ran(app).markdown) and not app.checkbox
    assert list(app.dataframe[0].value["Result"]) == ["None: the run died"]


def test_a_first_ledger_is_started_on_the_page(monkeypatch, tmp_path):
    monkeypatch.setenv("DPVIZ_LEDGER", str(path := tmp_path / "new" / "budget.ledger"))
    app = opened()
    assert not path.parent.exists()
    app.number_input[0].set_value(3)
    ran(button(app, "Start the ledger").click())
    assert ledger.read(path).budget.numbers == (3, 1e-5) and app.checkbox


def test_each_visitor_of_a_class_gets_only_a_practice_ledger_of_their_own(budget, monkeypatch):
    monkeypatch.setenv("DPVIZ_SERVER_FILES", "off")
    first, second = confirmed(opened()), opened()
    assert "This is a practice release" in words(first.markdown)
    assert (len(first.dataframe), len(second.dataframe), records(budget)) == (1, 0, [])
    assert not first.text_input and budget.name not in words([*first.markdown, *first.caption])
    assert not ran(button(first, "Start afresh").click()).dataframe


def test_one_click_takes_the_recommended_algorithm_which_says_if_it_saw_nobody(budget):
    app = ran(
        button(opened(b"lat,lon\n", changed(examples.preset(), epsilon=1)), "Use the noisy map").click()
    )
    assert "We recommend" not in words(app.markdown)
    confirmed(app)
    (record,) = records(budget)
    assert (record["algorithm"], record["delta"]) == ("noisy-map", 0)
    assert ("may have seen nobody" in words(app.warning)) == (record["estimate"]["people"] < 6)
