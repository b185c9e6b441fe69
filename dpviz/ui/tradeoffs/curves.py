"""What does each parameter cost?"""

from dataclasses import replace

import streamlit as st

from dpviz.analysis import overview
from dpviz.analysis.losses import require_some_utility
from dpviz.analysis.sweep import PARAMETERS, Sweep, usual_values
from dpviz.analysis.trials import Trials
from dpviz.figures.curves import by_algorithm, setting, utility_curves
from dpviz.figures.view import Rows, View, bold
from dpviz.optimize.algorithms.table import ALGORITHMS
from dpviz.problem.problem import Problem
from dpviz.ui.shell import widgets
from dpviz.ui.tradeoffs import pins, script, shared
from dpviz.ui.visitor import computed

_BASELINES = tuple(name for name, spec in ALGORITHMS.items() if spec.baseline)
_NAMES = {"epsilon": "ε", "delta": "δ", "eta": "η", "rank": "Sites", "people": "People"}
_NOTES = {
    "people": " Each run draws that many people from these, and is judged on all of these.",
    "delta": " A δ above one over the number of people is unsafe.",
}


def show(problem: Problem) -> None:
    sweep, origin = _controls(problem), computed.origin()
    blank = pins.pin_of(problem, origin, sweep.over, sweep.values)
    now = {"rank": problem.scenario.rules.rank, "people": problem.people}.get(
        sweep.over, getattr(sweep.base, sweep.over, None)
    )

    def build(job: Trials, complete: bool) -> View:
        rows, pin = sweep.rows(job), pins.pinned()
        beneath = pin.rows if pin and pin.shares_axes(blank) else ()
        ours = utility_curves(sweep.over, sweep.values, rows, now, pinned=beneath)
        figures = {"Utility as one parameter varies": ours}
        if pin and not beneath:
            figures["The pinned result"] = utility_curves(pin.over, pin.values, pin.rows)
            for figure, title in zip(figures.values(), ("Now", "Pinned"), strict=True):
                figure.layout["yaxis"] = {"title": {"text": f"{title}: utility per person"}}
        caption = (
            f"Whiskers: the mean of {shared.runs():,} runs, with 95% confidence. "
            "Bands: 8 in 10 single runs; a release is one run."
            + " Upright line: your setting."
            * (now is not None and sweep.values[0] <= now <= sweep.values[-1])
            + _NOTES.get(sweep.over, "")
        )
        return View(
            "Curves",
            _sentence(sweep, by_algorithm(rows)) if complete else "",
            figures,
            f"{pin.against(blank)} {caption}" if pin else caption,
            {"curves": rows if complete else []},
            script.for_curves(sweep, shared.runs(), shared.seed()),
            pin.origin if pin else None,
        )

    def pin_button(job: Trials, complete: bool) -> None:
        if pins.pinned():
            st.button("Unpin", icon=":material/keep_off:", width="stretch", on_click=pins.keep, args=[None])
        else:
            st.button(
                "Pin",
                icon=":material/keep:",
                width="stretch",
                disabled=not complete,
                help="Keep these curves, to compare with other settings or other data.",
                on_click=lambda: pins.keep(replace(blank, rows=sweep.rows(job))),
            )

    name = _NAMES[sweep.over]
    question = f"What does {name} cost?" if len(name) == 1 else f"What do more {name.lower()} bring?"
    shared.present(problem, sweep.trials, question, build, pin_button)


def _controls(problem: Problem) -> Sweep:
    with st.container(key="varied", horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown("Vary", width="content")
        over = widgets.kept(
            st.segmented_control,
            "Vary",
            "epsilon",
            key="over",
            options=PARAMETERS,
            format_func=_NAMES.get,
            required=True,
            label_visibility="collapsed",
        )
        # The optimum takes an integer program for each run, which Explore offers once.
        offered = [n for n in overview.fitting(problem) if n not in _BASELINES and not ALGORITHMS[n].timed]
        names = shared.pick_algorithms(
            "compared", offered, shared.usual_algorithms(problem), label_visibility="collapsed"
        )
    return Sweep(problem.scenario.method, over, usual_values(problem, over), (*names, *_BASELINES))


def _sentence(sweep: Sweep, curves: dict[str, Rows]) -> str:
    names = [name for name in sweep.algorithms if name not in _BASELINES]
    moved = next((name for name in names if sweep.affects(name)), None)
    flat = [shared.label(name).lower() for name in names if not sweep.affects(name)]
    listed = " or ".join([", ".join(flat[:-1]), flat[-1]] if len(flat) > 1 else flat)
    unmoved = f"{_NAMES[sweep.over]} has {bold('no effect')} on {listed}." if flat else ""
    if moved is None:
        return unmoved or "Choose an algorithm to set against greedy and random."
    shares = [curves[moved][i]["mean"] / require_some_utility(curves["greedy"][i]["mean"]) for i in (0, -1)]
    at = "with" if sweep.over in ("rank", "people") else "at"
    first, last = (f"{at} {setting(sweep.over, sweep.values[i])}" for i in (0, -1))
    return (
        f"{shared.label(moved)} keeps {bold(f'{shares[0]:.0%}')} of greedy's utility {first}, "
        f"and {bold(f'{shares[1]:.0%}')} {last}. {unmoved}"
    ).strip()
