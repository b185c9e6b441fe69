"""`dpviz tune`."""

import sys
from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import Any

import click

from dpviz.analysis.tuning import answer, stand_ins
from dpviz.analysis.tuning.search import UNKNOWNS, Question, search
from dpviz.analysis.tuning.target import Target
from dpviz.cli import options, output
from dpviz.errors import InputError
from dpviz.privacy import ledger as ledgers
from dpviz.problem.problem import Problem
from dpviz.progress import progress
from dpviz.reading import ReadOptions
from dpviz.releases.histograms import buy_histogram, histogram_plan, latest_histogram
from dpviz.releases.maps import buy_map, latest_map, map_plan
from dpviz.releases.plan import HISTOGRAM, MAP
from dpviz.releases.purchase import next_request
from dpviz.releases.review import cautions_of
from dpviz.scenario import examples, scenario_file
from dpviz.scenario.record import Scenario, seed_for
from dpviz.scenario.settings import changed


@click.command("tune")
@options.read_flags
@options.setup_flags
@click.option("--target", type=options.NUMBER, help="The share of greedy's utility. [default: 0.95]")
@click.option("--distance", type=float, metavar="M", help="Or the most mean metres to a site.")
@click.option("--reliability", type=options.NUMBER, default=0.9, help="In this part of runs. [default: 0.9]")
@click.option("--algorithms", type=options.NAMES, help="Try only these. [default: all that suit]")
@click.option(
    "--find", type=click.Choice(UNKNOWNS), default="epsilon", help="Or the people needed at --epsilon."
)
@click.option(
    "--on",
    type=click.Choice(list(answer.NOTES)),
    default="private",
    help="What to tune on. With public, PICKUPS is a public file; simulated and map need none.",
)
@click.option("--people", type=int, help="Scale the crowd to this size, known without counting.")
@click.option("--ledger", metavar="FILE", help="That holds the map or histogram, or pays for it.")
@click.option("--buy", type=options.NUMBER, metavar="E", help="Spend this ε on one, if it has none.")
@click.option("--yes", is_flag=True, help="Confirm --buy without being asked.")
@click.option("--save-scenario", metavar="FILE", help="Write the scenario with the settings found.")
@options.seed_flag
@options.json_flag
def command(
    target: float | None,
    distance: float | None,
    reliability: float,
    algorithms: tuple[str, ...] | None,
    find: str,
    on: str,
    people: int | None,
    ledger: str | None,
    buy: float | None,
    yes: bool,
    save_scenario: str | None,
    as_json: bool,
    **flags: Any,
) -> None:
    """Find the smallest ε that is good enough. With --eta, η is held there."""
    aim = Target(0.95 if target is None and distance is None else target, distance, reliability)
    question = Question(aim, find, algorithms or (), flags["eta"], people, stand_in=on != "private")
    paid = on in (MAP, HISTOGRAM) and (ledger is not None or on == HISTOGRAM or not flags["pickups"])
    if paid != (ledger is not None) or (buy is not None and ledger is None):
        raise InputError(
            f"--on {on if paid else MAP} needs --ledger FILE, and --ledger and --buy need --on map."
        )
    if on in ("public", "simulated") and people is None and find == "epsilon":
        raise InputError("Give --people: the number that you expect, known without counting the pickups.")
    if not flags["pickups"] and (on in ("private", "public") or buy is not None):
        raise InputError("Give a file of PICKUPS, or tune --on simulated.")

    if on == "simulated" or ledger is not None:
        scenario = options.scenario_from(flags)
        problem = stand_ins.simulated(scenario)
        if ledger is not None:
            question.require_fit(problem)  # before anything is spent
            problem = _paid(on, flags["pickups"], scenario, Path(ledger), buy, yes)
    else:
        problem, scenario = _read(flags, on)
        if problem.private_map:
            question = replace(question, stand_in=True)
        elif on == MAP:
            raise InputError("--on map needs a private map as PICKUPS, or the --ledger that holds one.")
    if problem.private_map:
        on = problem.private_map.tuned_on
        output.note(problem.status)
    with progress("Tuning") as report:
        finding = search(problem, question, seed_for(scenario), report)
    tuning = answer.tuning_of(finding, question, scenario, problem.people)

    if as_json:
        output.print_json({**asdict(tuning), "tuned_on": answer.origin_after(scenario, on)})
    else:
        click.echo(f"{answer.verdict(finding, question)}\n{answer.support(finding, question)}")
        if tuning.outcome == "found":
            click.echo()
            names = "algorithm", "epsilon", "delta", "eta", "people"
            output.print_table([{name: getattr(tuning, name) for name in names}])
    for text in (*tuning.cautions, answer.NOTES[on]):
        output.note(text)
    if on != "private" and scenario.tuned_on == "private":
        output.note(answer.STILL_PRIVATE)
    if save_scenario and tuning.outcome == "found":
        scenario_file.save(answer.applied(scenario, tuning, on), save_scenario)
    elif save_scenario:
        output.note(f"There are no settings to save, so {save_scenario} was not written.")


def _read(flags: dict[str, Any], on: str) -> tuple[Problem, Scenario]:
    """The problem, and the scenario to save. How a public file was read says nothing of the private one."""
    if on != "public":
        problem = options.problem_from(flags)
        return problem, problem.scenario
    reading = {field.name: flags[field.name] for field in fields(ReadOptions)}
    scenario = options.scenario_from(flags | dict.fromkeys(reading))
    problem = stand_ins.public_file(flags["pickups"], scenario, changed(Scenario(), **reading).reading)
    if any(reading.values()):
        output.note("The reading flags apply to the public file, and are not saved in the scenario.")
    return problem, scenario


def _paid(
    kind: str, pickups: tuple[str, ...], scenario: Scenario, ledger: Path, buy: float | None, yes: bool
) -> Problem:
    simulation = {Path(file).resolve() for file in pickups} == {examples.SIMULATED.resolve()}
    latest = latest_map if kind == MAP else latest_histogram
    if paid := latest(ledger, scenario, simulation if pickups else None):
        output.note(
            f"Using the {kind} bought for ε = {paid['epsilon']:g} at {paid['time']}. Nothing is spent."
        )
        return stand_ins.from_paid(scenario, paid)
    if buy is None:
        raise InputError(f"This ledger has no {kind} of this region. Buy one with PICKUPS and --buy E.")
    if kind == MAP:
        plan = map_plan(pickups, changed(scenario, epsilon=buy), lambda: ledgers.read(ledger))
    else:
        plan = histogram_plan(pickups, scenario, ledger, buy)
    for caution in cautions_of(plan):
        output.note(caution)
    if not yes and not (sys.stdin and sys.stdin.isatty()):
        raise InputError(f"--buy spends ε = {buy:g} of the ledger, with no refund. Confirm it with --yes.")
    if not yes:
        click.confirm(f"Spend ε = {buy:g} on a {kind}, with no refund?", abort=True, err=True)
    paid = (buy_map if kind == MAP else buy_histogram)(plan, next_request(plan))
    output.note(f"Spent ε = {paid['epsilon']:g} on a {kind}. Tuning on it again is free.")
    return stand_ins.from_paid(scenario, paid)


for _parameter in command.params:
    if _parameter.name == "pickups":  # a stand-in needs none
        _parameter.required = False
