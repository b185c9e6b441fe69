"""Lesson 1: diminishing returns."""

import streamlit as st

from dpviz.lessons import returns
from dpviz.lessons.pictures.returns import gains_figure
from dpviz.lessons.town import letter, letters, town
from dpviz.ui.learn.lesson import Lesson, controls, picture
from dpviz.ui.shell import widgets
from dpviz.ui.visitor import state

_OPEN = "lesson open sites"
_SITES = range(len(town().sites))


def _show() -> None:
    with controls():
        opened = widgets.kept(
            st.pills,
            "Open sites (or click them on the map)",
            [],
            options=_SITES,
            format_func=letter,
            selection_mode="multi",
            key=_OPEN,
            help="Choose a site again to close it.",
        )
    picture(gains_figure(town(), opened, returns.gains([]), returns.gains(opened)), reading(opened), _toggle)


def _toggle(site: object) -> None:
    if site in _SITES:
        kept = state.visit().kept
        kept[_OPEN] = sorted(set(kept.get(_OPEN, [])) ^ {site})


def reading(opened: list[int]) -> str:
    if not opened:
        return "No site is open yet. A site's gain is the utility that opening it would add."
    greedy = returns.greedy(len(opened))
    yours, theirs = (round(town().objective.value(sites), 1) for sites in (opened, greedy))
    verdict = "You beat greedy!" if yours > theirs else "Greedy is ahead." if yours < theirs else "A tie."
    return (
        f"You opened {letters(opened)}, for a utility of **{yours:.1f}**. "
        f"With as many sites, greedy gets **{theirs:.1f}**. {verdict}"
    )


def _answer() -> str:
    value = town().objective.value
    greedy, best = (
        returns.greedy(returns.CHALLENGE),
        returns.best_of_size(town().objective, returns.CHALLENGE),
    )
    return (
        f"No gain ever grows. And yes: {letters(best)} give {value(best):.0f}. Greedy starts with "
        f"{letter(greedy[0])} and reaches {value(greedy):.0f}, or {value(greedy) / value(best):.0%} of that."
    )


LESSON = Lesson(
    name="returns",
    tab="Returns",
    title="Diminishing returns",
    setting="Each person values their nearest open site, from 1 next door to 0 out of reach. "
    "Utility is the sum. Greedy always opens the site with the largest gain.",
    question="Can opening one site raise another's gain? "
    f"Can you beat greedy with {returns.CHALLENGE} sites?",
    answer=_answer,
    takeaway="Gains never grow as sites open. So when only the number of sites is limited, "
    "greedy gets at least 63% of the best.",
    formula=r"""
The utility of the open sites $S$, summed over people $p$:

$$
f(S) = \sum_p \max_{u \in S} \max\Big(0,\ 1 - \frac{\text{distance}(p, u)}{\text{reach}}\Big)
$$

It is **submodular**: whenever $S \subseteq S'$,

$$
f(S + u) - f(S) \ \ge\ f(S' + u) - f(S')
$$

It is also monotone, so greedy gets $1 - 1/e \approx 63\%$ of the optimum or more.
""",
    show=_show,
)
