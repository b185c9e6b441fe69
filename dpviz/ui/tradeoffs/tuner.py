"""Which settings should I use?"""

from dataclasses import asdict, replace

import streamlit as st

from dpviz import text
from dpviz.analysis import overview
from dpviz.analysis.tuning import answer
from dpviz.analysis.tuning.search import Finding, Question, searching
from dpviz.analysis.tuning.target import Target, in_runs
from dpviz.figures.tuning import fresh_runs
from dpviz.figures.view import BOLD, View
from dpviz.jobs.job import Job
from dpviz.optimize.algorithms.table import ALGORITHMS
from dpviz.problem.problem import Problem
from dpviz.ui.shell import frame, live, widgets
from dpviz.ui.tradeoffs import script, shared, stand_ins
from dpviz.ui.tradeoffs.stand_ins import Ground
from dpviz.ui.visitor import computed, state

_UNITS = {"share": "% of greedy", "distance": "metres away"}
_HEIGHT = "clamp(190px, calc(100vh - 440px), 520px)"


def show(problem: Problem | None) -> Ground | None:
    """`problem` is None when tuning on a stand-in. Returns what is tuned on."""
    left, right = st.columns([4, 9], gap="medium")
    with left:
        stand_ins.choose_source()
        source, find = stand_ins.source(), state.visit().kept.get("find", "epsilon")
        sized = source in ("simulated", "public") and find == "epsilon"
        size = stand_ins.stated_size() if sized else None
        target = _target()
        widgets.kept(
            st.selectbox,
            "Find",
            "epsilon",
            key="find",
            options=["epsilon", "people"],
            format_func={"epsilon": "The smallest ε", "people": "The people needed at this ε"}.get,
            help="ε, δ and the accounting are in the sidebar.",
        )
    with right:
        makers = {"simulated": stand_ins.simulated, "public": stand_ins.public_file}
        ground = _own(problem) if problem else makers.get(source, stand_ins.paid_map)()
    if ground is None:
        live.drop(shared.WORK)
        return None
    with left:
        offered = [name for name in overview.fitting(ground.problem) if ALGORITHMS[name].private]
        names = shared.pick_algorithms(
            "tuned", offered, (), placeholder="All that suit", help="Name some to try only those."
        )
    with right:
        _ask(
            ground,
            Question(
                target,
                find,
                tuple(names),
                None,
                size,
                stand_in=ground.problem.demand.estimated or problem is None,
            ),
        )
    return ground


def _own(problem: Problem) -> Ground:
    return Ground(
        problem, computed.origin(), problem.private_map.tuned_on if problem.private_map else "private"
    )


def _target() -> Target:
    unit = state.visit().kept.get("unit", "share")
    left, right = st.columns([4, 6], gap="xsmall", vertical_alignment="bottom")
    with left:
        level = widgets.kept(
            st.number_input,
            "Target",
            95.0 if unit == "share" else 700.0,
            key=f"target {unit}",
            min_value=1.0,
            max_value=200.0 if unit == "share" else None,
            format="%g",
            step=1.0,
            help="A share of the utility that greedy gets without privacy, or a mean distance to a site.",
        )
    with right:
        widgets.kept(
            st.selectbox,
            "Unit",
            "share",
            key="unit",
            options=list(_UNITS),
            format_func=_UNITS.get,
            label_visibility="hidden",
        )
    reliability = widgets.kept(
        st.selectbox,
        "Met in",
        0.9,
        key="reliability",
        options=[0.5, 0.8, 0.9, 0.95, 0.99],
        format_func=in_runs,
        help="A release is one run, so ask for most runs to be good enough, and not just their mean.",
    )
    return Target(level / 100, None, reliability) if unit == "share" else Target(None, level, reliability)


def _ask(ground: Ground, question: Question) -> None:
    kept, method, seed = state.visit().kept, state.scenario().method, shared.seed()
    fixed = method.delta, method.accounting, question.find == "people" and method.epsilon
    request = ground.problem.key, question, fixed, seed
    if kept.get("asked") != request:
        live.drop(shared.WORK)
        shared.headline(f"Which settings give {question.target}?")
        st.button("Find the settings", type="primary", on_click=kept.update, args=[{"asked": request}])
        _source_note(ground)
        return

    job = live.job(shared.WORK, request, lambda *how: Job(searching(ground.problem, question, seed), *how))

    def draw() -> bool:
        done = job.done
        if finding := job.result():
            _answer(ground, question, finding)
        else:
            shared.headline(f"Which settings give {question.target}?")
            shared.status(job)
        _source_note(ground)
        return done

    live.follow(draw, busy=not job.wait(0.1))


def _answer(ground: Ground, question: Question, finding: Finding) -> None:
    visit, problem = state.visit(), ground.problem
    if ground.source == "private":
        visit.kept[f"tuned on {visit.data}"] = True
    tuning = answer.tuning_of(finding, question, problem.scenario, problem.people)
    row = {name: value for name, value in asdict(tuning).items() if name not in ("summary", "cautions")}
    view = View(
        "Tuner",
        answer.verdict(finding, question, BOLD),
        {"Fresh runs against the target": fresh_runs(finding, question)},
        " ".join([answer.support(finding, question), *tuning.cautions]),
        {"tuning": [row]},
        script.for_tuning(question, shared.seed()),
    )
    shared.headline(view.sentence)
    shared.charts(view, _HEIGHT)
    st.caption(text.plain(view.caption))
    shared.shelve(problem, replace(view, caption=f"{view.caption} {answer.NOTES[ground.source]}"))
    if tuning.outcome != "found":
        return
    scenario = state.scenario()
    wanted = answer.applied(scenario, tuning, ground.source, visit.kept.get(f"tuned on {visit.data}", False))
    with st.container(horizontal=True, vertical_alignment="center"):
        if st.button(
            "Applied" if wanted == scenario else "Use these settings",
            type="primary",
            icon=":material/check:",
            disabled=wanted == scenario,
            key="apply",
        ):
            visit.scenario = wanted
            st.rerun()
        if wanted == scenario and state.private_map():
            st.caption("Download the scenario, and open it with your pickups to release.")
        elif wanted == scenario:
            frame.link("Release", "Go on to a release", ":material/arrow_forward:")
    if wanted.tuned_on == "private" and ground.source != "private":
        st.caption(answer.STILL_PRIVATE)


def _source_note(ground: Ground) -> None:
    if ground.source == "private":
        st.warning(answer.NOTES["private"], icon=":material/visibility:")
    else:
        start = f"{text.plain(ground.origin.label)}. " * (ground.origin.kind == "paid")
        st.info(start + answer.NOTES[ground.source], icon=":material/lock:")
