"""The pages without a browser: settings, mistakes and what survives them."""

import pytest
import streamlit
from streamlit.testing.v1 import AppTest

import dpviz
from dpviz.home import HOME
from dpviz.jobs.cache import Cache
from dpviz.problem import exploring
from dpviz.problem.private_map import map_of
from dpviz.reading import Upload
from dpviz.scenario.settings import changed
from dpviz.ui.visitor import state
from tests.ui.apptest import ran, words


@pytest.fixture(autouse=True)
def few_runs(monkeypatch, tmp_path):
    monkeypatch.setattr("dpviz.analysis.overview.RUNS", 2)
    monkeypatch.setenv("DPVIZ_CACHE", str(tmp_path))
    monkeypatch.delenv("DPVIZ_DATA", raising=False)


def opened(page=None, content=None, **query):
    app = AppTest.from_file(HOME / "app.py", default_timeout=120)
    app.query_params.update(query)
    if content is not None:
        app.session_state["visit"] = visit = state.Visit(files=(Upload("mine.csv", content),), new_files=True)
        visit.show(state.OWN)
    return ran(app.switch_page(f"pages/{page}.py") if page else app)


def scenario(app):
    return app.session_state["visit"].scenario


@pytest.mark.parametrize(
    ("label", "value", "cause"),
    [("Exact ε", 0, "epsilon"), ("Exact δ", 1, "delta"), ("Exact η", 2, "eta"), ("Sites in all", 0, "rank")],
)
def test_a_bad_value_is_explained_and_changes_nothing(label, value, cause):
    app = opened(epsilon="0.05")
    before = scenario(app)
    ran(app.number_input(key=label).set_value(value))
    assert cause in words(app.error)
    assert scenario(app) == before
    assert "ε = 0.05" in words(app.markdown)


def test_a_rank_above_the_number_of_sites_can_be_put_right_on_the_same_page():
    app = ran(opened().number_input(key="Sites in all").set_value(900))
    assert "only 202 candidate sites" in words(app.error)
    assert not ran(app.number_input(key="Sites in all").set_value(3)).error


def test_a_loose_delta_is_warned_of_only_where_it_is_used():
    app = opened(delta="0.001")
    assert "not well below 1/m" in words(app.warning)
    ran(app.selectbox(key="Algorithm").select("subsampled-greedy"))
    assert not app.warning
    assert "no effect" in app.select_slider(key="delta").label


def test_a_non_monotone_objective_offers_only_the_algorithms_that_cover_it():
    app = opened(objective="doorstep")
    assert scenario(app).method.algorithm == "pmcg"
    few = ["Noisy map", "Private measured greedy"]
    assert app.selectbox(key="Algorithm").options == [*few, "List the others too…"]
    ran(app.selectbox(key="Algorithm").select_index(2))
    assert app.selectbox(key="Algorithm").options == [*few, "Noisy histogram", "Private shortlist greedy"]
    assert scenario(app).method.algorithm == app.selectbox(key="Algorithm").value == "pmcg"


def test_a_huge_epsilon_and_identical_pickups_work():
    app = opened(content=b"lat,lon\n" + b"48.85,2.35\n" * 30)
    ran(app.number_input(key="Exact ε").set_value(1e300))
    assert not app.error
    assert scenario(app).region.derived


@pytest.mark.parametrize("page", [None, "data", "sites"])
@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"", "mine.csv"), (b"name,fare\ncab,1.50\n", "Which column"), (b"lat,lon\n0,0\n", "zero")],
)
def test_a_bad_file_is_explained_on_every_page_and_stays_uploaded(page, content, cause):
    app = opened(page, content)
    assert cause in words([*app.error, *app.warning])
    assert app.session_state["visit"].files[0].data == content


def test_the_data_page_asks_about_an_ambiguous_file_until_it_can_read_it():
    app = opened("data", b"7,116.35,39.95\n8,116.36,39.96\n")
    for option, position in (("lat", 2), ("lon", 1)):
        ran(app.selectbox(key=f"pickups answer {option}").select_index(position))
    assert "latitude 39.9550, longitude 116.3550" in words(app.caption)


def test_swapped_coordinates_are_noticed_and_put_right_in_one_click():
    app = opened("data", b"lat,lon\n-73.98,40.75\n-73.99,40.74\n")
    assert "Swapping latitude and longitude" in words(app.warning)
    ran(next(button for button in app.button if button.label == "Swap them").click())
    assert not app.warning
    assert "latitude 40.7450" in words(app.caption)


def test_the_april_file_is_offered_when_it_is_missing_and_a_bad_link_is_explained():
    assert "not on this machine yet" in words(opened(data="april").error)
    app = opened(epsilon="-3")
    assert "The link has a mistake" in words(app.error)
    assert "ε = 0.2" in words(app.markdown)


