"""One moment of Algorithm 1: the fractional point on the map, the listing, and the sites of each round."""

import plotly.graph_objects as go

from dpviz.figures.theme import COLOURS, INK, MUTED, PAPER
from dpviz.lessons.climb import TOWN, Moment
from dpviz.lessons.pictures import parts
from dpviz.lessons.pictures.parts import Part
from dpviz.lessons.town import DISTRICTS, HEIGHT, WIDTH, letter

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


def moment_figure(moment: Moment, rounds: int) -> go.Figure:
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
            *parts.gauges(TOWN.sites, moment.y, _COLOUR),
            parts.sites(TOWN.sites, INK, chosen, closed),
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
        return {u: f"chance {parts.percent(p)}" for u, p in zip(pick.options, moment.chances, strict=True)}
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
