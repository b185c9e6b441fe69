"""`dpviz release`."""

import sys
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from dpviz.api.releases import refuse_seed
from dpviz.cli import options, output
from dpviz.cli.ledger import chosen_format, format_flags, print_release
from dpviz.releases.plan import Plan, plan_of
from dpviz.releases.record import publish
from dpviz.releases.review import cautions_of, cautions_on_repeat, review_of
from dpviz.releases.statement import statement
from dpviz.scenario.record import TUNED_ON


@click.command("release")
@options.read_flags
@options.setup_flags
@options.algorithm_flag
@click.option(
    "--ledger", required=True, metavar="FILE", help="The budget to charge. See `dpviz ledger init`."
)
@click.option("--tuned-on", type=click.Choice(TUNED_ON), help="What the settings were chosen on.")
@click.option(
    "--review", is_flag=True, help="Say what it would protect, assume and spend, and spend nothing."
)
@click.option("--yes", is_flag=True, help="Do not ask for confirmation on a terminal.")
@click.option("--request", metavar="NAME", help="Repeating a name gives its stored result, for free.")
@click.option("--seed", hidden=True)
@format_flags
def command(
    ledger: str,
    review: bool,
    yes: bool,
    request: str | None,
    seed: str | None,
    format: str | None,
    as_json: bool,
    **flags: Any,
) -> None:
    """Choose sites to publish, and charge a ledger."""
    refuse_seed(seed)
    format = chosen_format(format, as_json)
    scenario, stated = options.scenario_from(flags), flags["tuned_on"] is not None
    plan = plan_of(flags["pickups"], scenario, Path(ledger), tuning_stated=stated)
    served = plan.require_admission(request)
    if review and format == "json":
        output.print_json({**asdict(review_of(plan)), "statement": statement(plan)})
        return
    if review:
        click.echo(f"{_review(plan)}\nThe statement will read\n  {output.printable(statement(plan))}")
        output.note("This was a review. Nothing was spent.")
        return
    if served:
        output.note(f"The request {request} was already served. Nothing more is spent.")
        for caution in cautions_on_repeat(plan, served):
            output.note(caution)
    elif _on_terminal() and not yes:
        click.echo(_review(plan), err=True)
        click.confirm(f"Spend {plan.cost}?", abort=True, err=True)
    else:
        for caution in cautions_of(plan):
            output.note(caution)
    print_release(publish(plan, request), format)


def _on_terminal() -> bool:
    return all(stream is not None and stream.isatty() for stream in (sys.stdin, sys.stderr))


def _review(plan: Plan) -> str:
    review = review_of(plan)
    sections = {**review.sections, "Take care": review.cautions}
    return "\n".join(
        title + "\n" + "".join(f"  {output.printable(line)}\n" for line in lines)
        for title, lines in sections.items()
        if lines
    )
