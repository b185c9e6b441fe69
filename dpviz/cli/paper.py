"""`dpviz paper`."""

import secrets
from pathlib import Path

import click

from dpviz.cli import options, output
from dpviz.paper.claims import comparisons
from dpviz.paper.experiments import EXPERIMENTS, RUNS
from dpviz.paper.measure import Measured, checked_runs, measure
from dpviz.paper.population import population_of, usual_file
from dpviz.paper.published import PUBLISHED
from dpviz.progress import progress
from dpviz.scenario import examples


@click.command("paper")
@click.argument("experiment", type=click.Choice(list(EXPERIMENTS)))
@click.option("--pickups", metavar="FILE", help="[default: the April 2014 file, or else simulated pickups]")
@click.option("--runs", default=RUNS, show_default=True, help="Runs at each point.")
@click.option("--seed", type=click.IntRange(min=0), metavar="N", help="Repeat a run.")
@options.json_flag
def command(experiment: str, pickups: str | None, runs: int, seed: int | None, as_json: bool) -> None:
    """Run one of the paper's two experiments."""
    checked_runs(runs)  # refuse a bad number before reading anything
    file = usual_file() if pickups is None else Path(pickups)
    population = population_of(EXPERIMENTS[experiment], file)
    output.note(f"{population.label}: {len(population.points):,} in the experiment's region.")
    if pickups is None and not population.april:
        output.note(
            f"These are not the paper's pickups. Download those on the dashboard's Paper page, or get "
            f"{examples.APRIL_URL} and give it as --pickups."
        )
    if population.experiment.rows:
        output.note("dpg-decomposable runs with the authors' constant, ε₀ = 2ε / ((e − 1)(3 + ln(1/δ))).")
    with progress("Running") as report:
        measured = measure(population, runs, secrets.randbits(63) if seed is None else seed, report)
    if as_json:
        output.print_json(measured.rows())
    else:
        _print(measured, population.april)
    if pickups is not None and not population.april:
        output.note(output.EXPLORING)


def _print(measured: Measured, april: bool) -> None:
    experiment = measured.experiment
    rows, floors = [], measured.floors()
    for row in measured.rows():
        name, place = row["algorithm"], experiment.xs.index(row["x"])
        published = PUBLISHED[experiment.name].get(name)
        rows.append(
            {"algorithm": name, experiment.over: row["x"], "mean": row["mean"], "sem": row["sem"]}
            | ({"published": published and published[place]} if april else {})
            | {"proven floor": floors[place] if name == "pcg" else None}
        )
    output.print_table(rows, experiment.digits)
    click.echo()
    output.print_table(
        [
            {
                "comparison": f"{one.claim.algorithm} {one.standing or 'against'} {one.claim.other}",
                experiment.over: f"{one.claim.first} to {one.claim.last}",
                "lead": one.lead.mean,
                "sem": one.lead.sem,
            }
            | ({"published": one.published, "verdict": one.verdict} if april else {})
            for one in comparisons(measured, april=april)
        ],
        experiment.digits,
    )
