"""What the tuner tunes on. Only the purchase of a map opens the private pickups."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from pathlib import Path

import streamlit as st

from dpviz import limits, text
from dpviz.analysis.tuning import stand_ins
from dpviz.errors import AmbiguityError, InputError
from dpviz.figures.view import Origin
from dpviz.jobs.cache import PROBLEMS
from dpviz.privacy import ledger as ledgers
from dpviz.problem.problem import Problem
from dpviz.reading import ReadOptions, Upload
from dpviz.releases.histograms import latest_histogram
from dpviz.releases.maps import buy_map, latest_map, map_plan
from dpviz.releases.plan import HISTOGRAM, MAP
from dpviz.releases.purchase import next_request
from dpviz.releases.review import review_of
from dpviz.scenario.record import public_region
from dpviz.scenario.settings import changed
from dpviz.ui.controls import files
from dpviz.ui.controls.ledger import ledger_panel
from dpviz.ui.data import reading
from dpviz.ui.shell import frame, widgets
from dpviz.ui.shell.messages import said
from dpviz.ui.visitor import computed, state

SOURCES = {
    "private": "These pickups (not private)",
    "simulated": "A simulated crowd",
    "public": "A public file",
    "map": "A private map, paid once",
}


@dataclass(frozen=True)
class Ground:
    """A problem to tune on."""

    problem: Problem
    origin: Origin
    source: str = "private"

    @property
    def nbytes(self) -> int:
        return self.problem.valuation.nbytes


def source() -> str:
    """With a private map on show, "private" stands for that."""
    chosen = str(state.visit().kept.get("tune on", "private"))
    return chosen if chosen in _sources() else "private"


def _sources() -> dict[str, str]:
    if state.private_map():
        return {name: label for name, label in SOURCES.items() if name != "map"} | {"private": "This map"}
    return SOURCES


def choose_source() -> None:
    widgets.kept(
        st.selectbox,
        "Tune on",
        "private",
        key="tune on",
        options=list(_sources()),
        format_func=_sources().get,
        help="Tuning on your pickups is outside a release's guarantee. Everything else keeps it whole.",
    )


def stated_size() -> int:
    return int(
        widgets.kept(
            st.number_input,
            "People you expect",
            10_000,
            key="people",
            min_value=1,
            max_value=limits.ROWS,
            step=1_000,
            help="From public knowledge, and not from counting the private pickups. Guess low to be safe.",
        )
    )


def simulated() -> Ground:
    origin = Origin("A simulated crowd", "simulated")
    return _built("simulated", lambda: Ground(stand_ins.simulated(state.scenario()), origin, "simulated"))


def public_file() -> Ground | None:
    public_region(state.scenario())
    held = st.session_state.get("public file")
    with st.expander(f"Public file: {text.plain(held[0].name) if held else 'none yet'}", expanded=not held):
        files.uploader(
            "Public pickups", _receive, help="Published pickups in the same region, of any number."
        )
    if not held:
        return None
    upload, answers = held

    def read() -> Ground:
        problem = stand_ins.public_file(upload, state.scenario(), ReadOptions(**answers))
        return Ground(problem, Origin(upload.name, "public"), "public")

    try:
        return _built((state.visit().token, upload.digest, upload.name, *answers.items()), read)
    except AmbiguityError as question:
        option = question.option
        files.ask(question, lambda answer: answers.update({option: answer}), key="public file")
        return None


def paid_map() -> Ground | None:
    """The ledger's newest map, or else a histogram that it paid for."""
    scenario, kept = state.scenario(), state.visit().kept
    public_region(scenario)
    simulation = state.visit().data == state.SIMULATED
    paid = None
    with st.expander("Ledger and map", expanded=not kept.get("has map")):
        left, right = st.columns(2)
        with left:
            ledger = ledger_panel()
        if ledger:
            paid = latest_map(ledger, scenario, simulation) or latest_histogram(ledger, scenario, simulation)
            with right, frame.mistakes():
                _purchase(ledger, again=paid is not None)
    if kept.get("has map", False) != (paid is not None):
        kept["has map"] = paid is not None
        st.rerun()
    if paid is None:
        return None

    def build() -> Ground:
        problem = stand_ins.from_paid(scenario, paid)
        private = problem.private_map
        what = f"{'PRACTICE ' * private.practice}{MAP}" if private else HISTOGRAM
        label = f"The {what} bought for ε = {paid['epsilon']:g} on {paid['time'][:10]}"
        source = private.tuned_on if private else HISTOGRAM
        # Beside the pickups, the settings may have come from those, so nothing here is called safe to share.
        origin = Origin(label, "private" if source == "private" else "paid")
        return Ground(replace(problem, private_map=None), origin, source)

    return _built((ledger, paid["id"]), build)


def _purchase(ledger: Path, again: bool) -> None:
    """The keys hold the request, so a second click, or one meant for other settings, reaches no widget."""
    epsilon = widgets.kept(
        st.number_input,
        "ε to spend on a map",
        0.1,
        key="price",
        step=0.01,
        format="%g",
        help="About 2,000 divided by the people you expect is enough. It is charged as a release is.",
    )
    scenario = changed(state.scenario(), epsilon=epsilon)
    plan = map_plan(computed.sources(), scenario, lambda: ledgers.read(ledger))
    request = next_request(plan)
    key = f"{request} {hash((ledger, epsilon, scenario, computed.pickups_key()))}"
    unit = scenario.reading.unit
    st.caption(
        f"This counts {text.plain(computed.data_label())} in cells, with noise that protects each {unit}. "
        "The ledger keeps the counts, and tuning on them is free from then on."
    )
    review = review_of(plan)
    with st.popover("The review"):
        frame.sections(review.sections)
    for caution in review.cautions:
        st.warning(said(caution), icon=":material/warning:")
    agreed = st.checkbox("I accept that there is no refund.", key=f"agreed {key}") and reading.is_stated()
    label = f"Spend ε = {text.plain(f'{epsilon:g}')} on {'another' if again else 'a'} map"
    if st.button(label, key=f"buy {key}", disabled=not agreed, width="stretch") and agreed:
        with st.spinner("Counting…"):
            buy_map(plan, request)
        st.rerun()


def _receive(uploads: list[Upload]) -> None:
    if any(uploads[0].name == file.name for file in state.visit().files):
        raise InputError(f"{uploads[0].name} has the name of your private pickups. Upload a public file.")
    st.session_state["public file"] = uploads[0], {}


def _built(source: Hashable, build: Callable[[], Ground]) -> Ground:
    s = state.scenario()
    ground = PROBLEMS.get(
        (source, s.region, s.districts, s.sites, s.rules, s.goal, s.zones, s.streets), build
    )
    return replace(ground, problem=replace(ground.problem, scenario=s))
