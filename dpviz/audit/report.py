"""The whole audit: every private row of the table must hold, and every broken variant must be caught."""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from dpviz.audit.broken import variants
from dpviz.audit.cases import Subject, cliff, zigzag
from dpviz.audit.climbs import audit_climb
from dpviz.audit.loss import Loss
from dpviz.audit.releases import audit_release
from dpviz.optimize.algorithms.greedy import Climb
from dpviz.optimize.algorithms.table import ALGORITHMS
from dpviz.optimize.method import ACCOUNTINGS, Method
from dpviz.releases.plan import MAP

# ε lies on both sides of 1. At the larger δ, even a few picks are priced by concentration.
BUDGETS = ((0.5, 1e-6), (3.0, 0.01))
# The two largest cases run on this alone, whose β leaves the least to spare.
_SHARPEST = Method("subsampled-greedy", 1.0)


@dataclass(frozen=True)
class Report:
    shipped: list[Loss]
    broken: list[tuple[str, Loss]]  # each fault, with its worst loss

    @property
    def failures(self) -> list[Loss]:
        return [loss for loss in self.shipped if not loss.holds]

    @property
    def missed(self) -> list[str]:
        return [f"{loss.method.algorithm} with {fault}" for fault, loss in self.broken if loss.holds]

    @property
    def passed(self) -> bool:
        return not self.failures and not self.missed


def methods() -> list[Method]:
    """Every private algorithm, at each budget and under each accounting that affects it."""
    names = [name for name, algorithm in ALGORITHMS.items() if algorithm.private]
    settings = itertools.product(names, ACCOUNTINGS, BUDGETS)
    return list(
        dict.fromkeys(Method(name, *budget, accounting=a).essentials() for name, a, budget in settings)
    )


def audit_method(method: Method) -> Iterator[Loss]:
    """Through a release. A climb also takes bare objectives, on which it can be pressed harder."""
    bare = audit_climb(Subject.of(method)) if isinstance(method.spec, Climb) else ()
    return itertools.chain(bare, audit_release(method))


def shipped() -> list[Iterator[Loss]]:
    bought_map = audit_release(Method("noisy-map", BUDGETS[0][0]), kind=MAP)
    return [*map(audit_method, methods()), audit_climb(Subject.of(_SHARPEST), [cliff, zigzag]), bought_map]


def audit(progress: Callable[[float], None] = lambda share: None) -> Report:
    checks, faults, report = shipped(), variants(), Report([], [])
    for done, check in enumerate(checks):
        progress(done / (len(checks) + len(faults)))
        report.shipped.extend(check)
    for done, variant in enumerate(faults, len(checks)):
        progress(done / (len(checks) + len(faults)))
        report.broken.append((variant.fault, worst(variant.audit())))
    return report


def worst(losses: Iterable[Loss]) -> Loss:
    return max(losses, key=lambda loss: (not loss.holds, loss.share))


def record(loss: Loss) -> dict[str, Any]:
    """A loss for JSON, where a loss without bound is null."""
    method = loss.method
    assert method.spend is not None
    return {
        "algorithm": method.algorithm,
        "accounting": method.accounting if "accounting" in method.spec.uses else None,
        "case": loss.case,
        "gains": loss.gains,
        "neighbours": loss.neighbours,
        "epsilon": method.spend[0],
        "delta": method.spend[1],
        "realised_epsilon": loss.epsilon if math.isfinite(loss.epsilon) else None,
        "realised_delta": loss.delta,
        "holds": loss.holds,
    }
