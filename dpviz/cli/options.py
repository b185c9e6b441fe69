"""The flags that the subcommands share. Each is a setting of `dpviz.scenario.settings`."""

import glob
import os
from collections.abc import Callable
from dataclasses import fields
from datetime import date
from fractions import Fraction
from typing import Any, TypeVar

import click

from dpviz import warning
from dpviz.cli import output
from dpviz.geo.distances import DISTANCES
from dpviz.geo.streets.travel import DIRECTIONS, TRAVELS
from dpviz.optimize.algorithms.table import ALGORITHMS
from dpviz.optimize.objectives.decay import DECAYS
from dpviz.problem.cautions import about_files, cautions
from dpviz.problem.exploring import explore, opened
from dpviz.problem.on_map import about_accuracy
from dpviz.problem.private_map import PrivateMap
from dpviz.problem.problem import Problem
from dpviz.progress import progress
from dpviz.reading import ReadOptions
from dpviz.reading.guessing import Pickups
from dpviz.scenario.goal import OBJECTIVES
from dpviz.scenario.record import Scenario
from dpviz.scenario.settings import scenario_with

F = TypeVar("F", bound=Callable[..., Any])

_WAYS = " or ".join(distance.label for distance in DISTANCES.values()).capitalize()
_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


class Parsed(click.ParamType):
    def __init__(self, name: str, parse: Callable[[str], Any], example: str) -> None:
        self.name, self._parse, self._example = name, parse, example

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            return self._parse(value) if isinstance(value, str) else value
        except (ValueError, ArithmeticError):
            self.fail(f"{value!r} is not of the form {self._example}.", param, ctx)


def _number(text: str) -> float:
    return float(Fraction(text)) if "/" in text else float(text)


def _list_of(parse: Callable[[str], Any]) -> Callable[[str], tuple[Any, ...]]:
    return lambda text: tuple(parse(item.strip()) for item in text.split(",") if item.strip())


def _cycle(parse: Callable[[str], int], length: int) -> Callable[[str], tuple[int, ...]]:
    """Items and inclusive ranges, which may wrap round, as 22-2 does."""

    def span(item: str) -> list[int]:
        first, last = map(parse, item.split("-") if "-" in item else (item, item))
        if max(first, last) >= length:
            raise ValueError
        return [(first + step) % length for step in range((last - first) % length + 1)]

    return lambda text: tuple(number for numbers in _list_of(span)(text) for number in numbers)


def _pair(text: str) -> tuple[str, str | int]:
    key, value = text.split("=", 1)
    key = key.replace("-", "_")
    return key, int(value) if key == "header_row" else value


NUMBER = Parsed("number", _number, "0.1, 1e-6 or 1/3")
NUMBERS = Parsed("list", _list_of(_number), "0.1,0.3,1")
NAMES = Parsed("list", _list_of(str), "pcg,greedy")
_SITES = Parsed("list", _list_of(int), "3,17,42")
_DAY = Parsed("date", date.fromisoformat, "2014-04-30")
_PAIR = Parsed("key=value", _pair, "crs=EPSG:27700")
_REACH = Parsed("metres", lambda text: text if text == "region" else float(text), "1500, or region")
_DAYS = Parsed("list", _cycle(lambda text: _WEEKDAYS.index(text.lower()[:3]), 7), "mon-thu,sat")
_HOURS = Parsed("list", _cycle(int, 24), "7,8 or 22-2")


def together(*decorators: Callable[[Any], Any]) -> Callable[[F], F]:
    def apply(command: F) -> F:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


def _expanded(context: click.Context, argument: click.Parameter, paths: tuple[str, ...]) -> tuple[str, ...]:
    """Windows leaves wildcards to the program. Click would expand every argument, even `--sheet *`."""
    found = []
    for path in paths:
        matches = [] if os.path.lexists(path) else sorted(glob.glob(path, recursive=True))  # noqa: PTH207
        found += matches or [path]
    return tuple(found)


read_flags = together(
    click.argument("pickups", nargs=-1, required=True, callback=_expanded),
    click.option("--scenario", metavar="FILE", help="A saved scenario. Flags override it."),
    *(
        click.option(
            f"--{field.name.replace('_', '-')}",
            type=int if field.name == "header_row" else str,
            metavar="COL"
            if field.metadata.get("column")
            else "|".join(field.metadata.get("choices", ())) or None,
            help=field.metadata["help"],
        )
        for field in fields(ReadOptions)
    ),
    click.option("--zones", metavar="FILE", help="The zones, for pickups that give only a zone number."),
    click.option("--zones-key", metavar="COL", help="The column of that file with the zone numbers."),
    click.option("--first-day", type=_DAY, help="Leave out pickups before this day."),
    click.option("--last-day", type=_DAY, help="Leave out pickups after this day."),
    click.option("--weekdays", type=_DAYS, help="Keep only these weekdays, such as fri,sat."),
    click.option("--hours", type=_HOURS, help="Keep only these hours; 22-2 runs from 22:00 to 02:59."),
    click.option("--day-starts", type=int, help="The hour at which a day begins; 4 keeps a night together."),
)


