"""`dpviz release`."""

from pathlib import Path
from typing import Any

import click

from dpviz.api.releases import refuse_seed
from dpviz.cli import options, spending
from dpviz.cli.ledger import chosen_format, format_flags, print_release
from dpviz.releases.plan import plan_of
from dpviz.releases.record import publish


@click.command("release")
@options.read_flags
@options.setup_flags
@options.algorithm_flag
@spending.flags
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
    if review:
        spending.print_review(plan, request, format == "json")
        return
    spending.confirm(plan, request, yes)
    print_release(publish(plan, request), format, scenario.streets.network if scenario.streets else None)
