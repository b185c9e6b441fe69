"""Whether a release would read what exploring read, and what it must be told so that it does.

This reads the rows, so it is part of exploring.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from dpviz.errors import AmbiguityError, InputError
from dpviz.jobs.job import Progress
from dpviz.reading import Source
from dpviz.reading.guessing import Pickups
from dpviz.reading.guessing.summary import Summary, summary_of
from dpviz.reading.stated import StatedPickups, open_stated
from dpviz.scenario.record import Scenario
from dpviz.scenario.settings import changed


@dataclass(frozen=True)
class Rehearsal:
    explored: int  # the rows that exploring uses
    valid: int | None  # those that a release would; None if it would stop first
    agrees: bool
    missing: dict[str, Any]  # the reading options that make it agree; none if it does, or if none would
    fix: str = "Save the pickups as one Parquet or plain CSV file."  # when none would

    @property
    def flags(self) -> list[str]:
        return [word for name, value in self.missing.items() for word in (flag_of(name), str(value))]

    @property
    def verdict(self) -> str:
        """Without the fix, unless no option gives one."""
        if self.agrees:
            return "A release reads the same pickups."
        if self.valid is None:
            said = "A release guesses nothing from the rows, so it would stop and ask how to read them."
        elif self.valid == self.explored:
            said = "A release would read other places or counts from these rows, and still spend the budget."
        else:
            said = (
                f"A release would use {self.valid:,} rows where exploring uses {self.explored:,}, and still "
                "spend the budget."
            )
        return said + f" No option mends that. {self.fix}" * (not self.missing)


def flag_of(option: str) -> str:
    return f"--{option.replace('_', '-')}"


def rehearse(
    sources: Sequence[Source], scenario: Scenario, explored: Pickups, progress: Progress | None = None
) -> Rehearsal:
    """`scenario` holds the options as they were stated, and `explored` was opened with them."""
    wanted = explored.summary()

    def opened(options: dict[str, Any]) -> StatedPickups:
        reading = changed(scenario, **options).reading
        return open_stated(sources, reading, zones=scenario.zones, when=scenario.when)

    def read(options: dict[str, Any]) -> Summary | None:
        try:
            return summary_of(opened(options), progress)
        except InputError:
            return None

    def agrees(got: Summary | None) -> bool:
        return got is not None and (got.valid, got.checksum) == (wanted.valid, wanted.checksum)

    as_stated = read({})
    rehearsal = Rehearsal(wanted.valid, as_stated.valid if as_stated else None, agrees(as_stated), {})
    if rehearsal.agrees:
        return rehearsal
    # As few as will do: those that it asks for, then those that it would take otherwise, then all.
    stated = vars(scenario.reading)
    known = {
        name: value for name, value in vars(explored.settled).items() if value not in (None, stated[name])
    }
    asked: dict[str, Any] = {}
    taken: dict[str, Any] = {}
    for _ in range(len(known) + 1):
        try:
            taken = vars(opened(asked).settled)
            break
        except InputError as error:
            option = error.option if isinstance(error, AmbiguityError) else "lat"
            group = (
                ("lat", "lon", "point", "zone") if option in ("lat", "lon", "point", "zone") else (option,)
            )
            asked |= {name: known[name] for name in group if name in known}
    differing = {name: value for name, value in known.items() if name in asked or value != taken.get(name)}
    tried: list[dict[str, Any]] = [{}]
    for options in (asked, differing, known):
        if options not in tried and agrees(read(options)):
            return replace(rehearsal, missing=options)
        tried.append(options)
    if scenario.reading.headless and scenario.reading.header_row:
        return replace(
            rehearsal, fix="By position, it skips no line. If there is no header, say so: header row 0."
        )
    return rehearsal
