"""From a scenario's rules to a matroid on its candidates, and to words."""

import functools

from dpviz.errors import InputError
from dpviz.optimize.matroids import LaminarMatroid, Matroid, Minor, TransversalMatroid, UniformMatroid
from dpviz.optimize.matroids.laminar import CrossingLimitsError
from dpviz.scenario.candidates import Candidates
from dpviz.scenario.record import Rules, Sites

_CULPRITS_NAMED = 4


def matroid_of(candidates: Candidates, rules: Rules, sites: Sites) -> Matroid:
    # A column may mark sites all over the country, but a number that is not here is a mistake.
    here = {*candidates.numbers, *sites.already_open, *sites.forbidden}.__contains__
    return _with_marks(
        candidates, rules, tuple(filter(here, sites.opened)), tuple(filter(here, sites.barred))
    )


def operators_of(candidates: Candidates, rules: Rules, chosen: tuple[int, ...]) -> dict[int, str]:
    """Who serves each chosen site, under an assignment."""
    matroid = _whole(candidates, rules)
    return matroid.assign(chosen) if isinstance(matroid, TransversalMatroid) else {}


def describe(rules: Rules) -> str:
    parts = [] if rules.rank is None else [f"{rules.rank:,} site{'s' * (rules.rank != 1)}"]
    for limit in rules.limits:
        count = len(limit.exceptions)
        but = f" ({count} exception{'s' * (count != 1)})" if count else ""
        parts.append(f"{limit.each:,} per {limit.by}{but}")
    if rules.assignment:
        count = len(rules.assignment.operators)
        parts.append(f"what {count} operator{'s' * (count != 1)} can serve")
    return "at most " + " and ".join([", ".join(parts[:-1]), parts[-1]] if parts[:-1] else parts)


def matroid_name(rules: Rules) -> str:
    if rules.assignment:
        return "a transversal matroid"
    if not rules.limits:
        return "a uniform matroid"
    return "a partition matroid" if len(rules.limits) == 1 and rules.rank is None else "a laminar matroid"


@functools.lru_cache(64)
def _with_marks(
    candidates: Candidates, rules: Rules, already_open: tuple[int, ...], forbidden: tuple[int, ...]
) -> Matroid:
    matroid = _whole(candidates, rules)
    if both := set(already_open) & set(forbidden):
        raise InputError(f"Site {min(both)} is marked both already open and forbidden. Unmark one.")
    if already_open or forbidden:
        opened = candidates.positions(already_open, "already open")
        matroid = Minor(matroid, opened, candidates.positions(forbidden, "forbidden"))
    if not matroid.rank:
        counting = " Sites that are already open count towards the limits." if already_open else ""
        raise InputError(
            f"The rules leave no site to choose.{counting} Raise a limit, or forbid fewer sites."
        )
    return matroid


@functools.lru_cache(64)
def _whole(candidates: Candidates, rules: Rules) -> Matroid:
    size = len(candidates)
    if rules.rank is not None and rules.rank > size:
        raise InputError(
            f"The number of sites to choose (rank) is {rules.rank:,}, but the region has only {size:,} "
            "candidate sites. Lower it, or add candidates."
        )
    if rules.assignment:
        operators = rules.assignment.operators
        able = [
            [o.name for o in operators if label in o.serves]
            for label in candidates.labels(rules.assignment.by)
        ]
        return TransversalMatroid(able, {o.name: o.capacity for o in operators}, rules.rank)
    if not rules.limits and rules.rank:
        return UniformMatroid(size, rules.rank)

    names, limits = ["the whole region"], [(list(range(size)), rules.rank or size)]
    for limit in rules.limits:
        members: dict[str, list[int]] = {}
        for position, label in enumerate(candidates.labels(limit.by)):
            members.setdefault(label, []).append(position)
        names += [f"{limit.by} {label}" for label in members]
        limits += [(positions, limit.of(label)) for label, positions in members.items()]
    try:
        return LaminarMatroid(size, limits)
    except CrossingLimitsError as error:
        culprits = [f"{candidates.names[u]} (site {candidates.numbers[u]})" for u in error.culprits]
        more = f" and {len(culprits) - _CULPRITS_NAMED} more" if len(culprits) > _CULPRITS_NAMED else ""
        raise InputError(
            f"The limits on {names[error.first]} and on {names[error.second]} cross at "
            f"{', '.join(culprits[:_CULPRITS_NAMED])}{more}: the two groups share sites, but neither holds "
            "the other, so the limits form no matroid. Take both groupings from the same file, or drop one."
        ) from None
