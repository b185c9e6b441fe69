"""One HTML file that holds its figures and the code that draws them, and asks the network for nothing."""

import math
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

import plotly.io
from plotly.offline import get_plotlyjs

from dpviz import text
from dpviz.figures.overview import chosen_map
from dpviz.figures.theme import as_figure
from dpviz.figures.view import Origin, Rows, View, bold, columns_of, facts_of, marked_up
from dpviz.problem.on_map import about_accuracy, about_detail
from dpviz.problem.problem import Problem

# The most sensitive first, since that is what a mixed report must say.
STATUS = {
    "private": "Computed from private data. This report is not differentially private. Do not publish it.",
    "map": "",  # a map says for itself
    "paid": "Computed from noisy counts of private data, which a ledger has paid for. "
    "It spends nothing more.",
    "public": "Computed from public data, and from no private data.",
    "simulated": "Computed from simulated data, and from no private data.",
}
_PARAMETERS = {"ε": "epsilon", "δ": "delta", "η": "eta", "Accounting": "accounting"}
_POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"
_STYLE = """
body { font: 16px/1.45 system-ui, sans-serif; color: #1f2933; background: #fefefe; max-width: 68rem;
  margin: 2rem auto; padding: 0 1rem; }
.status { padding: 0.8rem 1rem; border-left: 5px solid #0072b2; background: #e8f2f9; font-weight: 600; }
.status.private { border-color: #cc3311; background: #fbeae5; }
.sentence { font-size: 1.2rem; }
.figures { display: flex; gap: 1rem; }
figure { flex: 1; min-width: 0; margin: 0; }
figcaption, .caption { color: #55606c; font-size: 0.9rem; }
section { margin-top: 2.5rem; }
details { overflow-x: auto; }
table { border-collapse: collapse; font-size: 0.9rem; }
th, td { text-align: left; padding: 0.15rem 1.2rem 0.15rem 0; border-bottom: 1px solid #e2e6ea; }
"""


def sites_report(problem: Problem, origin: Origin, sites: tuple[int, ...]) -> str:
    """The chosen sites, on their map and as a table."""
    method, quality = problem.method, problem.quality(sites)
    about = facts_of(problem, method, origin)
    caution = about_detail(problem, origin.private_map) if origin.private_map else None
    view = View(
        "Sites",
        f"{method.spec.label} chose {bold(f'{len(sites):,} sites')}, with "
        f"{'an estimated' if problem.private_map else 'a'} utility of {bold(f'{quality.utility:.3f}')}. "
        f"{quality.within_reach:.0%} of {problem.counted} have one within "
        f"{text.length(problem.lengths.reach)}"
        + f", and the nearest is {text.length(quality.distance)} away on average"
        * math.isfinite(quality.distance)
        + ".",
        {"The sites, beside greedy's": chosen_map(problem, sites)},
        f"{problem.worth.meaning} {caution or ''}".strip(),
        {"sites": problem.records(sites)},
    )
    unused = [name for name, own in _PARAMETERS.items() if own not in method.spec.uses]
    about = {name: said for name, said in about.items() if name not in unused}
    return report([view], origin, about, problem.region.derived, "Where do the sites go?")


def report(
    views: Sequence[View],
    origin: Origin,
    facts: Mapping[str, str],
    derived: bool,
    title: str = "What does privacy cost?",
) -> str:
    """`derived` says that the region was suggested from some pickups, which may not be these."""
    settings = "".join(f"<tr><th>{escape(k)}</th><td>{escape(v)}</td></tr>" for k, v in facts.items())
    pins = [view.pinned_from.kind for view in views if view.pinned_from]
    kind = min([origin.kind, *pins], key=list(STATUS).index)
    status = STATUS[kind]
    if kind == "map" and (private := origin.private_map):
        status, kind = f"{origin.status} {about_accuracy(private)}", "private" if private.practice else kind
    region = " Its region was suggested from pickups, and is not private." * derived
    return f"""<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title} · dpviz</title><style>{_STYLE}</style>
<script>{get_plotlyjs()}</script></head>
<body><h1>{title}</h1>
<p class="status {kind}">{escape(status, quote=False)}{region}</p>
<table>{settings}</table>
{"".join(map(_section, views))}
</body></html>
"""


def _section(view: View) -> str:
    options = {"include_plotlyjs": False, "full_html": False, "validate": False, "default_height": "560px"}
    figures = "".join(
        f"<figure>{plotly.io.to_html(as_figure(figure), {'displaylogo': False}, **options)}"
        f"<figcaption>{escape(about)}</figcaption></figure>"
        for about, figure in view.figures.items()
    )
    return (
        f"<section><h2>{escape(view.title)}</h2>"
        f'<p class="sentence">{marked_up(view.sentence, escape, "<b>", "</b>")}</p>'
        f'<div class="figures">{figures}</div><p class="caption">{escape(view.caption)}</p>'
        + "".join(_table(name, rows) for name, rows in view.tables.items() if rows)
        + "</section>\n"
    )


def _table(name: str, rows: Rows) -> str:
    columns = columns_of(rows)
    head = "".join(f"<th>{escape(column)}</th>" for column in columns)
    body = "".join(f"<tr>{''.join(f'<td>{_cell(row.get(c))}</td>' for c in columns)}</tr>" for row in rows)
    return f"<details><summary>Table: {escape(name)}</summary><table><tr>{head}</tr>{body}</table></details>"


def _cell(value: Any) -> str:
    return "" if value is None else escape(f"{value:.7g}" if isinstance(value, float) else str(value))
