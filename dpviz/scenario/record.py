"""A scenario: one frozen record of every public choice. It holds no pickups."""

import secrets
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from dpviz import limits
from dpviz.errors import InputError, RegionError, require_choice, require_number, require_whole
from dpviz.geo.districts import Districts
from dpviz.geo.region import Region
from dpviz.geo.sites import SiteTable
from dpviz.optimize.method import Method
from dpviz.reading import ReadOptions, TimeFilter, Zones
from dpviz.scenario.goal import Goal
from dpviz.scenario.marks import marked_by

# What the settings were tuned on. Only "private" and "unstated" may leak outside the guarantee.
CLEANLY_TUNED = ("public", "map", "histogram")
TUNED_ON = ("unstated", "private", *CLEANLY_TUNED)
TUNING_CAVEATS = {
    "private": " Its settings were chosen after seeing the pickups, and that choice is not covered.",
    "unstated": " Tuning is not covered.",
}


@dataclass(frozen=True)
class Sites:
    """Where sites may go: those of `table`, or else a grid."""

    table: SiteTable | None = None
    spacing: float | None = None  # of the grid, in metres; None gives about 200 sites
    bands: int = 4  # in the simple split of the region
    already_open: tuple[int, ...] = ()
    forbidden: tuple[int, ...] = ()
    open_column: str | None = None  # of the table; it marks more sites, as does the next
    forbidden_column: str | None = None

    def __post_init__(self) -> None:
        if self.spacing is not None:
            require_number("spacing", self.spacing, at_least=1)
        require_whole("bands", self.bands, at_least=2, at_most=limits.SITES)
        self.opened, self.barred  # noqa: B018 a column that marks nothing clearly is refused now

    @cached_property
    def opened(self) -> tuple[int, ...]:
        return tuple(sorted({*self.already_open, *marked_by(self.table, self.open_column, "open")}))

    @cached_property
    def barred(self) -> tuple[int, ...]:
        return tuple(sorted({*self.forbidden, *marked_by(self.table, self.forbidden_column, "forbidden")}))


@dataclass(frozen=True)
class Streets:
    """A network is too large to save, so a scenario names it, and carries it only once it is given."""

    name: str
    sha256: str
    network: Any = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        if self.network is not None and getattr(self.network, "sha256", None) != self.sha256:
            raise InputError("A scenario names its streets by `name` and `sha256` alone.")


@dataclass(frozen=True)
class Capacity:
    group: str
    limit: int

    def __post_init__(self) -> None:
        require_whole(f"The limit for {self.group}", self.limit)


@dataclass(frozen=True)
class GroupLimit:
    """At most `each` sites for every value of the column `by`, but for the `exceptions`."""

    by: str
    each: int = 1
    exceptions: tuple[Capacity, ...] = ()

    def __post_init__(self) -> None:
        require_whole("The limit per group (per_group)", self.each)

    def of(self, group: str) -> int:
        return next((exception.limit for exception in self.exceptions if exception.group == group), self.each)


@dataclass(frozen=True)
class Operator:
    name: str
    capacity: int
    serves: tuple[str, ...]

    def __post_init__(self) -> None:
        require_whole(f"The capacity of {self.name}", self.capacity)


@dataclass(frozen=True)
class Assignment:
    """Every site needs an operator that serves its value of the column `by`."""

    by: str
    operators: tuple[Operator, ...]

    def __post_init__(self) -> None:
        if len({operator.name for operator in self.operators}) < len(self.operators):
            raise InputError("Two operators have the same name. Give each its own.")


@dataclass(frozen=True)
class Rules:
    """How many sites may be chosen: `rank` in all, within `limits` or an `assignment`."""

    rank: int | None = None
    limits: tuple[GroupLimit, ...] = ()
    assignment: Assignment | None = None

    def __post_init__(self) -> None:
        if self.rank is not None:
            require_whole("The number of sites (rank)", self.rank, at_least=1)
        elif not self.limits and not self.assignment:
            raise InputError("Nothing limits the number of sites. Give a rank, or a limit per group.")
        if self.limits and self.assignment:
            raise InputError("Group limits and operators together form no matroid. Use one or the other.")

    @property
    def columns(self) -> tuple[str, ...]:
        """The columns that group the sites."""
        return (self.assignment.by,) if self.assignment else tuple(limit.by for limit in self.limits)


@dataclass(frozen=True)
class Scenario:
    method: Method = field(default_factory=Method)
    rules: Rules = field(default_factory=lambda: Rules(rank=10))
    goal: Goal = field(default_factory=Goal)
    reading: ReadOptions = field(default_factory=ReadOptions)
    when: TimeFilter = field(default_factory=TimeFilter)
    sites: Sites = field(default_factory=Sites)
    region: Region | None = None  # None asks for one suggested from the pickups
    districts: Districts | None = None
    zones: Zones | None = None
    exploring_seed: int | None = None  # repeats a draw while exploring; a release never reads it
    tuned_on: str = "unstated"
    streets: Streets | None = None  # which count only if the goal has a `travel`

    def __post_init__(self) -> None:
        if self.exploring_seed is not None:
            require_whole("seed", self.exploring_seed, at_most=2**63 - 1)
        replace(self.method, algorithm="pcg")  # it uses every parameter, and a scenario may switch to it
        require_choice("tuned_on", self.tuned_on, TUNED_ON)


GEOGRAPHY = ("sites", "region", "districts", "zones", "streets")
THE_PICKUPS = "the pickups' own table"


def part_of(scenario: Scenario, what: str) -> Any:
    """One of `GEOGRAPHY`, or None."""
    return scenario.sites.table if what == "sites" else getattr(scenario, what)


def seed_for(scenario: Scenario, seed: int | None = None) -> int:
    """The seed given, or else the scenario's, or else a fresh one."""
    seed = scenario.exploring_seed if seed is None else require_whole("seed", seed)
    return secrets.randbits(63) if seed is None else seed


def public_region(scenario: Scenario) -> Region:
    if scenario.region is None or scenario.region.derived:
        raise RegionError(
            "A stand-in needs a region that does not come from the pickups.",
            "Give a file of polygons or a box.",
        )
    return scenario.region
