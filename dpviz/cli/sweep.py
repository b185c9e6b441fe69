"""`dpviz sweep`."""

from contextlib import nullcontext
from pathlib import Path
from typing import Any

import click

from dpviz.analysis.sweep import PARAMETERS
from dpviz.analysis.trials import Trials
from dpviz.api.study import sweep_of
from dpviz.cli import files, options, output
from dpviz.jobs.cluster import on_cluster
from dpviz.optimize.algorithms.table import ALGORITHMS
from dpviz.problem.on_map import STAND_IN
from dpviz.progress import progress
from dpviz.scenario.record import seed_for


@click.command("sweep")
@options.read_flags
@options.setup_flags
@click.option("--over", type=click.Choice(PARAMETERS), required=True, help="The parameter to vary.")
@click.option("--values", type=options.NUMBERS, required=True, help="Its values, such as 0.1,1.")
@click.option("--algorithms", type=options.NAMES, help="[default: the scenario's, greedy and random]")
@click.option("--runs", default=30, show_default=True, help="Runs at each value.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster, which then sees the data.")
@files.flag("curve", "Write the curves, as HTML or Plotly's JSON.")
@options.seed_flag
@options.json_flag
def command(
    over: str,
    values: tuple[float, ...],
    algorithms: tuple[str, ...] | None,
    runs: int,
    scheduler: str | None,
    curve_file: Path | None,
    as_json: bool,
    **flags: Any,
) -> None:
    """Measure utility as one parameter varies."""
    files.require_new(flags, curve_file)
    problem = options.problem_from(flags)
    sweep = sweep_of(problem, over, values, algorithms)
    place = nullcontext() if scheduler is None else on_cluster(scheduler, problem)
    with place as workers, progress("Sweeping") as report:
        rows = sweep.rows(
            Trials(problem, sweep.trials, runs, seed_for(problem.scenario), workers).finish(report)
        )
    if curve_file:
        from dpviz.figures.curves import utility_curves

        files.write_figure(curve_file, utility_curves(over, sweep.values, rows), problem)
    (output.print_json if as_json else output.print_table)(rows)
    if unaffected := [
        name for name in sweep.algorithms if ALGORITHMS[name].private and not sweep.affects(name)
    ]:
        output.note(f"{over} has no effect on {', '.join(unaffected)}.")
    if problem.private_map:
        output.note(STAND_IN)
    options.closing_note(problem)
