"""Measure once, decide for free: one survey, and any number of choices from it."""

import functools
import itertools
from dataclasses import dataclass, replace

import numpy as np
import plotly.graph_objects as go

from dpviz import text
from dpviz.arrays import Floats, Ints
from dpviz.figures.theme import COLOURS, INK, LAND, MUTED, PAPER
from dpviz.lessons import parts
from dpviz.lessons.lesson import Control, Lesson
from dpviz.lessons.town import HEIGHT, WIDTH, town
from dpviz.optimize.algorithms.local_search import local_search
from dpviz.optimize.matroids import UniformMatroid
from dpviz.optimize.objectives.facility import FacilityLocation
from dpviz.privacy.noise import QuickNoise
from dpviz.privacy.survey.canvas import Canvas
from dpviz.privacy.survey.cells import clipped
from dpviz.privacy.survey.measure import Survey, survey

EPSILONS = (0.1, 0.3, 1.0, 3.0, 10.0)
COUNTS = (1, 3, 6)
REACHES = (0.5, 1.0, 2.0)
EPSILON, COUNT, REACH = 1.0, 3, 1.0
PLANS = tuple(itertools.product(COUNTS, REACHES))
SEED = 83  # its estimate does neither well nor badly, at every ε on the slider
TRIALS = 20  # simulated surveys in each mean

BLOCK = 0.3  # kilometres. Each point of the canvas is the middle of a block, and a candidate.
CANVAS = Canvas(BLOCK, (0, 0), np.ones((round(WIDTH / BLOCK), round(HEIGHT / BLOCK))))
CANDIDATES = CANVAS.xy + BLOCK / 2
_BLOCK_OF_HOME = CANVAS.homes(town().homes - BLOCK / 2)
_EFFORT = 1_000_000

_END = 4.0  # the shade at either end of the colour scale: the square root of the people in a block
_COLOUR_SCALE = ((0, COLOURS["subsampled-greedy"]), (0.5, LAND), (1, COLOURS["pcg"]))
_STRIDE = WIDTH + 0.25  # from one panel to the next, since all share one pair of axes
_DROP = HEIGHT + 1.4  # the same, on a phone
_PANELS = ("True crowd", "Noisy counts", "Estimate")


@dataclass(frozen=True)
class Choice:
    sites: list[int]
    utility: float  # on the true crowd


@functools.cache
def measured(epsilon: float, seed: int = SEED) -> Survey:
    """The one step that a guarantee rests on. It knows nothing of the sites or their reach."""
    return survey(town().counts, lambda _: (CANVAS, _BLOCK_OF_HOME), epsilon, QuickNoise(seed), boldness=1)


def cells(found: Survey) -> Ints:
    """Those of the last round, cut off at the town's edge."""
    return np.array([clipped(cell, *CANVAS.room.shape) for cell in found.rounds[-1].cells])


def spread(found: Survey) -> Floats:
    """The last round's noisy counts, each shared evenly among the blocks of its cell."""
    shared = np.zeros_like(CANVAS.room)
    for (west, south, east, north), count in zip(cells(found), found.rounds[-1].counts, strict=True):
        shared[west:east, south:north] = count / ((east - west) * (north - south))
    return shared


def decide(crowd: Floats, count: int, reach: float) -> list[int]:
    """The sites for these people in each block. The search needs weights of at least 0."""
    return _search(_on_blocks(reach).reweighted(crowd.ravel().clip(0)), count)


def choices(found: Survey, count: int, reach: float) -> tuple[Choice, ...]:
    """From the true crowd, the noisy counts and the estimate."""
    private = (decide(crowd, count, reach) for crowd in (spread(found), found.crowd))
    chosen = (_without_privacy(count, reach), *private)
    return tuple(Choice(sites, _on_homes(reach).value(sites)) for sites in chosen)


def kept(found: Survey, count: int, reach: float) -> float:
    """The utility of the estimate's sites, as a share of that of the true crowd's."""
    value = _on_homes(reach).value
    return value(decide(found.crowd, count, reach)) / value(_without_privacy(count, reach))


@functools.cache
def usually_kept(epsilon: float, count: int = COUNT, reach: float = REACH) -> float:
    """The mean of `kept` over fresh surveys."""
    return float(np.mean([kept(measured(epsilon, seed), count, reach) for seed in range(TRIALS)]))


