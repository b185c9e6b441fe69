"""The climb: step through one run of Algorithm 1."""

import functools

import plotly.graph_objects as go

from dpviz import text
from dpviz.figures.theme import COLOURS, INK, MUTED, PAPER
from dpviz.lessons import parts
from dpviz.lessons.lesson import Lesson, Player, step_size
from dpviz.lessons.parts import Part, percent
from dpviz.lessons.replay import Moment, moments
from dpviz.lessons.town import DISTRICTS, HEIGHT, WIDTH, letter, letters, town
from dpviz.optimize.matroids import PartitionMatroid
from dpviz.optimize.method import Method

TOWN = town(per_home=5)
MATROID = PartitionMatroid(TOWN.districts.tolist(), 1)
ROUNDS = (1, 2, 3, 5, 10)
SEED = 18  # a run whose rounds differ, so that the rounding has work to show
_DEFAULT_ROUNDS = 3

# The paper's line numbers, the indent, our words, and the stages at which the line is lit.
_LISTING = (
    (4, 0, "y = 0 at every site", ("start",)),
    (5, 0, "for each round, with an empty set:", ("round",)),
    (7, 1, "for each pick:", ()),
    (8, 2, "list the options with room", ("options",)),
    (10, 2, "find the gain of a step on each", ("gains",)),
    (11, 2, "draw one, by exp(β · gain)", ("draw",)),
    (12, 2, "add η to its y; it joins the set", ("step",)),
    (15, 0, "merge the sets by swap rounding", ("top", "swap", "result")),
)
_COLOUR = COLOURS["pcg"]
_IN_PANEL = {"xref": "x2", "yref": "y2"}
_TABLE_TOP = len(_LISTING) + 0.6


def method(rounds: int) -> Method:
    return Method("pcg", epsilon=1.0, delta=1e-6, eta=1 / rounds)


@functools.lru_cache(len(ROUNDS))
def replay(rounds: int, seed: int = SEED) -> tuple[Moment, ...]:
    return moments(TOWN.objective, MATROID, method(rounds), seed)


def first_pick_is_best(rounds: int) -> float:
    """The chance that a run begins with the site of the largest gain."""
    return float(next(moment.chances for moment in replay(rounds) if moment.chances is not None).max())


def picture(rounds: int, now: int) -> go.Figure:
    """The fractional point on the map, beside the listing and the sites of each round."""
    moment = replay(rounds)[now]
    pick, swap = moment.pick, moment.swap
    closed = set(range(len(TOWN.sites))) - set(pick.options.tolist()) if pick else set()
    chosen = {swap.kept} if swap else {pick.site} if pick and moment.stage in ("draw", "step") else set()
    if moment.stage == "result":
        chosen = set(moment.rounds[-1])
    lit = next(row for row, line in enumerate(_LISTING) if moment.stage in line[-1])
    light = {"type": "rect", "x0": 0, "x1": 1, "y0": lit - 0.5, "y1": lit + 0.5, "line": {"width": 0}}
    names, strips = _districts({TOWN.districts[u] for u in closed})
    return parts.on_map(
        parts.caption(TOWN),
        [
            parts.people(TOWN.homes, size=5),
            *parts.gauges(TOWN.sites, moment.y, _COLOUR, chosen=chosen, closed=closed),
            _table(moment, rounds, chosen),
        ],
        [
            *names,
            *parts.labels(TOWN.sites, _site_words(moment, rounds)),
            parts.heading("Algorithm 1", x=0.58),
            *_listing(lit),
        ],
        [*strips, light | _IN_PANEL | {"fillcolor": _COLOUR}],
        xaxis2=parts.axis("y2", domain=[0.58, 1], range=[0, 1], visible=False),
        yaxis2=parts.axis("x2", range=[_TABLE_TOP + len(DISTRICTS) + 0.6, -0.6], visible=False),
    )


