"""What the commands that charge a ledger share: their flags, and the review that comes first."""

import sys
from dataclasses import asdict

import click

from dpviz.cli import options, output
from dpviz.releases.plan import Plan
from dpviz.releases.review import cautions_of, cautions_on_repeat, review_of
from dpviz.releases.statement import statement
from dpviz.scenario.record import TUNED_ON

flags = options.together(
    click.option(
        "--ledger", required=True, metavar="FILE", help="The budget to charge. See `dpviz ledger init`."
    ),
    click.option("--tuned-on", type=click.Choice(TUNED_ON), help="What the settings were chosen on."),
    click.option(
        "--review", is_flag=True, help="Say what it would protect, assume and spend, and spend nothing."
    ),
    click.option("--yes", is_flag=True, help="Do not ask for confirmation on a terminal."),
    click.option("--request", metavar="NAME", help="Repeating a name gives its stored result, for free."),
    click.option("--seed", hidden=True),
)


def print_review(plan: Plan, request: str | None, as_json: bool) -> None:
    plan.require_admission(request)
    if as_json:
        output.print_json({**asdict(review_of(plan)), "statement": statement(plan)})
    else:
        click.echo(f"{_review(plan)}\nThe statement will read\n  {output.printable(statement(plan))}")
        output.note("This was a review. Nothing was spent.")


def confirm(plan: Plan, request: str | None, yes: bool) -> None:
    if served := plan.require_admission(request):
        output.note(f"The request {request} was already served. Nothing more is spent.")
        for caution in cautions_on_repeat(plan, served):
            output.note(caution)
    elif on_terminal() and not yes:
        click.echo(_review(plan), err=True)
        click.confirm(f"Spend {plan.cost}?", abort=True, err=True)
    else:
        for caution in cautions_of(plan):
            output.note(caution)


def on_terminal() -> bool:
    return all(stream is not None and stream.isatty() for stream in (sys.stdin, sys.stderr))


def _review(plan: Plan) -> str:
    review = review_of(plan)
    sections = {**review.sections, "Take care": review.cautions}
    return "\n".join(
        title + "\n" + "".join(f"  {output.printable(line)}\n" for line in lines)
        for title, lines in sections.items()
        if lines
    )