def picture(epsilon: float, count: int, reach: float, upright: bool = False) -> go.Figure:
    """Three maps on one colour scale, each with the sites chosen from it."""
    corners = np.arange(len(_PANELS))[:, None] * np.array((0, -_DROP) if upright else (_STRIDE, 0))
    last_west, last_south = corners[-1]
    found = measured(epsilon)
    true = np.bincount(_BLOCK_OF_HOME, town().counts, CANVAS.room.size).astype(float)
    crowds = (true.reshape(CANVAS.room.shape), spread(found), found.crowd)
    chosen = choices(found, count, reach)
    last = len(found.rounds)
    privacies = ("Not private", f"ε-private: round {last} of {last}", "ε-private: from all rounds")
    traces, notes = _key(last_west + WIDTH / 2 - 0.25 * (not upright), last_south - 1.4, upright)
    over: list[parts.Part] = []
    for panel, (name, crowd, choice) in enumerate(zip(_PANELS, crowds, chosen, strict=True)):
        west, south = corners[panel].tolist()
        places = CANDIDATES[choice.sites] + (west, south)
        traces.append(_heatmap(name, crowd, west + BLOCK / 2, south + BLOCK / 2))
        over += [_reaches(places, reach, west, south), _sites(f"Sites from {name.lower()}", places)]
        title = f"<b>{name}</b><br>{privacies[panel]}"
        share = f" ({choice.utility / chosen[0].utility:.0%})" if panel else ""
        notes += [
            parts.note(west, south + HEIGHT, title, xanchor="left", yanchor="bottom", align="left"),
            parts.note(
                west, south, f"True utility <b>{choice.utility:.0f}</b>{share}", xanchor="left", yanchor="top"
            ),
        ]
    frames = [_outline(x, y, x + WIDTH, y + HEIGHT) for x, y in corners]
    hidden = {"visible": False, "fixedrange": True, "constrain": "domain"}
    return parts.picture(
        [
            *traces,
            parts.scatter(parts.joined(frames), "lines", line={"color": MUTED, "width": 1}),
            *_counts(found, corners[1]),
            *over,
        ],
        notes,
        xaxis=hidden | {"range": [-0.05 - 0.4 * upright, last_west + WIDTH + 0.05 + 0.9 * upright]},
        yaxis=hidden | {"range": [last_south - 2.2 - 1.4 * upright, HEIGHT + 0.9], "scaleanchor": "x"},
        coloraxis={"colorscale": _COLOUR_SCALE, "cmin": -_END, "cmax": _END, "showscale": False},
        margin={"l": 4, "r": 8, "t": 4, "b": 4},
    )


def reading(epsilon: float, count: int, reach: float) -> str:
    found = measured(epsilon)
    return (
        f"This survey spent **ε = {text.number(epsilon)}**, whatever you decide. The noise on show has "
        f"scale {text.number(found.rounds[-1].scale)}. The estimate's choice keeps "
        f"**{kept(found, count, reach):.0%}** of the utility found without privacy; "
        f"the mean of {TRIALS} trials is {usually_kept(epsilon, count, reach):.0%}."
    )


@functools.cache
def _on_homes(reach: float) -> FacilityLocation:
    return replace(town(), sites=CANDIDATES, reach=reach).objective


@functools.cache
def _on_blocks(reach: float) -> FacilityLocation:
    return replace(town(), homes=CANDIDATES, sites=CANDIDATES, reach=reach).objective


@functools.cache
def _without_privacy(count: int, reach: float) -> list[int]:
    return _search(_on_homes(reach), count)


def _search(objective: FacilityLocation, count: int) -> list[int]:
    return local_search(objective, UniformMatroid(objective.size, count), np.random.default_rng(0), _EFFORT)


def _shade(people: Floats) -> Floats:
    """A signed square root, so that one person shows beside a crowd."""
    return np.sign(people) * np.sqrt(np.abs(people))


def _heatmap(name: str, people: Floats, x: float, y: float, width: float = BLOCK) -> parts.Part:
    grid = {"x0": x, "dx": width, "y0": y, "dy": BLOCK, "z": _shade(people).T.round(3).tolist()}
    return {"type": "heatmap", "name": name, "coloraxis": "coloraxis", "hoverinfo": "skip", **grid}


def _key(middle: float, y: float, upright: bool) -> tuple[list[parts.Part], list[parts.Part]]:
    """The colour scale and the small print, on the maps' axes so that they stay just below them."""
    step = 0.55
    roots = np.arange(-_END, _END + 1)
    people, x = roots * np.abs(roots), middle + step * roots
    small_print = (
        f"Simulated town: {town().people} people. ● is a site, ringed by its reach.<br>"
        "A cell's count is spread over its blocks, and − marks one below 0.<br>"
        "<b>True utilities are scored on the true crowd, so none is private.</b>"
    )
    return [_heatmap("Key", people[:, None], x[0], y, step)], [
        parts.note(middle, y + BLOCK / 2, f"People per {BLOCK * 1000:.0f} m block", yanchor="bottom"),
        *(parts.note(at, y - BLOCK / 2, _signed(n), yanchor="top") for at, n in zip(x, people, strict=True)),
        parts.note(-0.4 * upright, y - 1.4 * upright, small_print, MUTED, xanchor="left", align="left"),
    ]


