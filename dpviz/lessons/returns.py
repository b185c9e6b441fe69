"""Diminishing returns: what each site still adds, and how close greedy comes to the best."""

import functools
from collections.abc import Collection, Sequence

import numpy as np
import plotly.graph_objects as go
from scipy.spatial import KDTree

from dpviz.arrays import Floats
from dpviz.figures.theme import GRID, MUTED
from dpviz.lessons import parts
from dpviz.lessons.lesson import Control, Lesson
from dpviz.lessons.town import best_of_size, letter, letters, town
from dpviz.lessons.trace import traced
from dpviz.optimize.matroids import Minor, UniformMatroid
from dpviz.optimize.method import Method

TOWN = town()
CHALLENGE = 3  # the number of sites at which to try to beat greedy
_SITES = range(len(TOWN.sites))


def gains(opened: Collection[int]) -> Floats:
    """What each site would add to those that are open."""
    objective = TOWN.objective
    left = np.zeros(objective.size)
    if len(opened) < objective.size:
        one_more = Minor(UniformMatroid(objective.size, len(opened) + 1), opened, ())
        (pick,) = traced(objective, one_more, Method("greedy")).picks
        left[pick.options] = pick.gains.clip(min=0)
    return left


@functools.cache
def greedy(rank: int) -> tuple[int, ...]:
    """Greedy's sites, in the order in which it takes them."""
    trace = traced(TOWN.objective, UniformMatroid(len(_SITES), rank), Method("greedy"))
    return tuple(pick.site for pick in trace.picks)


def picture(opened: Sequence[int]) -> go.Figure:
    """The town with its open sites, beside what every other site would still add."""
    first, now, names = gains([]), gains(opened), list(map(letter, _SITES))
    served = []
    if opened:
        places = TOWN.sites[list(opened)]
        distances, nearest = KDTree(places).query(TOWN.homes)
        near = distances < TOWN.reach
        served = list(zip(TOWN.homes[near].round(3), places[nearest[near]], strict=True))
    words = ["open" if u in opened else f"+{now[u]:.0f}" for u in _SITES]
    return parts.on_map(
        parts.caption(TOWN),
        [
            parts.links(served, width=1, opacity=0.3),
            parts.people(TOWN.homes),
            parts.sites(TOWN.sites, chosen=opened) | {"customdata": list(_SITES), "hoverinfo": "none"},
            parts.bars(first, names, GRID, name="At first"),
            parts.bars(now, names, MUTED, words, name="Now"),
        ],
        [
            parts.heading("Gain now (faint bars: at first)" if opened else "Gain of each site"),
            *parts.labels(TOWN.sites, {u: words[u] for u in _SITES if u not in opened}, below=0.2),
        ],
        barmode="overlay",
        **parts.bar_axes(float(first.max())),
    )


def reading(opened: Sequence[int]) -> str:
    if not opened:
        return "No site is open yet. A site's gain is the utility that opening it would add."
    yours, theirs = (round(TOWN.objective.value(sites), 1) for sites in (opened, greedy(len(opened))))
    verdict = "You beat greedy!" if yours > theirs else "Greedy is ahead." if yours < theirs else "A tie."
    return (
        f"You opened {letters(opened)}, for a utility of **{yours:.1f}**. "
        f"With as many sites, greedy gets **{theirs:.1f}**. {verdict}"
    )


def _answer() -> str:
    value = TOWN.objective.value
    taken, best = greedy(CHALLENGE), best_of_size(TOWN.objective, CHALLENGE)
    return (
        f"No gain ever grows. And yes: {letters(best)} give {value(best):.0f}. Greedy starts with "
        f"{letter(taken[0])} and reaches {value(taken):.0f}, or {value(taken) / value(best):.0%} of that."
    )


LESSON = Lesson(
    name="returns",
    tab="Returns",
    title="Diminishing returns",
    setting="Each person values their nearest open site, from 1 next door to 0 out of reach. "
    "Utility is the sum. Greedy always opens the site with the largest gain.",
    question=f"Can opening one site raise another's gain? Can you beat greedy with {CHALLENGE} sites?",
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
    controls=(
        Control(
            "opened",
            "Open sites (or click them on the map)",
            _SITES,
            [],
            help="Choose a site again to close it.",
            show=letter,
            kind="several",
            clickable=True,
        ),
    ),
    picture=picture,
    reading=reading,
)
