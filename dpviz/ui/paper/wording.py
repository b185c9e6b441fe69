"""What the Paper page says. Every verdict is made from the runs on the page."""

from collections.abc import Sequence

import streamlit as st

from dpviz import text
from dpviz.paper import claims
from dpviz.paper.claims import Comparison
from dpviz.paper.experiments import Experiment
from dpviz.paper.measure import GAMMA, Measured
from dpviz.paper.population import Population
from dpviz.paper.published import EPSILON_0_IN_THE_TEXT

_SHORT = {
    "pcg": "Algorithm 1",
    "dpg": "private greedy",
    "dpg-decomposable": "private greedy",
    "subsampled-greedy": "subsampled greedy",
    "greedy": "plain greedy",
    "random": "random sites",
}
_SYMBOLS = {"rank": "r", "m": "m"}
_BADGES = {
    claims.REPRODUCES: "blue",
    claims.SMALLER: "orange",
    claims.DIFFERS: "orange",
    claims.UNDECIDED: "gray",
}


def sentence(population: Population, compared: Sequence[Comparison], finished: int, runs: int) -> str:
    where = "the paper's April 2014 pickups" if population.april else "**simulated** pickups"
    if not compared:
        return (
            f"Running the paper's experiment on {where}, to compare private continuous greedy (Algorithm 1) "
            f"with its rivals: {finished:,} of {runs:,} runs so far."
        )
    rivals: dict[str | None, list[str]] = {}
    for one in compared:
        if one.claim.published_as:
            rivals.setdefault(one.standing, []).append(_SHORT[one.claim.other])
    standings = ", but ".join(f"**{standing}** {' and '.join(names)}" for standing, names in rivals.items())
    where += ", rounded as the authors do" * population.experiment.authors_rounding
    return f"In {runs:,} runs on {where}, private continuous greedy (Algorithm 1) is {standings}."


def findings(experiment: Experiment, compared: Sequence[Comparison], *, settled: bool) -> None:
    for one in compared:
        claim, digits = one.claim, experiment.digits
        title = f"{_SHORT[claim.algorithm].capitalize()} against {_SHORT[claim.other]}"
        lead = f"{_signed(one.lead.mean, digits)} ± {one.lead.sem:.{digits}f}"
        span = f"{_SYMBOLS[experiment.over]} = {claim.first:,} to {claim.last:,}"
        lines = [f"**{title}**", f"{lead} at {span}"]
        if one.published is None:
            lines.append(":gray[Not in the paper]")
        elif one.verdict:
            badge = f":{_BADGES[one.verdict]}-badge[{one.verdict}]" if settled else ""
            lines.append(f"Published: {_signed(one.published, digits)} {badge}")
        st.markdown("  \n".join(lines))
    if compared:
        st.caption(f"± is one standard error. A lead counts when it is over {claims.MARGIN} of them.")


def floor_note(measured: Measured) -> None:
    experiment, floor = measured.experiment, measured.floors()[-1]
    reached = measured.curve("pcg")[-1].mean
    st.markdown(
        f"**Proven floor for Algorithm 1**  \n{_floor(experiment, floor)} at {_SYMBOLS[experiment.over]} = "
        f"{experiment.xs[-1]:,}, against a measured {reached:.{experiment.digits}f}."
        + (" Below zero, the proof promises nothing." if floor < 0 else "")
    )


def caveat(experiment: Experiment) -> None:
    """How these runs differ from the published ones, beside the verdicts that it bears on."""
    if experiment.authors_rounding:
        st.caption("The authors' rounding favours Algorithm 1 here, whatever the pickups. See below.")
    elif experiment.over == "rank":
        st.caption("The authors' code rounds in another way, which matters here. Try it in the sidebar.")
    else:
        st.caption("The authors drew from an extract of the file, so compare gaps and not heights.")


def floor_table(measured: Measured) -> None:
    experiment = measured.experiment
    table(
        [_SYMBOLS[experiment.over], *(f"{x:,}" for x in experiment.xs)],
        ["Algorithm 1, measured", *(f"{p.mean:.{experiment.digits}f}" for p in measured.curve("pcg"))],
        ["Proven floor", *(_floor(experiment, floor) for floor in measured.floors())],
    )


def notes(experiment: Experiment) -> None:
    setting = f"ε = {experiment.epsilon:g}, δ = 1/(m√m) and η = {text.step(1 / experiment.rounds)}"
    if experiment.over == "rank":
        method = experiment.method_at("pcg", experiment.xs[0])
        epsilon_0 = 2 * method.calibration(experiment.xs[0]).beta
        st.markdown(
            f"**Set-up.** Each run draws m = {experiment.people} pickups in Manhattan, and chooses among 20 "
            f"sites downtown and 80 copies of one far to the north, with {setting}. Theorem 3 gives "
            f"ε₀ = {epsilon_0:.5f}, which is used here; the paper's text has {EPSILON_0_IN_THE_TEXT}.\n\n"
            "**Rounding matters.** The authors' code rounds Algorithm 1's fractions along the list of sites, "
            "and their list has the 20 useful ones together. That spares it an unlucky draw among them, even "
            "if it learns nothing from the pickups. Swap rounding here ignores the order of the list. Both "
            "are valid, and equally private."
        )
    else:
        st.markdown(
            "**Set-up.** Site A is always chosen, with one of B and C. B is meant to be the best site alone, "
            f"but it stands next to A. Each run draws m pickups, with {setting}. Private greedy "
            "(`dpg-decomposable`) runs with the authors' constant, ε₀ = 2ε / ((e − 1)(3 + ln(1/δ))).\n\n"
            "**Random is a strong rival here.** There are only two answers, so a coin escapes the trap half "
            "the time."
        )
    st.caption(
        "The published figures have sampling error too. The floor follows the proof of Theorem 2, and "
        f"holds with probability {1 - GAMMA:.0%}. Experiments read raw pickups, and are not private."
    )


def table(header: Sequence[str], *rows: Sequence[str]) -> None:
    st.markdown("\n".join(f"| {' | '.join(cells)} |" for cells in (header, ["---"] * len(header), *rows)))


def _signed(value: float, digits: int) -> str:
    return f"{value:+.{digits}f}".replace("-", "−")


def _floor(experiment: Experiment, floor: float) -> str:
    return f"{floor:,.{max(0, experiment.digits - 2)}f}".replace("-", "−")