def _counts(found: Survey, corner: Floats) -> list[parts.Part]:
    """The middle panel's cells. A negative count has a minus sign, so that colour is not the only clue."""
    boxes = cells(found) * BLOCK + np.tile(corner, 2)
    negative = boxes[found.rounds[-1].counts < 0]
    edges = parts.joined(_outline(*box) for box in boxes.round(3))
    minus = {"symbol": "line-ew", "size": 7, "line": {"color": INK, "width": 2}}
    return [
        parts.scatter(edges, "lines", name="Cells", line={"color": MUTED, "width": 0.5}),
        parts.scatter((negative[:, :2] + negative[:, 2:]) / 2, "markers", name="Negative", marker=minus),
    ]


def _signed(people: float) -> str:
    return f"{people:.0f}".replace("-", "−")


def _outline(west: float, south: float, east: float, north: float) -> list[tuple[float, float]]:
    return [(west, south), (east, south), (east, north), (west, north), (west, south)]


def _sites(name: str, places: Floats) -> parts.Part:
    marker = {"size": 16, "color": INK, "line": {"color": PAPER, "width": 2}}
    return parts.scatter(places, "markers", name=name, marker=marker)


def _reaches(places: Floats, reach: float, west: float, south: float) -> parts.Part:
    """Rings that stop at the edge of their panel."""
    rings = parts.rings(places, reach, {"color": INK, "width": 1.2})
    x, y = np.array(rings["x"]), np.array(rings["y"])
    inside = (west <= x) & (x <= west + WIDTH) & (y >= south) & (y <= south + HEIGHT)
    return rings | {"opacity": 0.6, "y": np.where(inside, y, np.nan).tolist()}


def _answer() -> str:
    return (
        f"None. With ε = {text.number(EPSILON)}, a plan of {COUNT} sites and {_kilometres(REACH)} keeps "
        f"{usually_kept(EPSILON):.0%} of the utility, on average. Split that ε into a survey "
        f"for each plan, and it keeps {usually_kept(EPSILON / len(PLANS)):.0%}."
    )


def _kilometres(length: float) -> str:
    return f"{length:g}\u00a0km"


LESSON = Lesson(
    name="map",
    tab="The map",
    title="Measure once, decide for free",
    setting="A survey counts the people in cells and adds noise. "
    "From those counts alone, we estimate the crowd and choose sites.",
    question=f"From one survey, you choose sites for {len(PLANS)} different plans. "
    "How much more ε does that spend?",
    answer=_answer,
    takeaway="Only measuring spends ε. On average, one survey for all plans beats a share of ε for each.",
    formula=r"""
Round $i$ counts each person in one cell. It spends $\varepsilon_i$ by adding whole-number noise $z$ of scale
$b_i$ to every count:

$$
\Pr[z] \propto e^{-|z| / b_i}, \qquad b_i = \frac{2}{\varepsilon_i}, \qquad \sum_i \varepsilon_i = \varepsilon
$$

Replacing one person moves a round's counts by at most 2 in all, so any outcome's chance changes by at most a
factor of $e^{2 / b_i} = e^{\varepsilon_i}$. Cells follow only from public choices and earlier noisy counts,
so the rounds' factors multiply to $e^{\varepsilon}$. The survey's noisy head count is free here, since a
replacement leaves the total alone.

**Post-processing.** If the survey $M$ is ε-private, so is any function $g$ of it that does not read the data:

$$
\Pr[g(M(D)) \in S] \le e^{\varepsilon} \Pr[g(M(D')) \in S]
$$

That covers the estimate and every plan's sites together. It does not cover the true crowd, its sites, any
true utility, or a plan picked by looking at those. On real data, each new survey spends its ε again, and its
noise must be secret, not seeded as here.
""",
    controls=(
        Control(
            "epsilon",
            "Measure: budget ε",
            EPSILONS,
            EPSILON,
            help="Each ε is a different survey. On real data, you would pay for every one that you saw.",
        ),
        Control(
            "count",
            "Decide: sites",
            COUNTS,
            COUNT,
            help="Any block can hold a site. The middle panel's are chosen with negative counts taken as 0.",
            kind="buttons",
        ),
        Control(
            "reach",
            "Decide: reach",
            REACHES,
            REACH,
            help="A person's utility falls from 1 at a site to 0 at this distance.",
            show=_kilometres,
            kind="buttons",
        ),
    ),
    picture=picture,
    upright=functools.partial(picture, upright=True),
    reading=reading,
)
