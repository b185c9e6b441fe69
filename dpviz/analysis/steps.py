"""Utility over ε and η together, and which η is best at each ε."""

import math
from dataclasses import dataclass, replace
from typing import Any

from dpviz.analysis.runs import GREEDY, Runs, Trial, margin_of
from dpviz.analysis.sweep import Sweep
from dpviz.analysis.trials import Trials
from dpviz.optimize.method import Method

ETAS = (1.0, 1 / 2, 1 / 3, 1 / 5, 1 / 10)


@dataclass(frozen=True)
class StepSweep:
    base: Method
    epsilons: tuple[float, ...]
    etas: tuple[float, ...] = ETAS

    def sweep(self, eta: float) -> Sweep:
        return Sweep(replace(self.base, eta=eta), "epsilon", self.epsilons, (self.base.algorithm,))

    @property
    def trials(self) -> list[Trial]:
        return [GREEDY, *(trial for eta in self.etas for trial in self.sweep(eta).trials)]

    def column(self, job: Trials, epsilon: float) -> dict[float, Runs]:
        """The runs so far at each η."""
        cells = {eta: job.runs(Trial(replace(self.base, epsilon=epsilon, eta=eta))) for eta in self.etas}
        return {eta: runs for eta, runs in cells.items() if runs}

    def rows(self, job: Trials) -> list[dict[str, Any]]:
        return [{**row, "eta": eta} for eta in self.etas for row in self.sweep(eta).rows(job)]


def best_etas(column: dict[float, Runs]) -> list[float]:
    """The η with the highest mean, followed by every other that these runs cannot tell from it.

    Run i has the same seed at every η, so the runs are compared in pairs. The best was picked after
    seeing them, so the 5% chance of a false difference is shared between all pairs of η.
    """
    ranked = sorted(column, key=lambda eta: -column[eta].mean)
    doubt = 0.05 / max(1, math.comb(len(ranked), 2))
    leads = {eta: column[ranked[0]].utility - column[eta].utility for eta in ranked}
    return [eta for eta, lead in leads.items() if len(lead) < 2 or lead.mean() <= margin_of(lead, doubt)]
