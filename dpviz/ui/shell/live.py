"""Background jobs on a page: start them, drop stale ones, and redraw while results arrive."""

import itertools
import secrets
import time
from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from typing import Any, TypeVar

import streamlit as st

from dpviz.analysis.runs import Trial
from dpviz.analysis.trials import Trials
from dpviz.jobs.job import POOL, Job, Workers, on_threads
from dpviz.problem.problem import Problem
from dpviz.ui.shell import frame
from dpviz.ui.visitor import state

J = TypeVar("J", bound=Job[Any])

_REDRAW_SECONDS, _MOST_SLOWED = 0.5, 5  # with several pages running, each redraws less often
# A page that is open asks after its work at every redraw. A closed tab, or a page that was left, does not.
_PATIENCE_SECONDS = 3


def job(name: str, request: Hashable, start: Callable[[Workers, float], J], delay: float = 0) -> J:
    """This tab's job called `name`, from `start(workers, patience)`. A new request cancels the old job."""
    jobs: dict[str, tuple[Hashable, J]] = st.session_state.setdefault("jobs", {})
    if name not in jobs or jobs[name][0] != request:
        drop(name)
        workers = replace(on_threads((state.visit().token, name)), not_before=time.monotonic() + delay)
        jobs[name] = request, start(workers, _PATIENCE_SECONDS)
    return jobs[name][1]


def trials(
    name: str, problem: Problem, trials: Iterable[Trial], runs: int, seed: int = 0, delay: float = 0
) -> Trials:
    wanted = tuple(trial.essentials() for trial in trials)
    return job(
        name, (problem.key, wanted, runs, seed), lambda *how: Trials(problem, wanted, runs, seed, *how), delay
    )


def drop(name: str) -> None:
    if earlier := st.session_state.get("jobs", {}).pop(name, None):
        earlier[1].cancel()


def follow(draw: Callable[[], bool], busy: bool) -> None:
    """Call `draw` now and, while `busy`, twice a second until it says that all is done."""
    key = f"following {getattr(draw, '__qualname__', '')}"
    turn, calls = secrets.token_hex(8), itertools.count()
    st.session_state[key] = turn

    @st.fragment(run_every=_REDRAW_SECONDS * min(max(1, POOL.urgent), _MOST_SLOWED) if busy else None)
    def redraw() -> None:
        done, first = True, next(calls) == 0
        if not first and st.session_state.get(key) != turn:
            st.rerun()  # a run that was being stopped has put its fragment in the place of a newer one
        with frame.mistakes():
            done = draw()
        if busy and done and not first:
            st.rerun()  # the only way to stop the timer

    redraw()
