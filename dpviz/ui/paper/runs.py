"""The Paper page's controls, and an experiment as it runs."""

from dataclasses import dataclass

import numpy as np
import streamlit as st

from dpviz.jobs.job import Job, at_once
from dpviz.paper.claims import comparisons
from dpviz.paper.experiments import CARDINALITY, EXPERIMENTS, RUNS, WITH_AUTHORS_ROUNDING, Experiment
from dpviz.paper.figure import experiment_curves
from dpviz.paper.measure import Measured, tasks_of
from dpviz.paper.population import Population, example_population, usual_file
from dpviz.paper.published import PUBLISHED
from dpviz.scenario import examples
from dpviz.ui.controls import source
from dpviz.ui.paper import wording
from dpviz.ui.shell import browser, frame, live, widgets
from dpviz.ui.visitor import state

_VIEWS = {
    "cardinality": "1. How many sites (cardinality)",
    "partition": "2. A trap for greedy (partition)",
    "guarantees": "What is proven (Table 1)",
}
_JOB, _SEED = "paper", "paper seed"


@dataclass(frozen=True)
class Request:
    population: Population
    runs: int
    seed: int
    overlay: bool


def chosen_experiment() -> Experiment | None:
    """None stands for the table of guarantees."""
    view = widgets.kept(
        st.segmented_control,
        "Part of the paper",
        "cardinality",
        key="paper part",
        options=list(_VIEWS),
        format_func=_VIEWS.get,
        required=True,
        label_visibility="collapsed",
    )
    return EXPERIMENTS.get(view)


def citation() -> None:
    st.markdown("**Differentially Private Decomposable Submodular Maximization**")
    st.caption("Chaturvedi, Nguyễn and Zakynthinou, AAAI 2021")


def controls(experiment: Experiment) -> Request:
    file, kept = usual_file(), state.visit().kept
    april = file != examples.SIMULATED
    if not april:
        st.info("The paper's pickups, from April 2014, are not here yet. Simulated ones stand in.")
        source.april_download()
    runs = widgets.kept(
        st.select_slider,
        "Runs at each point",
        RUNS,
        key="paper runs",
        options=[20, 100, RUNS, 1_000, 4_000],
        help=f"The paper used {RUNS}. Four times as many halve the error bars.",
    )
    overlay = widgets.kept(
        st.toggle,
        "Published figures",
        april,
        key=f"published on {file.name}",
        help="From the authors' repository, on real pickups. They do not compare with simulated ones.",
    )
    if experiment is CARDINALITY and widgets.kept(
        st.toggle,
        "The authors' rounding",
        False,
        key="authors' rounding",
        help="Their code rounds Algorithm 1 along the list of sites, which has the useful ones together. "
        "Swap rounding here ignores the order.",
    ):
        experiment = WITH_AUTHORS_ROUNDING
    seed = kept.get(_SEED, 0)
    st.button(
        "Run again",
        icon=":material/casino:",
        help="With fresh draws of pickups, and fresh noise.",
        on_click=lambda: kept.update({_SEED: seed + 1}),
    )
    return Request(example_population(experiment, file), runs, seed, overlay)


def results(request: Request) -> None:
    population, experiment = request.population, request.population.experiment
    tasks = tasks_of(population, request.runs, request.seed)
    job = live.job(_JOB, (tasks[0].key, request.runs), lambda *how: Job(at_once(tasks), *how))

    def show() -> bool:
        done, parts = job.done, job.finished(tasks)
        measured = Measured(experiment, np.concatenate(parts)) if parts else None
        finished = measured.runs if measured else 0
        compared = comparisons(measured, april=population.april) if measured else []
        frame.headline(wording.sentence(population, compared if done else [], finished, request.runs))
        left, right = st.columns([13, 7], gap="medium")
        with left:
            published = PUBLISHED[experiment.name] if request.overlay else {}
            figure = experiment_curves(experiment, measured, published, april=population.april)
            alt = "Utility of each algorithm in the paper's experiment"
            browser.chart(figure, key="experiment", alt=alt, height=browser.fill_screen(250))
            st.caption(
                f"{population.label}: {len(population.points):,} in the region. "
                f"Means of {finished:,} runs, with bars of one standard error."
            )
        with right:
            wording.findings(experiment, compared, settled=done)
            if measured:
                wording.floor_note(measured)
            if population.april:
                wording.caveat(experiment)
        if measured:
            wording.floor_table(measured)
        return done

    live.follow(show, busy=not job.done)
