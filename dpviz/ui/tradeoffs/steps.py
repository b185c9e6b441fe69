"""Which step size is best at each ε?"""

from collections import Counter

import streamlit as st

from dpviz import text
from dpviz.analysis import overview
from dpviz.analysis.losses import require_some_utility
from dpviz.analysis.runs import GREEDY
from dpviz.analysis.steps import StepSweep, best_etas
from dpviz.analysis.sweep import epsilon_range
from dpviz.analysis.trials import Trials
from dpviz.figures.steps import heat_map
from dpviz.figures.view import View, bold
from dpviz.optimize.algorithms.table import ALGORITHMS
from dpviz.problem.problem import Problem
from dpviz.scenario.settings import changed
from dpviz.ui.shell import widgets
from dpviz.ui.tradeoffs import script, shared


def show(problem: Problem) -> None:
    offered = [name for name in overview.fitting(problem) if {"epsilon", "eta"} <= ALGORITHMS[name].uses]
    own = problem.scenario.method.algorithm
    with st.container(horizontal=True, vertical_alignment="center"):
        algorithm = widgets.kept(
            st.selectbox,
            "Algorithm with a step size",
            own if own in offered else overview.papers_algorithm(problem),
            key="stepwise",
            options=offered,
            format_func=shared.label,
            label_visibility="collapsed",
            width=290,
        )
        st.caption("η has no effect on the algorithms that are not listed.")
    grid = StepSweep(changed(problem.scenario, algorithm=algorithm).method, epsilon_range(problem))

    def build(job: Trials, complete: bool) -> View:
        greedy = job.runs(GREEDY)
        rows, scale = (grid.rows(job), require_some_utility(greedy.mean)) if greedy else ([], 1.0)
        best = [best_etas(grid.column(job, epsilon)) for epsilon in grid.epsilons] if complete else []
        figure = heat_map(grid.epsilons, grid.etas, rows, scale, best)
        return View(
            "Best η",
            _sentence(shared.label(algorithm).lower(), best),
            {"Share of greedy's utility over ε and η": figure},
            f"The mean of {shared.runs():,} runs, as a share of greedy's utility. A clear best beats every "
            "other η with 95% confidence. More runs break ties.",
            {"steps": rows if complete else []},
            script.for_steps(grid, shared.runs(), shared.seed()),
        )

    shared.present(problem, grid.trials, "Which step size is best at each ε?", build)


def _sentence(algorithm: str, best: list[list[float]]) -> str:
    clear = Counter(etas[0] for etas in best if len(etas) == 1)
    if not clear:
        return f"For {algorithm}, these runs show {bold('no clear best η')} at any ε."
    eta, count = clear.most_common(1)[0]
    others, ties = clear.total() - count, len(best) - clear.total()
    return (
        f"For {algorithm}, {bold(f'η = {text.step(eta)}')} is clearly best "
        f"at {count} of {len(best)} values of ε"
        + f", another η at {others}" * bool(others)
        + f", and {ties} {'is' if ties == 1 else 'are'} too close to call" * bool(ties)
        + "."
    )