def _how_to_read(name: str) -> Callable[[F], F]:
    return click.option(
        f"--{name}-read", type=_PAIR, multiple=True, help=f"How to read --{name}. Repeatable."
    )


region_flags = together(
    click.option("--region", metavar="FILE", help="Polygons. Several also serve as districts."),
    click.option("--box", type=NUMBERS, metavar="S,W,N,E", help="The region as a box in degrees."),
    _how_to_read("region"),
)

setup_flags = together(
    region_flags,
    click.option("--districts", metavar="FILE", help="Polygons whose columns group the sites."),
    click.option("--sites", metavar="FILE", help="The candidate sites."),
    click.option("--spacing", type=float, metavar="M", help="Metres between the candidates of a grid."),
    *map(_how_to_read, ("districts", "sites", "streets")),
    click.option("--rank", type=int, help="The most sites in all. [default: 10]"),
    click.option("--group-by", metavar="COL", multiple=True, help="Limit each group. Repeat it to nest."),
    click.option("--per-group", type=int, multiple=True, help="The limit, for each --group-by. [default: 1]"),
    click.option("--bands", type=int, help="The number of groups in --group-by band. [default: 4]"),
    click.option("--already-open", type=_SITES, help="Site numbers. They count towards the limits."),
    click.option("--forbidden", type=_SITES, help="Site numbers that may not be chosen."),
    click.option("--open-column", metavar="COL", help="A column of the sites that marks those already open."),
    click.option("--forbidden-column", metavar="COL", help="One that marks those that may not be chosen."),
    click.option(
        "--objective", metavar="|".join(OBJECTIVES), help="What a site is worth. [default: nearest]"
    ),
    click.option("--alpha", type=NUMBER, help="The weight of the nuisance, for doorstep. [default: 0.3]"),
    click.option("--nuisance", type=float, metavar="M", help="The nuisance radius, for doorstep."),
    click.option("--metric", metavar="|".join(DISTANCES), help=f"{_WAYS}. [default: l2]"),
    click.option("--streets", metavar="FILE", help="Measure along these: OSM PBF or XML, GraphML, or lines."),
    click.option("--travel", metavar="|".join(TRAVELS), help="How people use the streets. [default: walk]"),
    click.option("--direction", metavar="|".join(DIRECTIONS), help="For one-way streets. [default: to-site]"),
    click.option(
        "--decay", metavar="|".join(DECAYS), help="How value falls with distance. [default: linear]"
    ),
    click.option("--reach", type=_REACH, help="Where a site's value falls to 0: metres, or region."),
    click.option("--snap", type=float, metavar="M", help="The pitch of the lattice, or 0 for none."),
    click.option("--epsilon", type=NUMBER, help="The privacy budget ε. [default: 1]"),
    click.option("--delta", type=NUMBER, help="The failure chance δ. [default: 1e-6]"),
    click.option("--eta", type=NUMBER, help="The step size η. [default: 1/3]"),
    click.option("--accounting", metavar="paper|tight", help="How (ε, δ) is priced. [default: paper]"),
)
algorithm_flag = click.option(
    "--algorithm",
    metavar="NAME",
    help="[default: pcg]\n\n\b\n"
    + "".join(f"{name}: {spec.use}\n" for name, spec in ALGORITHMS.items() if spec.use)
    + f"\nAlso {', '.join(name for name, spec in ALGORITHMS.items() if not spec.use)}.",
)
seed_flag = click.option("--seed", type=int, help="Repeat a run. [default: the scenario's, or none]")
json_flag = click.option("--json", "as_json", is_flag=True, help="Print JSON alone.")


def scenario_from(flags: dict[str, Any]) -> Scenario:
    """The scenario that the flags describe. Take the command's own flags out first."""
    settings = {name: value for name, value in flags.items() if name not in ("pickups", "scenario")}
    for name in ("group_by", "per_group", "region_read", "districts_read", "sites_read", "streets_read"):
        settings[name] = settings.get(name) or None  # a repeatable flag that was never given
    with warning.redirected(output.note):
        return scenario_with(flags["scenario"], settings, flags["pickups"])


def pickups_from(flags: dict[str, Any]) -> tuple[Pickups | PrivateMap, Scenario]:
    given = [name for name, value in flags.items() if value is not None]
    with warning.redirected(output.note):
        return opened(flags["pickups"], scenario_from(flags), given)


def problem_from(flags: dict[str, Any]) -> Problem:
    """Read the pickups for exploring, and say on standard error what the user should know."""
    pickups, scenario = pickups_from(flags)
    with progress("Reading") as report:
        problem = explore(pickups, scenario, report)
    for text in (*about_files(problem, pickups), *cautions(problem, pickups)):
        output.note(text)
    return problem


def closing_note(problem: Problem) -> None:
    """Whether the results may be shared."""
    private = problem.private_map
    output.note(f"{problem.status} {about_accuracy(private)}" if private else output.EXPLORING)
