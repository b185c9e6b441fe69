"""The comparisons that the published figures make, each judged by what was measured."""

import statistics
from dataclasses import dataclass

from dpviz.paper.experiments import Experiment
from dpviz.paper.measure import Estimate, Measured
from dpviz.paper.published import PUBLISHED

MARGIN = 3  # standard errors that a lead must exceed, since several are looked at together
FEWEST_RUNS = 20  # for a standard error to be trusted

AHEAD, LEVEL, BEHIND = "ahead of", "within error of", "behind"
REPRODUCES, SMALLER, DIFFERS, UNDECIDED = "reproduces", "smaller here", "does not reproduce", "too few runs"


@dataclass(frozen=True)
class Claim:
    algorithm: str
    other: str
    first: int  # the range of x that it is about
    last: int
    published_as: str | None  # AHEAD or LEVEL; None for a comparison that the paper does not make


CLAIMS = {
    "cardinality": (
        Claim("pcg", "dpg", 13, 22, AHEAD),
        Claim("pcg", "random", 10, 22, AHEAD),
        Claim("subsampled-greedy", "pcg", 10, 25, None),
    ),
    "partition": (
        Claim("pcg", "dpg-decomposable", 6_000, 10_000, AHEAD),
        Claim("pcg", "greedy", 1_000, 10_000, AHEAD),
        Claim("pcg", "random", 1_000, 10_000, LEVEL),
    ),
}


@dataclass(frozen=True)
class Comparison:
    claim: Claim
    lead: Estimate
    standing: str | None  # AHEAD, LEVEL or BEHIND; None with too few runs
    published: float | None  # the same lead in the published figures
    verdict: str | None  # None unless these are the paper's own pickups and its own comparison


def comparisons(measured: Measured, *, april: bool) -> list[Comparison]:
    experiment, compared = measured.experiment, []
    for claim in CLAIMS[experiment.name]:
        xs = [x for x in experiment.xs if claim.first <= x <= claim.last]
        lead = measured.lead(claim.algorithm, claim.other, xs)
        standing = standing_of(lead) if measured.runs >= FEWEST_RUNS else None
        published = _published_lead(experiment, claim, xs) if claim.published_as else None
        verdict = _verdict(claim, lead, standing, published) if april and published is not None else None
        compared.append(Comparison(claim, lead, standing, published, verdict))
    return compared


def standing_of(lead: Estimate) -> str:
    return LEVEL if abs(lead.mean) <= MARGIN * lead.sem else AHEAD if lead.mean > 0 else BEHIND


def _verdict(claim: Claim, lead: Estimate, standing: str | None, published: float) -> str:
    """Finding no lead counts against a published one only if one of that size would have shown."""
    if standing is None:
        return UNDECIDED
    if claim.published_as == LEVEL:
        return REPRODUCES if standing == LEVEL else DIFFERS
    falls_short = published > lead.mean + MARGIN * lead.sem
    if standing == AHEAD:
        return SMALLER if falls_short and lead.mean < published / 2 else REPRODUCES
    return DIFFERS if falls_short else UNDECIDED


def _published_lead(experiment: Experiment, claim: Claim, xs: list[int]) -> float:
    lines = PUBLISHED[experiment.name]
    points = zip(experiment.xs, lines[claim.algorithm], lines[claim.other], strict=True)
    return statistics.fmean(ours - theirs for x, ours, theirs in points if x in xs)
