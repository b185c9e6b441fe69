"""`dpviz solve`."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from dpviz.api.choice import run_of, solve_scenario
from dpviz.cli import options, output
from dpviz.optimize.algorithms.base import TIME_LIMIT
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
@click.option(
    "--catchments", type=Path, metavar="FILE", help="Write the area that each site serves, as GeoJSON."
)
@options.json_flag
def command(
    time_limit: float, save_scenario: str | None, catchments: Path | None, as_json: bool, **flags: Any
) -> None:
    """Choose sites once, to explore."""
    problem = options.problem_from(flags)
    choice = solve_scenario(problem, time_limit)
    if save_scenario:
        scenario_file.save(problem.scenario, save_scenario)
    if catchments:
        output.write(
            catchments,
            catchments_geojson(problem.scenario, problem.served(run_of(choice)[1]), problem.status),
        )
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
