"""The Paper page's Table 1: what each row proves, and what it gets in a simulated town."""

from collections.abc import Sequence

import streamlit as st

from dpviz import text
from dpviz.jobs.job import Job, at_once
from dpviz.optimize.algorithms.table import ALGORITHMS
from dpviz.paper import claims, town
from dpviz.paper.guarantees import GUARANTEES, THIS_PAPER
from dpviz.paper.shares import DELTA, EPSILON, EPSILONS, ETA, RUNS, Share, best_rival, shares_at, tasks_at
from dpviz.paper.shares_figure import share_rows
from dpviz.ui.paper import wording
from dpviz.ui.shell import browser, frame, live, widgets


def controls() -> float:
    """Returns ε."""
    epsilon: float = widgets.kept(
        st.select_slider,
        "Privacy budget ε",
        EPSILON,
        key="table epsilon",
        options=EPSILONS,
        format_func=text.number,
        help="For each run of a private row. Smaller is more private.",
    )
    st.markdown(
        f"**The town is simulated.** {town.PEOPLE:,} people live in {town.CLUSTERS} clusters, among "
        f"{town.SITES} candidate sites. Trying every allowed set gives the optimum."
    )
    st.caption(
        f"**Count:** up to {town.RANK} sites.  \n**Matroid:** one in each quarter of the town.  \n"
        "**Monotone:** be near a site.  \n**Non-monotone:** near, but not on my doorstep. It pays even for "
        "no sites, so random ones score high."
    )
    st.caption(
        f"Means of {RUNS} runs ± one standard error, with δ = {text.number(DELTA)} and η = {text.step(ETA)}."
    )
    return epsilon


def results(epsilon: float) -> None:
    tasks = tasks_at(epsilon)
    job = live.job("paper", ("Table 1", epsilon), lambda *how: Job(at_once(tasks), *how))

    def show() -> bool:
        done = job.done
        shares = shares_at(epsilon, {task.key: runs for task in tasks for runs in job.finished([task])})
        frame.headline(sentence(epsilon, shares))
        alt = "Proven and measured share of the optimum, for each row of the paper's Table 1"
        browser.chart(share_rows(shares), key="shares", alt=alt, height=browser.fill_screen(215))
        return done

    live.follow(show, busy=not job.done)


def sentence(epsilon: float, shares: Sequence[Share]) -> str:
    if len(shares) < len(GUARANTEES):
        return (
            f"Running the rows of Table 1 in a **simulated** town: {len(shares)} of {len(GUARANTEES)} so far."
        )
    first, second = (_verdict(share, shares) for share in shares if share.row.source == THIS_PAPER)
    return (
        f"At ε = {text.number(epsilon)} in a **simulated** town, the paper's Algorithm 1 keeps {first}. "
        f"Algorithm 2 keeps {second}."
    )


def _verdict(share: Share, shares: Sequence[Share]) -> str:
    """Against the best private row on the same problem, or against random sites where there is none."""
    rival = best_rival(share, shares)
    name = "its best private rival" if rival else "random sites"
    runs = rival.runs if rival else share.random_runs
    return f"{share.measured.mean:.1%} of the optimum, **{share.standing(runs)}** {name} ({runs.mean():.1%})"


def guarantees() -> None:
    st.markdown(
        "**What is proven.** Each result keeps a **share** of the best utility on any problem, less a "
        "**cost** of privacy. This town is no worst case, so a row can lie far above its share. Compare only "
        "rows with the same objective and limit. Algorithm 2 thins its result, so it often opens fewer sites "
        "than the limit allows, while random sites always fill it."
    )
    wording.table(
        ["Utility", "Monotone", "Limit", "Share", "Cost", "From", "Runs here as"],
        *(
            [
                row.function,
                "yes" if row.monotone else "no",
                row.limit,
                row.share,
                row.cost,
                f"**{row.source}**" if row.source == THIS_PAPER else row.source,
                ALGORITHMS[row.algorithm].label + " (restated)" * row.restated,
            ]
            for row in GUARANTEES
        ),
    )
    st.caption(
        "r is the number of sites chosen, n the number of candidates, η the step, and λ the most that one "
        "person can change the utility. Constants and ln(1/δ) are left out. Monotone means that a further "
        "site never does harm. A limit on the count is itself a matroid. The λ-sensitive results hold for "
        "any submodular utility, but dpviz runs them on sums over people alone. A restated algorithm follows "
        "a description of its source, so the share and cost are the source's, and not proven for this code. "
        f"Private rows use the paper's accounting. A lead counts once it exceeds {claims.MARGIN} standard "
        "errors."
    )
