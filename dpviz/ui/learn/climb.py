"""Lesson 4: step through one run of Algorithm 1."""

import streamlit as st

from dpviz import text
from dpviz.lessons import climb
from dpviz.lessons.climb import Moment
from dpviz.lessons.pictures.climb import moment_figure
from dpviz.lessons.pictures.parts import percent
from dpviz.lessons.town import DISTRICTS, letter, letters
from dpviz.ui.learn.lesson import Lesson, controls, picture
from dpviz.ui.shell import widgets
from dpviz.ui.visitor import state

_ROUNDS, _MOMENT, _PLAYING = "lesson climb rounds", "lesson moment", "lesson playing"
_DEFAULT_ROUNDS = 3
_SECONDS_A_MOMENT = 1.0


def _show() -> None:
    rounds = state.visit().kept.get(_ROUNDS, _DEFAULT_ROUNDS)
    moments = climb.replay(rounds)
    now, last = state.visit().kept.get(_MOMENT, 0), len(moments) - 1
    if now == last:
        pause()
    playing = st.session_state.get(_PLAYING, False)
    with controls():
        with st.container(horizontal=True, width="content", gap="xsmall"):
            st.button("Back", on_click=_go, args=[max(0, now - 1)], disabled=now == 0)
            st.button(
                "Pause" if playing else "Play",
                key="lesson play",
                type="primary",
                width=80,
                on_click=pause if playing else lambda: _play(now % last),
            )
            st.button("Step", on_click=_go, args=[min(last, now + 1)], disabled=now == last)
        widgets.bound(
            st.slider,
            "Moment of the run",
            now,
            _go,
            key=f"{_MOMENT} of {rounds}",
            min_value=0,
            max_value=last,
            help="Drag to skip ahead. The last moments are the rounding.",
        )
        widgets.bound(
            st.select_slider,
            "Step size η",
            rounds,
            _restart,
            key=_ROUNDS,
            options=climb.ROUNDS,
            format_func=lambda rounds: text.step(1 / rounds),
            width=190,
            help="The climb takes 1/η rounds.",
        )
    picture(moment_figure(moments[now], rounds), reading(moments[now], rounds))
    if playing:
        _advance_soon(now + 1)


def pause() -> None:
    st.session_state[_PLAYING] = False


def _go(moment: int) -> None:
    state.visit().kept[_MOMENT] = moment
    pause()


def _play(moment: int) -> None:
    _go(moment)
    st.session_state[_PLAYING] = True


def _restart(rounds: int) -> None:
    state.visit().kept[_ROUNDS] = rounds
    _go(0)


def _advance_soon(moment: int) -> None:
    waited = False

    @st.fragment(run_every=_SECONDS_A_MOMENT)
    def tick() -> None:
        if waited and st.session_state[_PLAYING]:
            _play(moment)
            st.rerun()

    tick()
    waited = True


def reading(moment: Moment, rounds: int) -> str:
    step = text.step(1 / rounds)
    if moment.pick:
        return _pick_reading(moment, step)
    if swap := moment.swap:
        return (
            f"Round {swap.round + 1} and the merged rounds before it disagree: "
            f"{' or '.join(map(letter, sorted([swap.kept, swap.dropped])))}? "
            f"A coin, with odds of {swap.round} to 1 for the earlier rounds, keeps **{letter(swap.kept)}**."
        )
    match moment.stage:
        case "start":
            return f"Every site is empty. The climb will fill them in steps of η = {step}."
        case "round":
            return f"Round {len(moment.rounds)} of {rounds} begins. Every district has room for one pick."
        case "top":
            return (
                "The climb is over, and nothing after it reads the data. "
                "Each site is as full as its share of the rounds, and that is its chance of opening."
            )
    return (
        f"All rounds agree: **{letters(moment.rounds[-1])}** open. "
        "Only this result may be published, and only from a run whose randomness is secret."
    )


def _pick_reading(moment: Moment, step: str) -> str:
    pick, chances = moment.pick, moment.chances
    assert pick is not None and chances is not None
    match moment.stage:
        case "gains":
            best = letter(pick.options[pick.gains.argmax()])
            return f"What would a step of {step} add at each option? **{best}** gains the most."
        case "draw":
            chance = percent(chances[pick.options == pick.site].item())
            return f"The lottery draws **{letter(pick.site)}**, whose chance was {chance}."
        case "step":
            return f"**{letter(pick.site)}** grows by {step}, and joins this round's set."
    full = [DISTRICTS[number] for number in sorted(climb.TOWN.districts[list(moment.rounds[-1])])]
    if not full:
        return "No district is full, so every site is an option."
    return f"Full for this round: {' and '.join(full)}. That leaves {letters(pick.options)} as options."


def _answer() -> str:
    few, many = _DEFAULT_ROUNDS, climb.ROUNDS[-1]
    beta = climb.method(many).calibration(climb.MATROID.rank).beta
    return (
        f"Not in privacy: ε is the same, and β stays {text.number(beta)}. But gains shrink with η, so the "
        f"first pick finds the best site {percent(climb.first_pick_is_best(many))} of the time, down from "
        f"{percent(climb.first_pick_is_best(few))}."
    )


LESSON = Lesson(
    name="climb",
    tab="The climb",
    title="The climb",
    setting="One site may open in each district. Algorithm 1 fills sites a step η at a time, "
    "over 1/η rounds. Swap rounding then merges the rounds into one answer.",
    question=f"Going from η = 1/{_DEFAULT_ROUNDS} to 1/{climb.ROUNDS[-1]} makes many more private picks. "
    "What does that cost?",
    answer=_answer,
    takeaway="Smaller steps give the climb more chances to change course, at the same ε. "
    "The price is noisier picks.",
    formula=r"""
$F(y)$ is the mean utility when each site $u$ opens independently with probability $y_u$.
With $T = 1/\eta$ rounds,

$$
\text{gain}(u) = F(y + \eta \mathbf{1}_u) - F(y), \qquad
\beta = \ln\Big(1 + \frac{\varepsilon}{4 + \ln(1/\delta)}\Big)
$$

Here ε = 1 and δ = 10⁻⁶. The line numbers are the paper's. It estimates $F$ from samples, while these gains
are exact. Swap rounding opens $u$ with probability $y_u$, and its mean utility is at least $F(y)$.

This replay shows raw gains and has a fixed seed, so it is not itself private.
""",
    show=_show,
)
