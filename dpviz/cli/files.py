"""The figures and reports that a command writes."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from dpviz.cli import output
from dpviz.errors import InputError
from dpviz.problem.problem import Problem
from dpviz.reading.sameness import same_source
from dpviz.scenario.examples import SIMULATED
from dpviz.scenario.record import GEOGRAPHY

if TYPE_CHECKING:
    from dpviz.figures.theme import Picture
    from dpviz.figures.view import Origin


def flag(name: str, help: str, suffixes: tuple[str, ...] = (".html", ".json")) -> Any:
    def checked(context: click.Context, option: click.Parameter, path: Path | None) -> Path | None:
        if path and path.suffix.lower() not in suffixes:
            raise InputError(f"--{name} needs a name that ends in {' or '.join(suffixes)}.")
        return path

    return click.option(f"--{name}", f"{name}_file", type=Path, metavar="FILE", callback=checked, help=help)


def write_figure(path: Path, figure: "Picture", problem: Problem) -> None:
    """As a page that opens offline, or as Plotly's JSON."""
    from dpviz.figures.overview import labelled

    whole = labelled(figure, problem)
    output.write(path, whole.to_json() if path.suffix.lower() == ".json" else whole.to_html())


def origin(problem: Problem, pickups: tuple[str, ...]) -> "Origin":
    from dpviz.figures.view import Origin, origin_of

    if problem.private_map:
        return origin_of(problem.private_map, problem.scenario)
    if all(Path(path).resolve() == SIMULATED.resolve() for path in pickups):
        return Origin("Simulated Manhattan", "simulated")
    return Origin(", ".join(Path(path).name for path in pickups), "private")


def require_new(flags: dict[str, Any], *paths: Path | None) -> None:
    read = [*flags["pickups"], *(flags.get(name) for name in GEOGRAPHY)]
    for path in filter(None, paths):
        if any(same_source(path, source) for source in read if source):
            raise InputError(f"{path} is one of the files to read. Write to another name.")