@pytest.mark.parametrize(("address", "offered"), [("127.0.0.1", True), ("0.0.0.0", False), (None, False)])
def test_the_servers_files_are_offered_on_loopback_alone(address, offered, monkeypatch):
    real = streamlit.get_option
    monkeypatch.setattr(
        streamlit, "get_option", lambda key: address if key == "server.address" else real(key)
    )
    assert any(box.key == "path" for box in opened("data").text_input) == offered


def test_a_late_echo_of_a_widgets_old_value_does_not_undo_a_change(monkeypatch):
    monkeypatch.setattr("dpviz.ui.shell.widgets._ECHO_SECONDS", 1e9)
    app = ran(opened().select_slider(key="eta").set_value(0.5))
    ran(app.number_input(key="Exact η").set_value(1 / 3))  # as from a browser that has not heard yet
    assert scenario(app).method.eta == app.number_input(key="Exact η").value == 0.5
    assert scenario(ran(app.number_input(key="Exact η").set_value(0.25))).method.eta == 0.25


def test_an_upload_larger_than_the_cache_of_results_is_still_placed_only_once(monkeypatch):
    content, merges, merge = b"lat,lon\n" + b"48.85,2.35\n" * 50_000, [], exploring.merge_pickups
    monkeypatch.setattr("dpviz.jobs.cache.PROBLEMS", Cache(len(content) // 2))
    monkeypatch.setattr(exploring, "merge_pickups", lambda *a, **k: merges.append(1) or merge(*a, **k))
    ran(ran(opened(content=content).select_slider(key="eta").set_value(0.5)))
    assert len(merges) == 1


def test_the_data_page_says_when_a_release_would_read_otherwise_and_mends_it():
    app = opened("data", b'id,geom\n1,"35.661, 139.701"\n2,"35.672, 139.713"\n')
    assert "would use 0 rows where exploring uses 2" in words(app.warning)
    ran(next(button for button in app.button if "State them" in button.label).click())
    assert scenario(app).reading.order == "lat-lon" and not app.warning


@pytest.mark.parametrize("by_path", [False, True])
def test_the_pickups_are_refused_as_the_sites_on_their_private_map(tmp_path, by_path):
    (file := tmp_path / "p.csv").write_text("name,lat,lon\nAl,40.71,-74\nBo,40.74,-74\n")
    dpviz.create_ledger(ledger := tmp_path / "l", epsilon=1, delta=0)
    with pytest.warns(UserWarning, match="may have seen nobody"):
        bought = dpviz.release_map(file, ledger=ledger, box=(40.7, -74.01, 40.75, -73.99), epsilon=1e-13)
    visit = state.Visit(data=state.OWN, files=(file if by_path else Upload("p.csv", file.read_bytes()),))
    visit.open_map(map_of(bought))
    app = AppTest.from_file(HOME / "app.py", default_timeout=120)
    app.session_state["visit"] = visit
    (zone,) = (u for u in ran(app.switch_page("pages/sites.py")).file_uploader if u.label == "File of sites")
    ran(zone.set_value(("stops.csv", file.read_bytes(), "text/csv")))
    assert "its sites from the pickups" in words(app.error) and scenario(app).sites.table is None


def test_sites_on_a_map_that_later_prove_to_be_the_pickups_lose_its_label(tmp_path):
    file = Upload("p.csv", b"name,lat,lon\nAl,40.71,-74\nBo,40.74,-74\n")
    dpviz.create_ledger(ledger := tmp_path / "l", epsilon=9, delta=0)
    bought = dpviz.release_map(file, ledger=ledger, box=(40.7, -74.01, 40.75, -73.99), epsilon=9)
    app = AppTest.from_file(HOME / "app.py", default_timeout=120)
    app.session_state["visit"] = visit = state.Visit()
    visit.open_map(map_of(bought))
    (zone,) = (u for u in ran(app.switch_page("pages/sites.py")).file_uploader if u.label == "File of sites")
    assert "safe to share" in words(ran(zone.set_value(("stops.csv", file.data, "text/csv"))).markdown)
    visit.take([file])
    visit.show(state.MAP)
    for page in ("pages/sites.py", "app.py"):
        assert "its sites from the pickups" in words(ran(app.switch_page(page)).error)
        assert "safe to share" not in words(app.markdown)


def test_a_method_that_was_tuned_on_an_upload_stays_with_it():
    visit = state.Visit()
    visit.take([Upload("p.csv", b"")])
    example, visit.scenario = (
        visit.scenario.method,
        changed(visit.scenario, epsilon=0.003, tuned_on="private"),
    )
    visit.show(state.SIMULATED)
    assert visit.scenario.method == example
    visit.show(state.OWN)
    assert (visit.scenario.method.epsilon, visit.scenario.tuned_on) == (0.003, "private")
