"""Lesson 7: when more is worse."""

from dpviz import text
from dpviz.lessons import harm
from dpviz.lessons.pictures.harm import harm_figure
from dpviz.lessons.town import letters
from dpviz.ui.learn.lesson import Lesson, controls, picture, slider

_ALPHA = 0.5


def _show() -> None:
    with controls():
        alpha = slider(
            "Weight of the nuisance α",
            _ALPHA,
            harm.ALPHAS,
            text.number,
            "α",
            "How much people mind a site on their doorstep. At 0, a further site never does harm.",
        )
        done = slider(
            "Rounds of Algorithm 2",
            1,
            range(harm.ROUNDS + 1),
            str,
            "harm rounds",
            f"One run, with η = 1/{harm.ROUNDS}, ε = 1 and δ = 10⁻⁶.",
        )
    picture(harm_figure(alpha, done), reading(alpha, done))


def reading(alpha: float, done: int) -> str:
    best, now = harm.best_by_count(alpha), harm.progress(alpha)[done]
    start = f"Opening every site gives **{best[-1]:.2f}**, and the best choice gives **{best.max():.2f}**."
    if not done:
        return f"{start} Algorithm 2 starts with none, at **{now.utility:.2f}**."
    return (
        f"{start} Algorithm 2 skipped {now.skips or 'none'} of its {harm.MATROID.rank} picks "
        f"in round {done}, and stands at **{now.utility:.2f}**."
    )


def _answer() -> str:
    y = harm.progress(_ALPHA)[-1].y
    return (
        f"Only {y.max():.0%}: each step fills 1/{harm.ROUNDS} of what is left. And at α = {_ALPHA}, this run "
        f"leaves {letters((y == 0).nonzero()[0])} empty, since they would do more harm than good."
    )


LESSON = Lesson(
    name="harm",
    tab="Too many",
    title="When more is worse",
    setting="Now people want a site near, but not on their doorstep. Any number may open, "
    "and a further site can lower the utility.",
    question=f"Algorithm 2 picks a good site in all {harm.ROUNDS} rounds, with η = 1/{harm.ROUNDS}. "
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
    show=_show,
)
