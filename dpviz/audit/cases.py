"""The neighbouring inputs that the climbs are audited on. They are chosen knowing the calibration."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from dpviz.arrays import Floats
from dpviz.audit.people import EXACT, GAINS, Function, Group, Kind
from dpviz.optimize.algorithms.basis_climb import BasisClimb
from dpviz.optimize.algorithms.greedy import Climb
from dpviz.optimize.matroids import CustomMatroid, Matroid, Minor, PartitionMatroid, UniformMatroid
from dpviz.optimize.method import Method
from dpviz.optimize.objectives.base import Objective

_LARGEST_CROWD = 300
# A crowd makes a run as rare as δ to these powers. Rarer runs say more, until δ excuses them.
_SELDOM, _RARE, _VERY_RARE = 0.2, 0.45, 0.75


@dataclass(frozen=True)
class Case:
    """Some people, and the same people joined by one more, who may be any of `joined`."""

    name: str
    gains: str
    matroid: Matroid
    rounds: int  # of a continuous climb
    others: Objective
    joined: tuple[Objective, ...]
    public_seed: int = 0


@dataclass(frozen=True)
class Subject:
    """A row of the table of algorithms, perhaps a broken one, with its parameters."""

    algorithm: Climb
    method: Method

    @classmethod
    def of(cls, method: Method) -> "Subject":
        assert isinstance(method.spec, Climb)
        return cls(method.spec, method)

    @property
    def stepwise(self) -> bool:
        return self.algorithm.stepwise

    @property
    def subsamples(self) -> bool:
        return self.algorithm.calibration(self.method, 1, monotone=True).keep < 1

    def kinds(self, gains: Sequence[str] = GAINS) -> list[Kind]:
        shapes = (True,) if self.algorithm.monotone_only else (True, False)
        return [Kind(name, monotone) for name in gains for monotone in shapes]

    def in_rounds(self, rounds: int) -> Method:
        return replace(self.method, eta=1 / rounds)

    def crowd(self, rarity: float, rank: int, rounds: int, monotone: bool) -> int:
        """How many people it takes to make a site rare. With subsampling, a crowd has too many branches."""
        if self.subsamples:
            return 0
        beta = self.algorithm.calibration(self.in_rounds(rounds), rank, monotone).beta
        return min(round(-rarity * math.log(self.method.delta) / beta), _LARGEST_CROWD)


Cases = Callable[[Subject], Iterator[Case]]


def unlikely_site(subject: Subject) -> Iterator[Case]:
    """One person wants site 0, and their stand-in wants any other, as a crowd does.

    Picking site 0 then speaks for the first as loudly as a pick can.
    """
    for kind in subject.kinds():
        for rarity in (_RARE,) if subject.subsamples else (_RARE, _VERY_RARE):
            yield _duel("unlikely site", subject, kind, rarity, many_rivals=kind.gains == "dense")


def several_pickups(subject: Subject) -> Iterator[Case]:
    for kind in subject.kinds(EXACT):
        yield _duel("several pickups", subject, kind, _RARE, pickups=3)


def one_sample(subject: Subject) -> Iterator[Case]:
    """With a single sample in the proxy, one small step carries a person's whole value."""
    for kind in subject.kinds(["proxy"]) if subject.stepwise else ():
        for seed in range(3):
            case = _duel("one sample", subject, replace(kind, samples=1), _SELDOM)
            yield replace(case, public_seed=seed)


def unlikely_pair(subject: Subject) -> Iterator[Case]:
    """One person wants either of sites 0 and 1, and their stand-in wants 2 or 3, as a crowd does.

    A draw of a whole basis scores both sites on one gradient, so it counts that person twice.
    """
    if not isinstance(subject.algorithm, BasisClimb):
        return
    first = np.array([[1.0, 1.0, 0.0, 0.0]])
    enumerated = CustomMatroid(4, lambda sites: len(sites) <= 2)
    matroids = UniformMatroid(4, 2), PartitionMatroid([0, 1, 0, 1], 1), enumerated
    for kind, matroid, rounds in itertools.product(subject.kinds(), matroids, (1, 2)):
        crowd = [(1 - first, subject.crowd(_VERY_RARE / 2, 2, rounds, kind.monotone))]
        yield _case("unlikely pair", kind, matroid, rounds, crowd, [first, 1 - first])


def open_site(subject: Subject) -> Iterator[Case]:
    """Site 2 is already open and site 3 is forbidden."""
    matroid = Minor(UniformMatroid(4, 2), [2], [3])
    first, second = np.array([[1, 0, 0.2, 1]]), np.array([[0, 1, 0.1, 0.5]])
    for kind in subject.kinds():
        crowd = subject.crowd(_RARE, 1, 2, kind.monotone)
        yield _case("open site", kind, matroid, 2, [(second, crowd)], [first, second])


