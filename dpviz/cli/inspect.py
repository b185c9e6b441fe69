"""`dpviz inspect`."""

import shlex
from dataclasses import asdict
from typing import Any

import click

from dpviz.cli import options, output
from dpviz.problem.private_map import PrivateMap
from dpviz.problem.public_cautions import about_float_person
from dpviz.problem.rehearsal import flag_of, rehearse
from dpviz.progress import progress


@click.command("inspect")
@options.read_flags
@options.json_flag
def command(as_json: bool, **flags: Any) -> None:
    """Show how a file of pickups is read, and whether a release would read it alike."""
    pickups, scenario = options.pickups_from(flags)
    if isinstance(pickups, PrivateMap):
        _describe(pickups, as_json)
        return
    with progress("Reading") as report:
        summary = pickups.summary(report)
    if not summary.rows:
        pickups.require_valid()
    counts = {name: getattr(summary, name) for name in ("rows", "valid", "pickups", "mean_lat", "mean_lon")}
    reading = {name: value for name, value in asdict(pickups.options).items() if value is not None}
    key = scenario.zones.origin.key if pickups.by_zone and scenario.zones and scenario.zones.origin else None
    with progress("Reading as a release") as report:
        rehearsal = rehearse(flags["pickups"], scenario, pickups, report)
    for text in filter(None, [*pickups.notes, about_float_person(pickups.float_person)]):
        output.note(text)
    if not rehearsal.agrees:
        output.note(rehearsal.verdict + f" Give it: {shlex.join(rehearsal.flags)}" * bool(rehearsal.flags))
    if as_json:
        release = {"valid": rehearsal.valid, "flags": rehearsal.flags, "agrees": rehearsal.agrees}
        about = {"dropped": summary.dropped, "reading": reading, "zones_key": key, "columns": pickups.columns}
        about |= {"notes": pickups.notes}
        output.print_json({**counts, **about, "release": release})
        return
    facts = {
        "rows": f"{summary.rows:,}",
        "valid": f"{summary.valid:,}",
        **({"pickups": f"{summary.pickups:,}"} if pickups.options.count else {}),
        **{f"dropped: {reason}": f"{count:,}" for reason, count in summary.dropped.items()},
        "mean position": f"{summary.mean_lat:.6f}, {summary.mean_lon:.6f}" if summary.valid else "-",
        **{flag_of(name): str(value) for name, value in reading.items()},
        **({"--zones-key": key} if key else {}),
        "a release": "reads the same" if rehearsal.agrees else "READS IT DIFFERENTLY",
    }
    output.print_table([{"file": name, pickups.name: value} for name, value in facts.items()])


def _describe(private: PrivateMap, as_json: bool) -> None:
    facts = {
        name: getattr(private, name)
        for name in ("id", "time", "epsilon", "unit", "people", "simulated", "practice")
    }
    facts |= {
        "region": private.region.name,
        "times": str(private.when),
        "cell_metres": round(private.cell_side),
    }
    if as_json:
        output.print_json({"private": True, "map": facts})
    else:
        output.print_table([{"map": name, private.name: str(value)} for name, value in facts.items()])
    output.note(private.status)
