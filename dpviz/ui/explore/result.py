"""Explore's result: the sentence, the map and the curve."""

import math

import streamlit as st

from dpviz import text
from dpviz.analysis import overview
from dpviz.analysis.runs import Trial
from dpviz.analysis.sweep import row_of
from dpviz.figures import overview as figures
from dpviz.figures.maps import catchments_map
from dpviz.figures.view import Rows
from dpviz.geo.streets.travel import TRAVELS
from dpviz.optimize.algorithms.table import ALGORITHMS
from dpviz.optimize.method import Method
from dpviz.problem import cautions
from dpviz.problem.on_map import STAND_IN
from dpviz.problem.private_map import PrivateMap
from dpviz.problem.problem import Problem
from dpviz.reading.guessing import Pickups
from dpviz.ui.controls import method as controls
from dpviz.ui.explore import actions
from dpviz.ui.shell import browser, frame, hosting, live, shortcut
from dpviz.ui.shell.messages import said
from dpviz.ui.visitor import computed, state

_HEIGHT = browser.fill_screen(275)
_TERMS = (
    "**Utility** says how well the sites serve people: 1 with a site on the spot, and 0 with none within "
    "reach. **Greedy** looks at the raw pickups and takes the best next site each time. A **private** "
    "choice adds noise, so that the sites give almost nothing away about any one pickup."
)
_NOT_COUNTS, _WARM = "not counts", "has drawn a map"
_OPTIMUM = Trial(Method("optimal"), time_limit=20)


def show(problem: Problem) -> None:
    """A slider redraws this alone."""
    source, label = computed.source(), computed.data_label()
    computed.drawn(problem, "greedy")

    def catch_up() -> bool:
        nonlocal problem
        problem = computed.with_method(problem)
        return not overview.fallback(problem) and bool(computed.drawn(problem, "greedy"))

    def draw() -> None:
        controls.guess(None if problem.private_map else problem.scenario.method.spend)
        with frame.mistakes(ask_on_data_page=True):
            _sentence(problem)
            _warnings(problem, source)
            left, right = frame.halves([9, 11], gap="small")
            with left:
                _site_map(problem, source, label)
            with right:
                _curve(problem)

    shortcut.part(draw, catch_up)


def _sentence(problem: Problem) -> None:
    method = problem.scenario.method
    ours, greedy = overview.draw(problem).quality, overview.draw(problem, "greedy").quality
    if greedy.utility <= 0:
        frame.headline("No pickup is within reach of a site that the rules allow. Lengthen the reach.")
        return
    if problem.private_map:
        _estimate(problem)
        return
    count = len(overview.draw(problem).sites)
    subject = {0: "opening no site keeps", 1: "this site keeps"}.get(count, f"these {count:,} sites keep")
    how = (
        f"privately at **ε = {text.number(method.epsilon)}**"
        if method.spec.private
        else "**without privacy**"
    )
    kept = (
        f"Chosen {how}, {subject} "
        f"**{ours.utility / greedy.utility:.0%}** of the utility of the non-private greedy choice "
        f"(random sites keep {overview.random_utility(problem) / greedy.utility:.0%})"
    )
    if problem.worth.covers:
        subject = subject.replace("keeps", "covers").replace("keep", "cover")
        frame.headline(
            f"Chosen {how}, {subject} **{ours.utility:.0%}** of people within "
            f"{text.length(problem.lengths.reach)}. "
            f"The non-private greedy choice covers {greedy.utility:.0%}, and random sites "
            f"{overview.random_utility(problem):.0%}.",
            help=problem.worth.meaning,
        )
        return
    extra = ours.distance - greedy.distance
    change = f"{text.length(abs(extra))} {'further from' if extra > 0 else 'nearer to'}"
    if math.isfinite(extra):
        kept += (
            f", and people are **{change if abs(extra) >= 0.5 else 'no further from'}** a site: "
            f"{text.length(ours.distance)} on average, against {text.length(greedy.distance)}"
        )
    frame.headline(f"{kept}.", help=_TERMS)


def _estimate(problem: Problem) -> None:
    drawn, label = overview.draw(problem), problem.method.spec.label.lower()
    quality, count = drawn.quality, len(drawn.sites)
    random, reach = overview.random_utility(problem), text.length(problem.lengths.reach)
    if problem.worth.covers:
        result = (
            f"cover about **{quality.utility:.0%}** of people within {reach} (random sites: {random:.0%})"
        )
    else:
        result = f"give an estimated utility of **{quality.utility:.2f}** (random sites: {random:.2f})"
        result += f", and people are about **{text.length(quality.distance)}** from one" * math.isfinite(
            quality.distance
        )
    frame.headline(
        f"Chosen from the map by {label}, **{count:,} site{'s' * (count != 1)}** {result}. No more ε is "
        "spent.",
        help=problem.worth.meaning,
    )


