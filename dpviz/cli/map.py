"""`dpviz map`."""

from pathlib import Path
from typing import Any

import click

from dpviz.api.releases import refuse_seed
from dpviz.cli import options, output, spending
from dpviz.cli.ledger import print_map
from dpviz.errors import InputError
from dpviz.privacy import ledger as ledgers
from dpviz.releases import maps


@click.command("map")
@options.read_flags
@options.region_flags
@click.option("--epsilon", type=options.NUMBER, required=True, help="The ε to spend.")
@click.option("--output", "file", type=Path, metavar="FILE", help="Where to write it: .json, or .geojson.")
@spending.flags
@options.json_flag
def command(
    file: Path | None,
    ledger: str,
    review: bool,
    yes: bool,
    request: str | None,
    seed: str | None,
    as_json: bool,
    **flags: Any,
) -> None:
    """Pay once for a private map, which then takes the place of PICKUPS for free."""
    refuse_seed(seed)
    scenario, stated = options.scenario_from(flags), flags["tuned_on"] is not None
    plan = maps.map_plan(flags["pickups"], scenario, lambda: ledgers.read(Path(ledger)), stated)
    if review:
        spending.print_review(plan, request, as_json)
        return
    if file is None:
        raise InputError("Say where to write the map, with --output FILE.")
    maps.require_writable(file)
    spending.confirm(plan, request, yes)
    maps.save_map(record := maps.buy_map(plan, request), file)
    print_map(record, "json" if as_json else "table")
    output.note(f"Wrote {file}. Give it in place of the pickups.")
