"""The review of a release, and the confirmation that runs it once."""

import secrets
import threading
from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import cachetools
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dpviz import text
from dpviz.errors import InputError
from dpviz.figures.previews import candidates_map, region_map
from dpviz.optimize.algorithms.table import ALGORITHMS, RECOMMENDED
from dpviz.privacy import ledger as ledgers
from dpviz.privacy.ledger import Charge
from dpviz.problem.cautions import about_candidates
from dpviz.releases.maps import buy_map, map_plan
from dpviz.releases.plan import MAP, RELEASE, Plan, planned
from dpviz.releases.record import publish
from dpviz.releases.review import about_origin, origins_open_to, review_of
from dpviz.releases.statement import statement
from dpviz.scenario.rules import describe
from dpviz.ui.controls import method
from dpviz.ui.shell import browser, frame, widgets
from dpviz.ui.shell.messages import said
from dpviz.ui.visitor import computed, state

_ORIGINS = {
    "private": "I explored or tuned them on these pickups",
    "public": "I chose them without these pickups",
    "map": "I tuned them only on a private map",
    "histogram": "I tuned them only on a paid noisy histogram",
}

# The request that each browser's confirmation of some settings makes. It is shared by the browser's tabs
# and outlives a reload, and the ledger serves a request once.
_REQUESTS: cachetools.LRUCache[Hashable, str] = cachetools.LRUCache(20_000)
_LOCK = threading.Lock()


@dataclass(frozen=True)
class Offer:
    """A plan, and the request that stands for exactly this plan, these pickups and this ledger."""

    plan: Plan
    key: Hashable
    request: str

    @property
    def charge(self) -> Charge | None:
        return self.plan.account.charge_for(self.request)

    def renew(self) -> None:
        """Let the same settings be reviewed and paid for again."""
        with _LOCK:
            if _REQUESTS.get(self.key) == self.request:
                del _REQUESTS[self.key]


def what_to_release() -> str:
    with st.container(horizontal=True, vertical_alignment="center"):
        kind: str = widgets.kept(
            st.segmented_control,
            "Publish",
            RELEASE,
            key="kind",
            options=[RELEASE, MAP],
            format_func={RELEASE: "Sites", MAP: "A private map"}.get,
            required=True,
            label_visibility="collapsed",
        )
        st.caption(
            "Sites are drawn afresh, so they will differ from Explore's. If you may want more than one set, "
            "buy the private map alone: any number of sites from it are free."
        )
    return kind


def settings() -> None:
    if state.visit().kept.get("kind") == MAP:
        method.budget(None, (state.scenario().method.epsilon, 0.0))
    else:
        method.controls(None)


def nothing_to_release() -> None:
    frame.headline("A private map needs **no release**: nothing that is computed from it costs any more ε.")
    frame.link("Explore", "Download sites or a report on Explore", ":material/arrow_forward:")
    frame.exploring_note()


def introduction(page: DeltaGenerator) -> DeltaGenerator:
    """Returns the place for starting a ledger."""
    with page:
        frame.headline("To publish, first **start a ledger**: one privacy budget for these people.")
        form, words = frame.halves([2, 3])
    words.markdown(
        "Exploring reads the raw data, so nothing on the other pages may be published. A **release** runs "
        "your settings once, with secure noise, and gives sites that may be. A **private map** "
        "may be published too, and so may everything that is computed from it.\n\n"
        "Each release reveals a little, and the losses add up. A **ledger** holds one total budget, charges "
        "every release to it, refuses an overdraft, and keeps the results to download again for free. "
        "To open one that you have, give its file in the sidebar."
    )
    return form.container(border=True)


def offer(ledger: Path, kind: str) -> Offer:
    planner = map_plan if kind == MAP else planned
    plan = planner(computed.sources(), state.scenario(), lambda: ledgers.read(ledger), tuning_stated=True)
    key = state.visit().token, ledger.resolve(), plan.order, computed.pickups_key()
    with _LOCK:
        return Offer(plan, key, _REQUESTS.setdefault(key, secrets.token_hex(16)))


def review(offer: Offer) -> None:
    plan, summary = offer.plan, review_of(offer.plan)
    what = (
        f"a private map of {plan.candidates.region.name}"
        if plan.kind == MAP
        else describe(plan.scenario.rules)
    )
    rules, data, cost = map(text.plain, (what, computed.data_label(), plan.cost))
    frame.headline(
        f"Releasing {rules} from **{data}** spends **{cost}**, and protects **each {plan.order.unit}**"
        + ("." if plan.order.unit == "person" else ", not each person.")
    )
    _recommendation(plan)
    left, right = frame.halves([3, 2])
    with left:
        frame.sections(summary.sections)
    with right:
        with st.container(border=True):
            plan = replace(plan, scenario=replace(plan.scenario, tuned_on=_origin(offer)))
            for caution in (*_about_candidates(plan), *summary.cautions):
                st.warning(said(caution), icon=":material/warning:")
            with frame.mistakes():
                _confirmation(plan, offer.request)
        region = plan.candidates.region
        figure = (
            region_map(region)
            if plan.kind == MAP
            else candidates_map(plan.candidates, plan.scenario, small=True)
        )
        browser.chart(figure, key="public", alt="Map of the region and any candidate sites", height=260)
    with left, st.expander("The statement that will go with it"):
        st.markdown(text.plain(statement(plan)))


def _recommendation(plan: Plan) -> None:
    if plan.scenario.method.algorithm != RECOMMENDED:
        label = ALGORITHMS[RECOMMENDED].label.lower()
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(
                f"To choose the sites, we recommend the **{label}** algorithm: it usually does better for "
                "the same ε, and needs no δ.",
                width="content",
            )
            st.button(f"Use the {label}", on_click=lambda: state.change(algorithm=RECOMMENDED))


def _about_candidates(plan: Plan) -> list[str]:
    """The pickups have been explored in any case, so the page can tell what a release cannot."""
    with suppress(InputError):
        if plan.scenario.sites.table and (caution := about_candidates(computed.pickups(), plan.candidates)):
            return [caution]
    return []


def _origin(offer: Offer) -> str:
    """The other pages show the raw data, so a cleaner answer must be given anew for any new settings."""
    origin = st.radio(
        "**Where did these settings come from?**",
        origins_open_to(offer.plan),
        format_func=_ORIGINS.__getitem__,
        key=f"origin {offer.request}",
        help="Settings chosen by looking at the private data can give it away. The statement says which.",
    )
    st.caption(about_origin(offer.plan, origin))
    return origin


def _confirmation(plan: Plan, request: str) -> None:
    """The keys hold the request, so a click that was meant for other settings reaches neither widget."""
    plan.require_admission(request)
    agreed = st.checkbox("I have read the review. There is no refund.", key=f"agreed {request}")
    label = f"Spend {text.plain(plan.cost)} and release"
    if (
        st.button(label, key=f"release {request}", type="primary", disabled=not agreed, width="stretch")
        and agreed
    ):
        with st.spinner("Releasing…"):
            (buy_map if plan.kind == MAP else publish)(plan, request)
        st.rerun()
