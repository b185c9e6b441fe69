"""What the views share: their job, how a result is shown, and the shelf that the downloads read."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from dpviz import text
from dpviz.analysis import overview
from dpviz.analysis.runs import Trial
from dpviz.analysis.trials import Trials
from dpviz.figures.view import View, marked_up
from dpviz.jobs.job import Job
from dpviz.optimize.algorithms.table import ALGORITHMS, RECOMMENDED
from dpviz.problem.on_map import STAND_IN
from dpviz.problem.problem import Problem
from dpviz.ui.shell import browser, frame, live, widgets
from dpviz.ui.visitor import state

WORK = "tradeoffs"  # one name for the work of every view, so that a change of view drops the last one's
RUNS = "runs"
RUN_COUNTS = (10, 30, 100, 300, 1000)
USUAL_RUNS = 30

_HEIGHT = browser.fill_screen(315)


def runs() -> int:
    return int(state.visit().kept.get(RUNS, USUAL_RUNS))


def seed() -> int:
    return state.scenario().exploring_seed or 0


def label(algorithm: str) -> str:
    return ALGORITHMS[algorithm].label


def pick_algorithms(key: str, offered: list[str], usual: Sequence[str], **options: Any) -> list[str]:
    """A choice that outlives the page. What the present rules do not allow is left out of it."""
    return list(
        widgets.kept(
            st.multiselect, "Algorithms", [*usual], key=key, options=offered, format_func=label, **options
        )
    )


def usual_algorithms(problem: Problem) -> list[str]:
    own = problem.scenario.method.algorithm
    return [own, overview.papers_algorithm(problem), RECOMMENDED, "subsampled-greedy"]


def present(
    problem: Problem,
    trials: Iterable[Trial],
    question: str,
    build: Callable[[Trials, bool], View],
    more: Callable[[Trials, bool], None] | None = None,
) -> None:
    """Run the trials, and show what `build` makes of the job so far and of whether it is complete."""
    job = live.trials(WORK, problem, trials, runs(), seed())

    def draw() -> bool:
        done = job.done
        complete = done and not job.cancelled
        view = build(job, complete)
        if problem.private_map:
            view = replace(view, caption=f"{STAND_IN} {view.caption}")
        headline(view.sentence if complete else question)
        charts(view, _HEIGHT)
        left, right = st.columns([8, 1], vertical_alignment="center") if more else (st.container(), None)
        with left:
            if complete:
                st.caption(text.plain(view.caption))
                shelve(problem, view)
            else:
                status(job)
        if more and right:
            with right:
                more(job, complete)
        return done

    live.follow(draw, busy=not job.done)


def headline(sentence: str) -> None:
    frame.headline(marked_up(sentence, text.plain, "**", "**"))


def charts(view: View, height: int | str) -> None:
    columns = frame.halves([1] * max(1, len(view.figures)), gap="small")
    for number, (about, figure) in enumerate(view.figures.items()):
        with columns[number]:
            key = f"{next(iter(view.tables))}-{number}"
            browser.chart(figure, key=key, alt=about, height=height)


def status(work: Job[Any]) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        if work.cancelled:
            st.caption(f"Stopped at {work.progress:.0%}.", width="stretch")
            if st.button("Continue", icon=":material/play_arrow:"):
                live.drop(WORK)
                st.rerun()
        else:
            st.progress(work.progress, f"Still running: {work.progress:.0%}")
            st.button("Stop", icon=":material/stop:", on_click=work.cancel)


def shelf(problem: Problem) -> dict[str, View]:
    """The finished results for this problem and these settings."""
    stamp = problem.key, state.scenario().method, seed()
    if st.session_state.get("shelf", [None])[0] != stamp:
        st.session_state["shelf"] = stamp, {}
    views: dict[str, View] = st.session_state["shelf"][1]
    return views


def shelve(problem: Problem, view: View) -> None:
    shelf(problem)[view.title] = view
    st.session_state["on show"] = view
