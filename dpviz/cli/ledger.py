"""`dpviz ledger`, and how a release is printed."""

import sys
import textwrap
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from dpviz.api.releases import network_for
from dpviz.cli import options, output
from dpviz.errors import InputError
from dpviz.geo.streets.network import Network
from dpviz.privacy import ledger
from dpviz.privacy.ledger.amounts import Amount, written
from dpviz.problem.private_map import map_of
from dpviz.reading.formats.geojson import MAP_FORMAT
from dpviz.releases import maps
from dpviz.releases.charges import about_persons, charge_rows
from dpviz.releases.record import FORMATS, about_estimate, about_nobody, file_of, status


def format_flags(function: Callable[..., None]) -> Callable[..., None]:
    formats = click.Choice(["table", *FORMATS])
    flag = click.option("--format", type=formats, help="What to print; json is the record. [default: table]")
    return flag(options.json_flag(function))


def chosen_format(format: str | None, as_json: bool) -> str:
    if as_json and format not in (None, "json"):
        raise InputError(f"Give --json or --format {format}, not both.")
    return "json" if as_json else format or "table"


def print_release(record: ledger.Document, format: str, streets: Network | None) -> None:
    if format == "table":
        paragraph = _wrapped(file_of(record, "statement"))
        output.print_table(record["sites"])
        click.echo(
            "\n\n".join(filter(None, [f"\n{status(record)}", _wrapped(about_estimate(record)), paragraph]))
        )
        return
    _print_file(file_of(record, format, streets))
    if said := about_estimate(record):
        output.note(said)


def print_map(record: ledger.Document, format: str) -> None:
    private = map_of(record)
    if format == "table":
        seen = f"Its noisy count is about {private.people:,}, in cells about {private.cell_side:,.0f} m wide."
        click.echo(
            "\n\n".join(map(_wrapped, [private.status, about_nobody(record) or seen, private.statement]))
        )
        return
    if format not in maps.FILES:
        raise InputError(f"A map has no format {format}. Choose one of {', '.join(maps.FILES)}.")
    _print_file(maps.FILES[format](record))
    if said := about_nobody(record):
        output.note(said)


def _wrapped(paragraph: str | None) -> str:
    return textwrap.fill(output.printable(paragraph or ""), 100)


def _print_file(content: str) -> None:
    if sys.stdout.isatty():
        click.echo("\n".join(map(output.printable, content.splitlines())))
    else:
        click.echo(content.encode(), nl=False)  # a file is UTF-8, whatever the console is


@click.group("ledger", invoke_without_command=True)
@click.pass_context
def command(context: click.Context) -> None:
    """Start a privacy budget, see what it has spent, or fetch a result again."""
    if context.invoked_subcommand is None:
        raise InputError(
            "Say what to do with a ledger: init, show or get. `dpviz ledger --help` explains each."
        )


@command.command("init")
@click.argument("file", type=Path)
@click.option("--epsilon", type=options.NUMBER, required=True, help="The total ε of all its releases.")
@click.option("--delta", type=options.NUMBER, default=0.0, help="The total δ. [default: 0, for pure ε alone]")
@options.json_flag
def _init(file: Path, epsilon: float, delta: float, as_json: bool) -> None:
    """Start a ledger. It never overwrites a file."""
    ledger.create(file, epsilon, delta)
    _print_account(ledger.read(file), as_json)


@command.command("show")
@click.argument("file", type=Path)
@options.json_flag
def _show(file: Path, as_json: bool) -> None:
    """Show the budget, the charges and what is left."""
    _print_account(ledger.read(file), as_json)


@command.command("get")
@click.argument("file", type=Path)
@click.argument("id")
@click.option("--streets", metavar="FILE", help="The release's streets, for its catchments.")
@format_flags
def _get(file: Path, id: str, streets: str | None, format: str | None, as_json: bool) -> None:
    """Print a stored result again, for free."""
    format, stored = chosen_format(format, as_json), ledger.result(file, id)
    if stored.get("format") == MAP_FORMAT:
        print_map(stored, format)
    elif format == "json":  # which suits a histogram too
        output.print_json(stored)
    else:
        print_release(stored, format, network_for(stored, streets))


def _print_account(account: ledger.Account, as_json: bool) -> None:
    amounts, charges = (
        {"budget": account.budget, "spent": account.spent, "left": account.left},
        charge_rows(account),
    )
    if mixed := about_persons(account.persons):
        output.note(mixed)
    if as_json:
        totals = {name: _numbers(amount) for name, amount in amounts.items()}
        output.print_json({**totals, "unit": account.unit, "created": account.created, "charges": charges})
        return
    for name, amount in amounts.items():
        click.echo(f"{name.capitalize():<8}{amount}")
    unit = f"one {account.unit}" if account.unit else "to be fixed by the first charge"
    click.echo(f"Unit    {unit}" + ", if the person columns below name the same people" * bool(mixed))
    if charges:
        click.echo()
        output.print_table([row | {k: written(row[k]) for k in ("epsilon", "delta")} for row in charges])


def _numbers(amount: Amount) -> dict[str, Any]:
    return dict(zip(("epsilon", "delta"), amount.numbers, strict=True))
