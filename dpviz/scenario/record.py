"""A scenario: one frozen record of every public choice. It holds no pickups."""

from dataclasses import dataclass, field, replace

from dpviz import limits
from dpviz.errors import InputError, require_choice, require_number, require_whole
from dpviz.geo.districts import Districts
from dpviz.geo.region import Region
from dpviz.geo.sites import SiteTable
from dpviz.optimize.method import Method
from dpviz.reading import ReadOptions, TimeFilter, Zones

METRICS = ("l2", "l1")
OBJECTIVES = ("nearest", "doorstep")
WHOLE_REGION = "region"
# What the settings were tuned on. Only "private" and "unstated" may leak outside the guarantee.
CLEANLY_TUNED = ("public", "histogram")
TUNED_ON = ("unstated", "private", *CLEANLY_TUNED)


@dataclass(frozen=True)
class Sites:
    """Where sites may go: those of `table`, or else a grid."""

    table: SiteTable | None = None
    spacing: float | None = None  # of the grid, in metres; None gives about 200 sites
    bands: int = 4  # in the simple split of the region
    already_open: tuple[int, ...] = ()
    forbidden: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        if self.spacing is not None:
            require_number("spacing", self.spacing, at_least=1)
        require_whole("bands", self.bands, at_least=2, at_most=limits.SITES)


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
class Goal:
    """What a site is worth to a pickup. Lengths are metres, and None takes a default from the region."""

    objective: str = "nearest"
    metric: str = "l2"
    reach: float | str | None = None  # or WHOLE_REGION
    snap: float | None = None  # 0 leaves pickups where they are
    alpha: float = 0.3
    nuisance: float | None = None

    def __post_init__(self) -> None:
        require_choice("objective", self.objective, OBJECTIVES)
        require_choice("metric", self.metric, METRICS)
        if self.reach not in (None, WHOLE_REGION):
            require_number('reach, unless it is "region",', self.reach, at_least=1, at_most=1e8)
        if self.snap not in (None, 0):
            require_number("snap, unless it is 0,", self.snap, at_least=0.001, at_most=1e8)
        if self.nuisance is not None:
            require_number("nuisance", self.nuisance, at_least=1, at_most=1e8)
        require_number("alpha (α)", self.alpha, at_least=0, at_most=1)

    @property
    def monotone(self) -> bool:
        return self.objective == "nearest" or self.alpha == 0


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

    def __post_init__(self) -> None:
        if self.exploring_seed is not None:
            require_whole("seed", self.exploring_seed, at_most=2**63 - 1)
        replace(self.method, algorithm="pcg")  # it uses every parameter, and a scenario may switch to it
        require_choice("tuned_on", self.tuned_on, TUNED_ON)
