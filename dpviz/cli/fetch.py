"""`dpviz fetch`."""

import json
from pathlib import Path
from typing import Any

import click
import shapely

from dpviz.cli import options, output
from dpviz.errors import InputError, require_whole
from dpviz.reading.guessing.streets import OPENSTREETMAP
from dpviz.scenario import openstreetmap


@click.group("fetch", invoke_without_command=True)
@click.pass_context
def command(context: click.Context) -> None:
    """Get a place's boundary or a region's streets from OpenStreetMap."""
    if context.invoked_subcommand is None:
        raise InputError("Say what to fetch: region or streets. `dpviz fetch --help` explains each.")


@command.command("region")
@click.argument("name")
@click.option("--pick", type=int, help="Which of several places, from 1.")
@click.option("--output", "file", type=Path, required=True, help="The GeoJSON file to write.")
def _region(name: str, pick: int | None, file: Path) -> None:
    """Find a place by NAME, which is all that is sent."""
    places = openstreetmap.places_named(name)
    if pick is None and not openstreetmap.is_clear(places):
        listed = " ".join(f"{number}: {place}." for number, place in enumerate(places, 1))
        raise InputError(f"Several places have that name. Add its country, or choose with --pick. {listed}")
    place = places[require_whole("pick", 1 if pick is None else pick, at_least=1, at_most=len(places)) - 1]
    about = {"name": place.name, "source": OPENSTREETMAP}
    feature = {"type": "Feature", "properties": about, "geometry": shapely.geometry.mapping(place.shape)}
    output.write(file, json.dumps({"type": "FeatureCollection", "features": [feature]}))
    output.note(f"Wrote {place} to {file}. {OPENSTREETMAP}, under the ODbL.")


@command.command("streets")
@options.region_flags
@click.option("--scenario", metavar="FILE", help="A saved scenario, for its region.")
@click.option("--output", "file", type=Path, required=True, help="The file to write, as gzipped CSV.")
def _streets(file: Path, **flags: Any) -> None:
    """Download the streets of a public region. Its rough outline is all that is sent."""
    if (region := options.scenario_from(flags | {"pickups": ()}).region) is None:
        raise InputError("Give the region with --region or --box.")
    output.write(file, openstreetmap.streets_of(region).data)
    output.note(f"Wrote the streets of {region.name} to {file}. {OPENSTREETMAP}, under the ODbL.")
