"""Which sites are chosen, and who walks further?"""

import streamlit as st

from dpviz import text
from dpviz.analysis import breakdown
from dpviz.analysis.runs import GREEDY, Trial
from dpviz.analysis.trials import Trials
from dpviz.figures.breakdown import district_map, frequency_map
from dpviz.figures.view import Rows, View, bold
from dpviz.problem.problem import Problem
from dpviz.ui.shell import widgets
from dpviz.ui.tradeoffs import script, shared


def show(problem: Problem) -> None:
    method, columns = problem.scenario.method, problem.candidates.useful_columns
    trial, name = Trial(method), shared.label(method.algorithm)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("Divide the region by", width="content")
        column = widgets.kept(
            st.selectbox,
            "Divide by",
            columns[0],
            key="division",
            options=columns,
            label_visibility="collapsed",
            width=200,
        )
        st.caption("The algorithm and its settings are those of the sidebar.")

    def build(job: Trials, complete: bool) -> View:
        ours, greedy = job.runs(trial), job.runs(GREEDY)
        sites = breakdown.site_rows(problem, ours, greedy) if ours and greedy else []
        districts = breakdown.district_rows(problem, ours, greedy, column) if ours and greedy else []
        empty = sum(not chosen for chosen in ours.sites) if ours else 0
        at = f" at ε = {text.number(method.epsilon)}" * method.spec.private
        return View(
            "Maps",
            _sentence(name.lower() + at, districts),
            {
                "How often each site is chosen": frequency_map(problem, method.algorithm, sites),
                "Extra distance to a site, against greedy": district_map(
                    problem.candidates, column, districts
                ),
            },
            f"{len(ours or ()):,} runs. A disc's area is the share of them that chose its site. "
            "Distances are means over the runs and a district's people, and ± gives 95% confidence."
            + f" They leave out {empty:,} runs that opened no site."
            * bool(empty),
            {"sites": sites, "districts": districts},
            script.for_maps(column, shared.runs(), shared.seed()),
        )

    shared.present(problem, [GREEDY, trial], "Where do the sites go, and who pays?", build)


def _sentence(method: str, districts: Rows) -> str:
    if not districts:
        return "Greedy or this algorithm opens no site, so there are no distances to compare."
    worst = districts[0]
    if worst["extra"] < 0.5:
        return f"With {method}, {bold('no district')} is further from a site than with greedy."
    return (
        f"With {method}, {bold(worst['district'])} pays most: "
        f"{bold(text.length(worst['extra']))} (± {worst['margin']:,.0f}) further than with greedy."
    )
