"""`dpviz solve`."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from dpviz.api.choice import run_of, solve_scenario
from dpviz.cli import files, options, output
from dpviz.optimize.algorithms.base import TIME_LIMIT
from dpviz.problem.problem import Problem
from dpviz.scenario import scenario_file
from dpviz.scenario.site_files import catchments_geojson


@click.command("solve")
@options.read_flags
@options.setup_flags
@options.algorithm_flag
@options.seed_flag
@click.option(
    "--time-limit", default=TIME_LIMIT, show_default=True, help="Seconds, for the algorithm optimal."
)
@click.option("--save-scenario", metavar="FILE", help="Write all the settings as a scenario.")
@files.flag("map", "Write the map, as HTML or Plotly's JSON.")
@files.flag("curve", "Write the curve of utility against ε.")
@files.flag("report", "Write a report that opens offline.", (".html",))
@files.flag("catchments", "Write the area that each site serves.", (".geojson", ".json"))
@options.json_flag
def command(time_limit: float, save_scenario: str | None, as_json: bool, **flags: Any) -> None:
    """Choose sites once, to explore."""
    wanted = {name: flags.pop(f"{name}_file") for name in ("map", "curve", "report", "catchments")}
    files.require_new(flags, *wanted.values())
    problem = options.problem_from(flags)
    choice = solve_scenario(problem, time_limit)
    if save_scenario:
        scenario_file.save(problem.scenario, save_scenario)
    if any(wanted.values()):
        _write(wanted, *run_of(choice), flags["pickups"])
    if as_json:
        output.print_json(asdict(choice))
    else:
        output.print_table(choice.sites)
        counted = problem.private_map.counted if problem.private_map else "pickups"
        distance = "no site" if choice.distance is None else f"{choice.distance:,.0f} m to the nearest site"
        click.echo(
            f"\n{choice.algorithm} on {'about ' * choice.private}{choice.pickups:,} {counted}: "
            f"utility {choice.utility:.4f}, {distance} on average, "
            f"{choice.within_reach:.0%} {'covered ' * problem.worth.covers}within the reach of "
            f"{problem.lengths.reach:,.0f} m."
        )
    if not choice.finished:
        output.note(f"Time ran out. These sites may not be optimal; no sites exceed {choice.bound:.4f}.")
    if flags["algorithm"] not in (None, choice.algorithm):
        output.note(f"A private map needs no more noise, so {choice.algorithm} chose the sites.")
    options.closing_note(problem)


def _write(
    wanted: dict[str, Path], problem: Problem, sites: tuple[int, ...], pickups: tuple[str, ...]
) -> None:
    from dpviz.figures.overview import chosen_map, finished_curve
    from dpviz.figures.report import sites_report

    if wanted["map"]:
        files.write_figure(wanted["map"], chosen_map(problem, sites), problem)
    if wanted["curve"]:
        files.write_figure(wanted["curve"], finished_curve(problem), problem)
    if wanted["report"]:
        output.write(wanted["report"], sites_report(problem, files.origin(problem, pickups), sites))
    if wanted["catchments"]:
        output.write(
            wanted["catchments"], catchments_geojson(problem.scenario, problem.served(sites), problem.status)
        )
