"""One view's result, as the page shows it and the exports repeat it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from dpviz import text
from dpviz.figures.theme import Picture
from dpviz.optimize.method import Method
from dpviz.problem.private_map import PrivateMap
from dpviz.problem.problem import Problem
from dpviz.scenario.record import Scenario
from dpviz.scenario.rules import describe
from dpviz.scenario.site_files import EXPLORATION, table_csv

BOLD = "\x1f"  # on both sides of a sentence's main words, since users' text may hold any markup

Rows = Sequence[Mapping[str, Any]]


@dataclass(frozen=True)
class Origin:
    """What some results were computed from."""

    label: str
    kind: str  # "private", "public", "simulated", "map", or "paid" for a ledger's counts
    files: tuple[str, ...] = ()  # for a script to read; none stands for the simulated example
    private_map: PrivateMap | None = None
    status: str = ""  # of a map


def origin_of(private: PrivateMap, scenario: Scenario) -> Origin:
    return Origin(private.name, "map", (private.name,), private, private.status_with(scenario))


@dataclass(frozen=True)
class View:
    """All of its text is plain, and is escaped wherever it is written."""

    title: str
    sentence: str
    figures: Mapping[str, Picture]  # each under the words that describe it
    caption: str
    tables: Mapping[str, Rows]
    code: str = ""  # that gives the tables again, from `dpviz.ui.tradeoffs.script`
    pinned_from: Origin | None = None


def bold(words: str) -> str:
    return f"{BOLD}{words}{BOLD}"


def marked_up(sentence: str, escape: Callable[[str], str], opening: str, closing: str) -> str:
    parts = [
        " " * part.startswith(" ") + escape(part.strip(" ")) + " " * part.endswith(" ")
        for part in sentence.split(BOLD)
    ]
    return "".join(f"{opening}{part}{closing}" if i % 2 else part for i, part in enumerate(parts))


def facts_of(problem: Problem, method: Method, origin: Origin) -> dict[str, str]:
    """What a result depends on, in words."""
    scenario = problem.scenario
    marks = [
        f", {len(sites):,} {what}"
        for what, sites in (("open", scenario.sites.opened), ("forbidden", scenario.sites.barred))
        if sites
    ]
    crowd = (
        f" ({'about ' * bool(problem.private_map)}{problem.people:,} {problem.counted})"
        if origin.kind == "private" or origin.files
        else ""
    )
    return {
        "Data": origin.label + crowd,
        "Region": problem.region.name,
        "Objective": str(problem.worth),
        "Sites": f"{len(problem.candidates):,} candidates" + "".join(marks),
        "Rules": describe(scenario.rules),
        "ε": f"ε = {text.number(method.epsilon)}",
        "δ": f"δ = {text.number(method.delta)}",
        "η": f"η = {text.step(method.eta)}",
        "Accounting": f"{method.accounting} accounting",
    }


def columns_of(rows: Rows) -> list[str]:
    return list(dict.fromkeys(name for row in rows for name in row))


def results_csv(rows: Rows, status: str = EXPLORATION) -> str:
    columns = columns_of(rows)
    return table_csv([*columns, "status"], [[*map(row.get, columns), status] for row in rows])
