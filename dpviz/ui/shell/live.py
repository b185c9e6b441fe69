"""Background jobs on a page: start them, drop stale ones, and redraw while results arrive."""

import functools
import itertools
import secrets
from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

import streamlit as st

from dpviz.analysis.runs import Trial
from dpviz.jobs.errand import Errand
from dpviz.jobs.job import Job, Submit, on_threads
from dpviz.problem.problem import Problem
from dpviz.ui.shell import frame
from dpviz.ui.visitor import state

T = TypeVar("T")

_REDRAW_SECONDS = 0.5
# A page that is open asks after its work at every redraw. A closed tab, or a page that was left, does not.
_PATIENCE_SECONDS = 3


def job(name: str, problem: Problem, trials: Iterable[Trial], runs: int, seed: int = 0) -> Job:
    """This tab's job called `name`. When the request changes, the old job is cancelled."""
    wanted = tuple(trial.essentials() for trial in trials)
    request = problem.key, wanted, runs, seed
    jobs: dict[str, tuple[object, Job]] = st.session_state.setdefault("jobs", {})
    if name not in jobs or jobs[name][0] != request:
        drop(name)
        jobs[name] = request, Job(problem, wanted, runs, seed, _submit(name), _PATIENCE_SECONDS)
    return jobs[name][1]


def errand(name: str, request: Hashable, work: Callable[[Submit, Callable[[float], None]], T]) -> Errand[T]:
    """The same for work of many steps. If it was abandoned, it starts again and reuses its finished runs."""
    jobs: dict[str, tuple[object, Errand[T]]] = st.session_state.setdefault("jobs", {})
    if name not in jobs or jobs[name][0] != request or jobs[name][1].abandoned:
        drop(name)
        jobs[name] = request, Errand(functools.partial(work, _submit(name)), 2 * _PATIENCE_SECONDS)
    return jobs[name][1]


def drop(name: str) -> None:
    if earlier := st.session_state.get("jobs", {}).pop(name, None):
        earlier[1].cancel()


def follow(draw: Callable[[], bool], busy: bool) -> None:
    """Call `draw` now and, while `busy`, twice a second until it says that all is done."""
    key, turn, calls = (
        f"following {getattr(draw, '__qualname__', '')}",
        secrets.token_hex(8),
        itertools.count(),
    )
    st.session_state[key] = turn

    @st.fragment(run_every=_REDRAW_SECONDS if busy else None)
    def redraw() -> None:
        done, first = True, next(calls) == 0
        if not first and st.session_state.get(key) != turn:
            st.rerun()  # a run that was being stopped has put its fragment in the place of a newer one
        with frame.mistakes():
            done = draw()
        if busy and done and not first:
            st.rerun()  # the only way to stop the timer

    redraw()


def _submit(name: str) -> Submit:
    return on_threads((state.visit().token, name))