def _warnings(problem: Problem, source: Pickups | PrivateMap) -> None:
    with st.container():
        for caution in cautions.cautions(problem, source):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.warning(said(caution), icon=":material/warning:")
                if caution == cautions.about_delta(problem):
                    delta = cautions.safe_delta(problem.people)
                    st.button(
                        f"Use δ = {text.number(delta)}",
                        help="It follows from the number of pickups, so for your own it counts as tuning on "
                        "them.",
                        on_click=lambda delta=delta: computed.from_size(delta=delta),
                    )
        if (
            isinstance(source, Pickups)
            and source.likely_counts
            and state.visit().kept.get(_NOT_COUNTS) != source.likely_counts
        ):
            _offer_counts(source.likely_counts)


def _offer_counts(columns: tuple[str, ...]) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.info(
            f"**{text.plain(columns[0])}** looks like a count, but each row is one pickup here.",
            icon=":material/help:",
        )
        st.button("Use it as the count", on_click=lambda: state.change(count=columns[0]))
        st.button("It is not", on_click=lambda: state.visit().kept.update({_NOT_COUNTS: columns}))


def _site_map(problem: Problem, source: Pickups | PrivateMap, label: str) -> None:
    baseline, algorithm = state.visit().kept.get(actions.RIVAL, "greedy"), problem.method.algorithm
    drawn = overview.draw(problem)
    if baseline == actions.CATCHMENTS:
        figure = catchments_map(problem, algorithm, drawn.sites)
        served = [site["people_served"] for site in problem.served(drawn.sites)] or [0]
        more = f". Each serves from {min(served):,} to {max(served):,}"
    else:
        theirs = overview.draw(problem, baseline)
        figure = figures.chosen_map(problem, drawn.sites, baseline)
        more = f" ({baseline}: {theirs.quality.within_reach:.0%})"
    browser.chart(figure, key="map", alt="Map of the chosen sites over the pickups", height=_HEIGHT)
    outside = f", and {count:,} outside" if (count := cautions.pickups_outside(problem, source)) else ""
    way = f" {TRAVELS[travel].phrase}" if (travel := problem.scenario.goal.travel) else ""
    st.caption(
        f"{text.plain(label)}: {_crowd(problem)} in "
        f"{text.plain(problem.region.name)}{outside}. "
        f"{drawn.quality.within_reach:.0%} have one of these {len(drawn.sites):,} sites within "
        f"{text.length(problem.lengths.reach)}{way}{more}."
    )


def _crowd(problem: Problem) -> str:
    if private := problem.private_map:
        return f"about {problem.people:,} {private.counted}"
    return f"{problem.demand.pickups:,} pickups"


def _curve(problem: Problem) -> None:
    sweep = overview.usual_sweep(problem)
    # New curves wait for the map, which the browser may be drawing on the same cores.
    delay, st.session_state[_WARM] = 0.4 if _WARM in st.session_state else 2.4, True
    runs = hosting.curve_runs(overview.RUNS)
    job = live.trials("curve", problem, sweep.trials, runs, delay=delay)
    optimum = [_OPTIMUM] if state.visit().kept.get(actions.WITH_OPTIMUM) else []
    slow = live.trials("optimum", problem, optimum, 1)

    def show() -> bool:
        done = job.done and slow.done
        rows = sweep.rows(job)
        if optimum and (best := slow.runs(_OPTIMUM)):
            rows += [row_of(_OPTIMUM.method.algorithm, "epsilon", value, best) for value in sweep.values]
        figure = figures.curve(problem, sweep, rows, overview.draw(problem).quality.utility)
        browser.chart(figure, key="curve", alt="Utility against the privacy budget", height=_HEIGHT)
        waiting = "Finding the optimum…" if job.done else f"Still running: {job.progress:.0%}."
        method_note = f"Lines are means of {runs} runs at each ε, and bands hold 8 in 10 runs."
        method_note += " Greedy is not the best possible." * _passes_greedy(rows)
        st.caption(
            f"{STAND_IN if problem.private_map else problem.worth.meaning} {method_note if done else waiting}"
        )
        return done

    live.follow(show, busy=not (job.done and slow.done))


def _passes_greedy(rows: Rows) -> bool:
    greedy = [row["mean"] for row in rows if row["algorithm"] == "greedy"]
    return bool(greedy) and any(
        row["mean"] > greedy[0] for row in rows if ALGORITHMS[row["algorithm"]].private
    )
