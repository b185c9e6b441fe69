"""What the tuner tunes on. Only a confirmed purchase of a histogram opens the private pickups."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from pathlib import Path

import streamlit as st

from dpviz import limits, text
from dpviz.analysis.tuning import stand_ins
from dpviz.errors import AmbiguityError, InputError
from dpviz.figures.view import Origin
from dpviz.jobs.cache import PROBLEMS
from dpviz.problem.problem import Problem
from dpviz.reading import ReadOptions, Upload
from dpviz.releases.histograms import buy_histogram, histogram_plan, latest_histogram, next_request
from dpviz.releases.review import cautions_of
from dpviz.scenario.record import public_region
from dpviz.ui.controls import files, region
from dpviz.ui.controls.ledger import ledger_panel
from dpviz.ui.shell import frame, widgets
from dpviz.ui.visitor import computed, state

SOURCES = {
    "private": "These pickups (not private)",
    "simulated": "A simulated crowd",
    "public": "A public file",
    "histogram": "A noisy histogram, paid once",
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
    return str(state.visit().kept.get("tune on", "private"))


def choose_source() -> None:
    widgets.kept(
        st.selectbox,
        "Tune on",
        "private",
        key="tune on",
        options=list(SOURCES),
        format_func=SOURCES.get,
        help="Only the first reads your pickups freely. The other three keep a release's guarantee whole.",
    )
    if source() != "private":
        region.adopt_button()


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


def histogram() -> Ground | None:
    scenario = state.scenario()
    public_region(scenario)
    simulation = state.visit().data == state.SIMULATED
    paid = None
    with st.expander("Ledger and histogram", expanded=not state.visit().kept.get("has histogram")):
        left, right = st.columns(2)
        with left:
            ledger = ledger_panel()
        if ledger:
            paid = latest_histogram(ledger, scenario, simulation)
            with right, frame.mistakes():
                _purchase(ledger, again=paid is not None)
    if state.visit().kept.get("has histogram", False) != (paid is not None):
        state.visit().kept["has histogram"] = paid is not None
        st.rerun()
    if paid is None:
        return None
    origin = Origin(f"The histogram bought for ε = {paid.epsilon:g} on {paid.time[:10]}", "histogram")

    def build() -> Ground:
        problem = stand_ins.from_histogram(scenario, paid.lat, paid.lon, paid.counts)
        return Ground(problem, origin, "histogram")

    return _built((ledger, paid.id), build)


def _purchase(ledger: Path, again: bool) -> None:
    """The keys hold the request, so a second click, or one meant for other settings, reaches no widget."""
    epsilon = widgets.kept(
        st.number_input,
        "ε to spend on a histogram",
        0.1,
        key="price",
        step=0.01,
        format="%g",
        help="About 2,000 divided by the people you expect is enough. It is charged as a release is.",
    )
    scenario, request = state.scenario(), next_request(ledger)
    key = f"{request} {hash((ledger, epsilon, scenario, computed.pickups_key()))}"
    unit = "person" if scenario.reading.person else "row"
    st.caption(
        f"This counts {text.plain(computed.data_label())} on a grid, with noise that protects each {unit}. "
        "The ledger keeps the counts, and tuning on them is free from then on."
    )
    plan = histogram_plan(computed.sources(), scenario, ledger, epsilon)
    for caution in cautions_of(plan):
        st.warning(text.plain(caution), icon=":material/warning:")
    agreed = st.checkbox("I accept that there is no refund.", key=f"agreed {key}")
    label = f"Spend ε = {text.plain(f'{epsilon:g}')} on {'another' if again else 'a'} histogram"
    if st.button(label, key=f"buy {key}", disabled=not agreed, width="stretch") and agreed:
        with st.spinner("Counting…"):
            buy_histogram(plan, request)
        st.rerun()


def _receive(uploads: list[Upload]) -> None:
    if any(uploads[0].name == file.name for file in state.visit().files):
        raise InputError(f"{uploads[0].name} has the name of your private pickups. Upload a public file.")
    st.session_state["public file"] = uploads[0], {}


def _built(source: Hashable, build: Callable[[], Ground]) -> Ground:
    s = state.scenario()
    ground = PROBLEMS.get((source, s.region, s.districts, s.sites, s.rules, s.goal, s.zones), build)
    return replace(ground, problem=replace(ground.problem, scenario=s))