def long_run(subject: Subject) -> Iterator[Case]:
    """The stand-in's one site is passed over again and again, which is the event that δ pays for."""
    for kind in subject.kinds(["dense"]):
        size, rank, rounds = (2, 1, 6 if kind.monotone else 4) if subject.stepwise else (5, 4, 1)
        second = np.eye(1, size)
        crowd = subject.crowd(_SELDOM, rank, rounds, kind.monotone)
        yield _case(
            "long run", kind, UniformMatroid(size, rank), rounds, [(second, crowd)], [1 - second, second]
        )


def at_random(subject: Subject) -> Iterator[Case]:
    """Seeded random values under a partition matroid, with one pickup each and with two."""
    matroid = UniformMatroid(3, 2) if subject.algorithm.shortlists else PartitionMatroid([0, 0, 1], 1)
    for seed, kind in enumerate(subject.kinds()):
        rng = np.random.default_rng(seed)
        shape = 3, 2 if kind.gains == "sparse" else 1, 3
        other, *joining = rng.random(shape) * (rng.random(shape) < 0.7)
        rounds = 2 if kind.monotone else 1  # with skips, two rounds have too many branches
        yield replace(_case("random", kind, matroid, rounds, [(other, 2)], joining), public_seed=seed)


def wrongly_declared(subject: Subject) -> Iterator[Case]:
    """Functions that leave their range, fail, fall when declared monotone, or are not submodular."""

    def huge(sites: frozenset[int]) -> float:
        return 1e9 if 0 in sites else -1e9

    def failing(sites: frozenset[int]) -> float:
        return math.nan if not sites else math.inf if 0 not in sites else 1 / (len(sites) - 1)

    def flickering(sites: frozenset[int]) -> float:
        return len(sites) % 2 * (0 not in sites)

    def falling(sites: frozenset[int]) -> float:
        return float(0 not in sites)

    size, rank = (2, 1) if subject.stepwise else (4, 3)
    for kind in subject.kinds(["proxy"]):
        crowd = [kind.function(1 - np.eye(1, size))] * subject.crowd(_SELDOM, rank, 3, kind.monotone)
        for pair in (huge, failing), (flickering, falling):
            yield _of_functions(kind, UniformMatroid(size, rank), 3 if kind.monotone else 2, crowd, pair)


def cliff(subject: Subject) -> Iterator[Case]:
    """Declared monotone, but 1 on subsets of four sites and 0 elsewhere. Clamping alone does not tame it."""
    yield _of_functions(Kind("proxy"), UniformMatroid(7, 4), 1, [], [lambda sites: sites <= {0, 1, 2, 3}])


def zigzag(subject: Subject) -> Iterator[Case]:
    """Declared monotone, but it rises, falls and rises again. Clipping each gain alone does not tame it."""
    joining = [lambda sites: sites in ({0}, {0, 1, 2}), lambda sites: not sites <= {0, 1, 2}]
    yield _of_functions(Kind("proxy"), UniformMatroid(6, 3), 1, [], joining)


EVERY_CLIMB: tuple[Cases, ...] = (
    unlikely_site,
    several_pickups,
    one_sample,
    unlikely_pair,
    open_site,
    long_run,
    at_random,
    wrongly_declared,
)


def _duel(
    name: str, subject: Subject, kind: Kind, rarity: float, *, pickups: int = 1, many_rivals: bool = False
) -> Case:
    size = 2
    if subject.subsamples:  # there is no crowd, so rival sites must make site 0 unlikely
        size = 4 if not many_rivals else 14 if subject.stepwise else 200
    first = np.eye(1, size).repeat(pickups, axis=0)
    crowd = [(1 - first[:1], subject.crowd(rarity, 1, 2, kind.monotone))]
    return _case(name, kind, UniformMatroid(size, 1), 2, crowd, [first, 1 - first])


def _case(
    name: str, kind: Kind, matroid: Matroid, rounds: int, others: Sequence[Group], joining: Sequence[Floats]
) -> Case:
    joined = tuple(kind.objective([*others, (person, 1)], matroid.size) for person in joining)
    return Case(name, kind.gains, matroid, rounds, kind.objective(others, matroid.size), joined)


def _of_functions(
    kind: Kind, matroid: Matroid, rounds: int, others: list[Function], joining: Sequence[Function]
) -> Case:
    joined = tuple(kind.decomposable([*others, function], matroid.size) for function in joining)
    return Case("wrongly declared", "proxy", matroid, rounds, kind.decomposable(others, matroid.size), joined)
