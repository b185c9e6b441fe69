"""What every algorithm has: its traits, and a way to solve an instance. Nothing else asks for its name."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, Protocol, TypeVar

from dpviz.arrays import Bools, Floats, Ints
from dpviz.errors import InputError
from dpviz.optimize.matroids import Matroid
from dpviz.optimize.objectives.base import Objective
from dpviz.optimize.objectives.facility import FacilityLocation
from dpviz.privacy.noise import Noise
from dpviz.privacy.survey.canvas import Canvas

if TYPE_CHECKING:
    from dpviz.optimize.method import Method

T = TypeVar("T")

TIME_LIMIT = 30.0
_PRICED = {"approximate": {"epsilon", "delta", "accounting"}, "pure": {"epsilon"}, None: set()}


@dataclass(frozen=True)
class Estimate:
    """What an algorithm's noisy counts say, at no further cost."""

    people: int  # within reach of a candidate; noise can make it negative
    utility: float  # for each of those


@dataclass(frozen=True)
class Result:
    """The chosen sites. From a private algorithm, every field is covered by the guarantee."""

    sites: tuple[int, ...]
    algorithm: str
    epsilon: float | None = None  # None when the algorithm is not private
    delta: float | None = None
    samples: int | None = None  # in the proxy G, for a Decomposable
    paper_samples: int | None = None  # that the paper's utility proof asks for
    finished: bool = True  # False when `optimal` ran out of time
    bound: float | None = None  # from `optimal`: no set of sites is worth more
    estimate: Estimate | None = None


class Terrain(Protocol):
    """The plane that an objective's rows stand on, in metres. What speaks of places is private."""

    @property
    def area(self) -> float: ...

    @property
    def places(self) -> Floats:
        """Of the objective's rows."""

    @property
    def within_radius(self) -> Bools:
        """Whether any site matters to each place."""

    def share_served(self, sites: int) -> float:
        """About the most that so many sites can serve, of the area where any site matters."""

    def placed(self, signal: float) -> tuple[Canvas, Ints]:
        """A canvas that is fine enough for ε times the people, and the point of each place on it."""

    def objective_on(self, canvas: Canvas) -> FacilityLocation:
        """For one person at each of its points."""

    def cells(self, pitch: float) -> Floats:
        """The centres of the squares that meet the region."""

    def objective_at(self, xy: Floats) -> FacilityLocation:
        """The same objective, for one person at each of these places."""

    def remembered(self, key: Hashable, compute: Callable[[], T]) -> T:
        """Kept for the next run on this terrain."""


@dataclass(frozen=True)
class Instance:
    objective: Objective
    matroid: Matroid
    terrain: Terrain | None = None
    time_limit: float = TIME_LIMIT
    watch: Callable[[Any], None] | None = None  # is shown each pick and swap


@dataclass(frozen=True)
class Look:
    """One colour everywhere. Private algorithms differ in their `symbol` too, and the others by `dash`."""

    colour: str
    symbol: str = "circle"
    dash: str = "solid"
    dark: str | None = None  # on a dark page


@dataclass(frozen=True)
class Algorithm(ABC):
    name: str
    label: str
    summary: str
    look: Look
    _: KW_ONLY
    use: str | None = None  # when to choose it, for the few that most people need
    guarantee: Literal["approximate", "pure"] | None = None  # (ε, δ), ε alone, or none
    monotone_only: bool = False
    count_only: bool = False  # takes no matroid but a limit on the number of sites
    stepwise: bool = False  # takes 1/η rounds
    at_one_round: str | None = None  # the algorithm that it then is
    for_harm: bool = False  # made for sites that can do harm, and wasteful where none can
    for_comparison: bool = False  # here to be compared with, so the tuner tries it only when named
    needs_map: bool = False
    estimates: bool = False  # its result has an `estimate`
    reads_data: bool = True
    deterministic: bool = False
    timed: bool = False  # may run out of time, and then gives a bound
    baseline: str | None = None  # what it does without, if charts are read against it
    stand_in_caution: str | None = None  # why an ε that was tuned on other pickups may fail

    @abstractmethod
    def solve(self, instance: Instance, method: "Method", noise: Noise) -> Result: ...

    @property
    def private(self) -> bool:
        return self.guarantee is not None

    @cached_property
    def uses(self) -> frozenset[str]:
        """The parameters that affect it."""
        return frozenset(_PRICED[self.guarantee] | ({"eta"} if self.stepwise else set()))

    def fits(self, monotone: bool, matroid: Matroid) -> bool:
        return (monotone or not self.monotone_only) and (matroid.only_a_count or not self.count_only)

    def require_fit(self, monotone: bool, matroid: Matroid) -> None:
        """Refuse a problem that this algorithm's proof does not cover, and name one that fits."""
        if self.monotone_only and not monotone:
            other = "pmcg" if self.private else "measured-greedy"
            raise InputError(
                f"The algorithm {self.name} is proven only for monotone objectives, where a further site "
                f"never does harm, and this one is not monotone. Use {other}."
            )
        if not self.fits(monotone, matroid):
            raise InputError(
                f"The algorithm {self.name} takes only a limit on the number of sites. "
                "Use pmcg, which takes any matroid."
            )

    def result(self, instance: Instance, method: "Method", chosen: Iterable[int], **more: Any) -> Result:
        sites = tuple(sorted({*instance.matroid.given, *chosen}))
        return Result(sites, self.name, *(method.spend or (None, None)), **more)
