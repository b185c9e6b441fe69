"""Lesson 6: why the budget need not be split."""

from dpviz import text
from dpviz.lessons import budget
from dpviz.lessons.budget import SHARED, SPLIT, sharpness
from dpviz.lessons.pictures.budget import budget_figure
from dpviz.ui.learn.lesson import Lesson, controls, picture, slider

_RANK, _EPSILON = 5, 1.0


def _show() -> None:
    with controls():
        rank = slider("Sites to open (rank r)", _RANK, budget.RANKS, str, "rank", "Each site takes one pick.")
        epsilon = slider(
            "Privacy budget ε", _EPSILON, budget.EPSILONS, text.number, "budget ε", "For the whole run."
        )
    picture(budget_figure(rank, epsilon), reading(rank, epsilon))


def reading(rank: int, epsilon: float) -> str:
    split, shared = sharpness(SPLIT, epsilon, rank), sharpness(SHARED, epsilon, rank)
    return (
        f"A split budget pays as if one person could gain 1 at every pick, **{rank}** in all. Nobody's total "
        f"passes **1**. At r = {rank}, the {'split' if split > shared else 'shared'} budget's β is "
        f"**{max(split, shared) / min(split, shared):.2f} times** the other's."
    )


def _answer() -> str:
    most = budget.RANKS[-1]
    lead = sharpness(SHARED, _EPSILON, most) / sharpness(SPLIT, _EPSILON, most)
    return (
        f"No. At ε = {text.number(_EPSILON)}, the shared budget leads from {budget.overtakes(_EPSILON)} "
        f"sites on, and is {lead:.1f} times as sharp at {most}. Subsampling is flat too, and sharper still."
    )


LESSON = Lesson(
    name="budget",
    tab="The budget",
    title="Why the budget need not be split",
    setting="Every pick reads the data. You can split ε between the picks, share it as the paper does, "
    "or subsample the people. A larger β means less noise.",
    question=f"With {_RANK} sites, splitting gives a larger β than sharing. Does it stay ahead?",
    answer=_answer,
    takeaway="If no site does harm, a person's gains add up to at most 1, so β need not fall as picks are "
    "added. For a few picks, splitting still beats sharing.",
    formula=r"""
For a monotone $f_p$ in $[0, 1]$, no gain is negative and their sum telescopes:

$$
\sum_{i=1}^{r} \big(f_p(S_i) - f_p(S_{i-1})\big) = f_p(S_r) - f_p(\emptyset) \le 1
$$

With $L = \ln(1/\delta)$, and here δ = 10⁻⁶:

- **Split** (composition): $2\beta$ is the larger of $\varepsilon / r$ and the root $x$ of
  $r x^2/2 + x\sqrt{2rL} = \varepsilon$.
- **Shared** (the paper's Theorem 3): $\beta = \ln\big(1 + \varepsilon / (4 + L)\big)$.
- **Subsampled**: keep each person with probability
  $q = (e^\varepsilon - 1)/(e^\varepsilon - 1 + e^\beta)$. It needs no δ. Its gains shrink by $q$ on average,
  so the chart shows $q\beta$. Dropping people adds some noise of its own, which the chart leaves out.
""",
    show=_show,
)
