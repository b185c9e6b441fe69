"""What the rules do, beside where they are set."""

from contextlib import suppress

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dpviz import text
from dpviz.analysis import overview
from dpviz.errors import InputError
from dpviz.figures.previews import candidates_map
from dpviz.problem.problem import Problem
from dpviz.ui.controls import quick_rules
from dpviz.ui.shell import browser
from dpviz.ui.sites.candidates import mark
from dpviz.ui.visitor import computed, state


def show(under_the_controls: DeltaGenerator, beside_them: DeltaGenerator, *, marking: bool) -> None:
    """While a mistake leaves no result, the candidates alone. The page's first line says why."""
    result = None
    with suppress(InputError):
        result = (problem := computed.problem()), computed.drawn(problem, "greedy").sites
    with beside_them, suppress(InputError):
        if candidates := quick_rules.current_candidates():
            figure = candidates_map(candidates, state.scenario(), result=result)
            alt = "Map of the candidates and the chosen sites"
            browser.chart(
                figure,
                key="candidates",
                alt=alt,
                height=browser.fill_screen(185),
                on_click=mark if marking else None,
            )
    if result:
        with under_the_controls:
            _sites(*result)


def _sites(problem: Problem, sites: tuple[int, ...]) -> None:
    ours, greedy, method = (
        overview.draw(problem).quality,
        overview.draw(problem, "greedy").quality,
        problem.method,
    )
    at = f" at ε = {text.number(method.epsilon)}" * method.spec.private
    st.markdown(
        f"Under these rules, {method.spec.label.lower()}{at} gets a utility of **{ours.utility:.2f}**, and "
        f"greedy **{greedy.utility:.2f}**. {ours.within_reach:.0%} of {problem.counted} have one "
        "within reach:"
    )
    shown = "name", *problem.scenario.rules.columns, "operator", "people_served"
    served = f"{problem.counted.capitalize()} served"
    rows = [
        {
            {"name": "Site", "people_served": served}.get(name, name): site[name]
            for name in shown
            if name in site
        }
        for site in problem.served(sites)
    ]
    st.dataframe(
        rows,
        hide_index=True,
        row_height=26,
        height=(len(rows) * 26 if len(rows) <= 10 else 247) + 38,  # half a row shows that there are more
        column_config={served: st.column_config.NumberColumn(format="localized")},
    )
