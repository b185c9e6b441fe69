"""Is it the algorithm that loses utility, or the privacy noise?"""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from dpviz import text
from dpviz.analysis import overview
from dpviz.analysis.losses import loss_rows, loss_trials
from dpviz.analysis.trials import Trials
from dpviz.figures.losses import loss_bars
from dpviz.figures.view import View, bold
from dpviz.optimize.algorithms.table import ALGORITHMS
from dpviz.problem.problem import Problem
from dpviz.ui.shell import live
from dpviz.ui.tradeoffs import script, shared


def show(problem: Problem) -> None:
    method = problem.scenario.method
    offered = [name for name in overview.fitting(problem) if ALGORITHMS[name].private]
    usual = shared.usual_algorithms(problem)
    names = shared.pick_algorithms("broken down", offered, usual, label_visibility="collapsed")
    if not names:
        live.drop(shared.WORK)
        st.info("Choose an algorithm to set against greedy.")
        return

    def build(job: Trials, complete: bool) -> View:
        rows = loss_rows(job, method, names)
        return View(
            "Where the loss is",
            _sentence(method.epsilon, rows[0]) if complete else "",
            {"Loss against greedy, by its cause": loss_bars(rows)},
            f"Means of {shared.runs():,} runs, with and without the noise; whiskers give 95% confidence. "
            "Greedy is not the optimum, so a loss can be negative. A histogram's own loss is from its cells.",
            {"losses": rows},
            script.for_losses(names, shared.runs(), shared.seed()),
        )

    shared.present(problem, loss_trials(method, names), "Where does the loss come from?", build)


def _sentence(epsilon: float, row: Mapping[str, Any]) -> str:
    total, own, noise = (bold(f"{row[f'{part}_loss']:z.1%}") for part in ("total", "algorithm", "noise"))
    return (
        f"At ε = {text.number(epsilon)}, {shared.label(row['algorithm']).lower()} loses {total} of greedy's "
        f"utility: {own} by itself, and {noise} to the noise."
        + " So it beats greedy."
        * (row["total_loss"] + row["total_margin"] < -1e-9)
    )
