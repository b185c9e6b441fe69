"""The algorithm and its parameters."""

from collections.abc import Callable, Iterable
from contextlib import nullcontext

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dpviz import text
from dpviz.analysis import overview
from dpviz.analysis.sweep import epsilon_range
from dpviz.optimize.algorithms.table import ALGORITHMS
from dpviz.optimize.method import ACCOUNTINGS, Method
from dpviz.privacy.calibration import stated_guess
from dpviz.problem.problem import Problem
from dpviz.ui.shell import shortcut, widgets
from dpviz.ui.visitor import state

_DELTAS = [float(f"1e{power}") for power in range(-12, -1)]
_ETAS = [1 / rounds for rounds in (20, 10, 7, 5, 4, 3, 2, 1)]
_MORE, _GUESS = "all algorithms", "guess slot"
_HELP = {
    "epsilon": "How much one person may change the odds of any result. Smaller is more private.",
    "delta": "The chance that the ε promise fails. Keep it well below one over the number of people.",
    "eta": "The climb takes 1/η rounds. More rounds escape greedy's traps, but each pick gets noisier.",
    "accounting": "Tight accounting gives the same guarantee, often with less noise, by a newer analysis.",
}


def controls(problem: Problem | None, for_epsilon: DeltaGenerator | None = None) -> None:
    """`problem` is None while the page shows a mistake, so that the settings stay within reach."""
    method = state.scenario().method
    if private := state.private_map():
        st.caption(
            f"This map cost ε = {text.number(private.epsilon)}, and needs no more noise. The settings below "
            "are only for the curves, and for tuning."
        )
    with for_epsilon or nullcontext():
        budget(problem, None if state.private_map() else method.spend)
    _algorithm(method, overview.fitting(problem) if problem else list(ALGORITHMS))
    _slider(method, "delta", "Failure chance δ", _DELTAS, text.number)
    _slider(method, "eta", "Step size η", _ETAS, text.step)


def budget(problem: Problem | None, spend: tuple[float, float] | None) -> None:
    span = epsilon_range(problem) if problem else (0.001, 10)
    steps = (float(f"{digit}e{power}") for power in range(-12, 6) for digit in (1, 1.5, 2, 3, 5, 7))
    offered = [step for step in steps if span[0] <= step <= max(span[-1], 1)]
    _slider(state.scenario().method, "epsilon", "Privacy budget ε", offered, text.number)
    st.session_state[_GUESS] = st.empty()
    guess(spend)


def guess(spend: tuple[float, float] | None) -> None:
    """Under the slider for ε."""
    if spend:
        unit, right = "person" if state.scenario().reading.person else "pickup", stated_guess(*spend)
        st.session_state[_GUESS].caption(
            f"After a release, a 50:50 guess about one {unit} is right at most {right:.1%} of the time."
        )


def _algorithm(method: Method, fitting: list[str]) -> None:
    """The few that most people need, and the rest on request."""
    kept, private = state.visit().kept, [name for name in fitting if ALGORITHMS[name].private]
    few = [name for name in private if ALGORITHMS[name].use]
    uses = "".join(f"\n- **{ALGORITHMS[name].label}**. {ALGORITHMS[name].use}" for name in few)
    widgets.bound(
        st.selectbox,
        "Algorithm",
        method.algorithm,
        lambda name: kept.update({_MORE: True}) if name == _MORE else state.change(algorithm=name),
        options=list(
            dict.fromkeys(
                [*few, *(private if kept.get(_MORE) else [method.algorithm, _MORE]), method.algorithm]
            )
        ),
        format_func=lambda name: "List the others too…" if name == _MORE else ALGORITHMS[name].label,
        help=f"{method.spec.summary}\n{uses}\n\nOnly algorithms that are proven for these rules are listed.",
    )


def expert_controls() -> None:
    method = state.scenario().method
    widgets.bound(
        st.radio,
        _label(method, "accounting", "Accounting"),
        method.accounting if method.accounting in ACCOUNTINGS else "paper",
        widgets.setting("accounting"),
        key="accounting",
        options=ACCOUNTINGS,
        format_func={"paper": "The paper's", "tight": "Tight"}.get,
        horizontal=True,
        help=_HELP["accounting"],
    )
    for name, label in (("epsilon", "Exact ε"), ("delta", "Exact δ"), ("eta", "Exact η")):
        value = _value(method, name)
        widgets.bound(
            st.number_input,
            label,
            value,
            _setter(name),
            twinned=True,
            format="%g",
            step=value / 10,
            help=_HELP[name],
        )


def _slider(
    method: Method, name: str, label: str, steps: Iterable[float], show: Callable[[float], str]
) -> None:
    value = _value(method, name)
    options = sorted([value, *(step for step in steps if show(step) != show(value))])
    widgets.bound(
        st.select_slider,
        _label(method, name, label),
        value,
        _setter(name),
        twinned=True,
        then=shortcut.take,
        key=name,
        options=options,
        format_func=show,
        help=_HELP[name],
    )


def _label(method: Method, name: str, label: str) -> str:
    # It stays enabled, since the paper's curve beside the map still uses it.
    return label if name in method.spec.uses else f"{label} :gray[(no effect on this algorithm)]"


def _value(method: Method, name: str) -> float:
    return float(getattr(method, name))


def _setter(name: str) -> Callable[[float], None]:
    def apply(value: float) -> None:
        Method(**{name: value})  # type: ignore[arg-type]  # checked even if this algorithm ignores it
        state.change(**{name: value})

    return apply
