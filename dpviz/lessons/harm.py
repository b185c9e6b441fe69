"""When more is worse: sites that annoy their neighbours, and one run of Algorithm 2 among them."""

import functools
from dataclasses import dataclass

import numpy as np
import plotly.graph_objects as go

from dpviz.arrays import Floats
from dpviz.figures.theme import COLOURS, MUTED
from dpviz.lessons import parts
from dpviz.lessons.lesson import Control, Lesson
from dpviz.lessons.town import best_of_size, letters, town
from dpviz.lessons.trace import traced
from dpviz.optimize.algorithms.climb import SKIP
from dpviz.optimize.matroids import UniformMatroid
from dpviz.optimize.method import Method

TOWN = town(per_home=1000)
MATROID = UniformMatroid(len(TOWN.sites), len(TOWN.sites))  # so that only harm holds the climb back
NUISANCE = 0.75  # kilometres
ALPHAS = (0.0, 0.3, 0.5, 0.7)
ROUNDS = 5
METHOD = Method("pmcg", epsilon=1.0, delta=1e-6, eta=1 / ROUNDS)
_ALPHA = 0.5  # at first, and in the answer


@dataclass(frozen=True)
class Progress:
    """Where the climb stands after a round."""

    y: Floats
    utility: float  # F(y) for each person
    skips: int  # in that round


@functools.cache
def best_by_count(alpha: float) -> Floats:
    """The utility for each person of the best set of exactly 0, 1, 2, … sites."""
    objective = TOWN.doorstep(NUISANCE, alpha)
    values = [objective.value(best_of_size(objective, count)) for count in range(objective.size + 1)]
    return np.array(values) / TOWN.people


@functools.cache
def progress(alpha: float) -> tuple[Progress, ...]:
    """The start, and then the end of each round."""
    objective = TOWN.doorstep(NUISANCE, alpha)
    picks = traced(objective, MATROID, METHOD).picks
    stages = [Progress(np.zeros(objective.size), objective.value([]) / TOWN.people, 0)]
    for number in range(ROUNDS):
        made = [pick for pick in picks if pick.round == number]
        gained = sum(pick.gains[pick.options == pick.site].item() for pick in made) / TOWN.people
        stages.append(Progress(made[-1].y, stages[-1].utility + gained, sum(p.site == SKIP for p in made)))
    return tuple(stages)


def picture(alpha: float, done: int) -> go.Figure:
    """Algorithm 2's fractional point on the map, beside utility against the number of open sites."""
    best, stages = best_by_count(alpha), progress(alpha)[: done + 1]
    y, counts = stages[-1].y, [float(stage.y.sum()) for stage in stages]
    optimum = parts.curve("optimal", range(len(best)), best.tolist())
    optimum["name"] += " with that many"
    return parts.on_map(
        f"Simulated: {TOWN.people:,} people. Dotted: doorsteps",
        [
            parts.people(TOWN.homes, size=5),
            parts.rings(TOWN.sites, NUISANCE, {"color": MUTED, "width": 1, "dash": "dot"}),
            *parts.gauges(TOWN.sites, y, COLOURS[METHOD.algorithm]),
            optimum,
            parts.curve(METHOD.algorithm, counts, [stage.utility for stage in stages]),
        ],
        [
            parts.heading("Utility per person"),
            *parts.labels(TOWN.sites, {u: f"{share:.0%} full" for u, share in enumerate(y)}),
        ],
        legend=parts.CURVES_LEGEND | {"x": 1, "xanchor": "right"},
        xaxis2=parts.axis("y2", "Open sites", domain=parts.RIGHT, range=[-0.3, len(best) - 0.7], dtick=1),
        yaxis2=parts.axis("x2", domain=parts.ABOVE_A_TITLE, range=[-0.02, 0.9], dtick=0.2),
    )


def reading(alpha: float, done: int) -> str:
    best, now = best_by_count(alpha), progress(alpha)[done]
    start = f"Opening every site gives **{best[-1]:.2f}**, and the best choice gives **{best.max():.2f}**."
    if not done:
        return f"{start} Algorithm 2 starts with none, at **{now.utility:.2f}**."
    return (
        f"{start} Algorithm 2 skipped {now.skips or 'none'} of its {MATROID.rank} picks "
        f"in round {done}, and stands at **{now.utility:.2f}**."
    )


def _answer() -> str:
    y = progress(_ALPHA)[-1].y
    return (
        f"Only {y.max():.0%}: each step fills 1/{ROUNDS} of what is left. And at α = {_ALPHA}, this run "
        f"leaves {letters((y == 0).nonzero()[0])} empty, since they would do more harm than good."
    )


LESSON = Lesson(
    name="harm",
    tab="Too many",
    title="When more is worse",
    setting="Now people want a site near, but not on their doorstep. Any number may open, "
    "and a further site can lower the utility.",
    question=f"Algorithm 2 picks a good site in all {ROUNDS} rounds, with η = 1/{ROUNDS}. "
    "How full does that site end up?",
    answer=_answer,
    takeaway="When a site can do harm, Algorithm 2 holds back: it may skip a pick, and its steps shrink. "
    "That caution costs utility where no site does harm.",
    formula=r"""
Person $p$ values site $u$ at $v_{pu}$, and $a_{pu}$ is its share of the sites on their doorstep:

$$
f_p(S) = (1 - \alpha) \max_{u \in S} v_{pu} + \alpha \Big(1 - \sum_{u \in S} a_{pu}\Big)
$$

This is submodular, but **not monotone** once α > 0. Algorithm 2 takes measured steps:

$$
y_u \leftarrow y_u + \eta\,(1 - y_u), \qquad \text{so} \qquad y_u \le 1 - (1 - \eta)^{T}
$$

Without noise, it gets $1/e - O(\eta)$ of the optimum or more, on average. The chart shows $F(y)$, the mean
utility when each site $u$ opens with probability $y_u$, against the mean number of open sites.
""",
    controls=(
        Control(
            "alpha",
            "Weight of the nuisance α",
            ALPHAS,
            _ALPHA,
            help="How much people mind a site on their doorstep. At 0, a further site never does harm.",
        ),
        Control(
            "done",
            "Rounds of Algorithm 2",
            range(ROUNDS + 1),
            1,
            help=f"One run, with η = 1/{ROUNDS}, ε = 1 and δ = 10⁻⁶.",
        ),
    ),
    picture=picture,
    reading=reading,
)