def _districts(full: set[int]) -> tuple[list[Part], list[Part]]:
    """The districts' names and borders, with a shade over those that are full."""
    strip = WIDTH / len(DISTRICTS)
    shade = {"type": "rect", "y0": 0, "y1": HEIGHT, "layer": "below", "line": {"width": 0}, "opacity": 0.25}
    names = [
        parts.note((n + 0.5) * strip, HEIGHT, f"<b>{name}: full</b>" if n in full else name, yanchor="top")
        for n, name in enumerate(DISTRICTS)
    ]
    shades = [shade | {"x0": n * strip, "x1": (n + 1) * strip, "fillcolor": MUTED} for n in sorted(full)]
    return names, [*shades, *(parts.border(n * strip) for n in range(1, len(DISTRICTS)))]


def _site_words(moment: Moment, rounds: int) -> dict[int, str]:
    pick = moment.pick
    if pick and moment.stage == "gains":
        return {u: f"gain {gain:.0f}" for u, gain in zip(pick.options, pick.gains, strict=True)}
    if pick and moment.chances is not None and moment.stage == "draw":
        return {u: f"chance {percent(p)}" for u, p in zip(pick.options, moment.chances, strict=True)}
    steps = [round(y * rounds) for y in moment.y]
    return {u: "y = 1" if n == rounds else f"y = {n}/{rounds}" for u, n in enumerate(steps) if n}


def _listing(lit: int) -> list[Part]:
    notes = []
    for row, (number, indent, words, _) in enumerate(_LISTING):
        faint, strong = (PAPER, PAPER) if row == lit else (MUTED, INK)
        notes.append(parts.note(0.08, row, str(number), faint, xanchor="right", **_IN_PANEL))
        notes.append(parts.note(0.11 + 0.05 * indent, row, words, strong, xanchor="left", **_IN_PANEL))
    return notes


def _table(moment: Moment, rounds: int, chosen: set[int]) -> Part:
    """A column for each round and a row for each district. Rounding makes the columns agree."""
    across = [0.25 + min(0.14, 0.77 / rounds) * number for number in range(rounds)]
    cells = [(0.0, row, name, MUTED) for row, name in enumerate(("Round", *DISTRICTS))]
    cells += [(x, 0, str(number + 1), MUTED) for number, x in enumerate(across)]
    for number, sites in enumerate(moment.rounds):
        active = number <= moment.swap.round if moment.swap else number == len(moment.rounds) - 1
        for u in sorted(sites):
            lit = u in chosen and (active or moment.stage == "result")
            cells.append(
                (across[number], 1 + TOWN.districts[u], f"<b>{letter(u)}</b>", _COLOUR if lit else INK)
            )
    return parts.scatter(
        [(x, _TABLE_TOP + row) for x, row, _, _ in cells],
        "text",
        name="Rounds",
        text=[cell[2] for cell in cells],
        textposition=["middle center" if cell[0] else "middle right" for cell in cells],
        textfont={"size": 19, "color": [cell[3] for cell in cells]},
        **parts.PANEL,
    )


def reading(rounds: int, now: int) -> str:
    moment, step = replay(rounds)[now], text.step(1 / rounds)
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
    full = [DISTRICTS[number] for number in sorted(TOWN.districts[list(moment.rounds[-1])])]
    if not full:
        return "No district is full, so every site is an option."
    return f"Full for this round: {' and '.join(full)}. That leaves {letters(pick.options)} as options."


def _answer() -> str:
    few, many = _DEFAULT_ROUNDS, ROUNDS[-1]
    beta = method(many).calibration(MATROID.rank).beta
    return (
        f"Not in privacy: ε is the same, and β stays {text.number(beta)}. But gains shrink with η, so the "
        f"first pick finds the best site {percent(first_pick_is_best(many))} of the time, down from "
        f"{percent(first_pick_is_best(few))}."
    )


LESSON = Lesson(
    name="climb",
    tab="The climb",
    title="The climb",
    setting="One site may open in each district. Algorithm 1 fills sites a step η at a time, "
    "over 1/η rounds. Swap rounding then merges the rounds into one answer.",
    question=f"Going from η = 1/{_DEFAULT_ROUNDS} to 1/{ROUNDS[-1]} makes many more private picks. "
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
    controls=(step_size(ROUNDS, _DEFAULT_ROUNDS, "The climb takes 1/η rounds.", width=190),),
    player=Player("Moment of the run", replay, "Drag to skip ahead. The last moments are the rounding."),
    picture=picture,
    reading=reading,
)
