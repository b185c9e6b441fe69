"""What the paper's Table 1 compares: the share of the optimum that each result keeps, less a cost of privacy.

Constants and ln(1/δ) are left out. r is the rank, n the number of sites and λ one person's largest effect.
"""

import math
from dataclasses import dataclass

SUM = "Sum over people"
SENSITIVE = "λ-sensitive"
PUBLIC = "Not private"
THIS_PAPER = "This paper"

_SHARES = {
    "1 − 1/e": lambda eta: 1 - 1 / math.e,
    "1 − 1/e − η": lambda eta: 1 - 1 / math.e - eta,
    "1/2": lambda eta: 1 / 2,
    "1/e − η": lambda eta: 1 / math.e - eta,
    "(1 − 1/e)/e": lambda eta: (1 - 1 / math.e) / math.e,
    "0.385": lambda eta: 0.385,
}


@dataclass(frozen=True)
class Guarantee:
    function: str
    monotone: bool
    limit: str
    share: str
    cost: str
    source: str
    algorithm: str  # that runs it here
    restated: bool = False  # from a description, so the proof is the source's and not this code's

    @property
    def credit(self) -> str:
        return f"After {self.source}" if self.restated else self.source

    def share_at(self, eta: float) -> float:
        return _SHARES[self.share](eta)


_SHARED, _STEPPED, _SPLIT = "rλ ln n / ε", "rλ ln n / ηε", "r√r λ ln n / ε"
_COVERED = "nr⁷λ ln n / ε³"
_MITROVIC, _RAFIEY, _BUCHBINDER = "Mitrovic et al. 2017", "Rafiey, Yoshida 2020", "Buchbinder, Feldman 2019"

GUARANTEES = (
    Guarantee(SUM, True, "count", "1 − 1/e", _SHARED, "Gupta et al. 2010", "dpg-decomposable"),
    Guarantee(SUM, True, "matroid", "1/2", _SHARED, _MITROVIC, "dpg-decomposable"),
    Guarantee(SUM, True, "matroid", "1 − 1/e − η", _STEPPED, THIS_PAPER, "pcg"),
    Guarantee(SUM, False, "matroid", "1/e − η", _STEPPED, THIS_PAPER, "pmcg"),
    Guarantee(SENSITIVE, True, "count", "1 − 1/e", _SPLIT, _MITROVIC, "dpg"),
    Guarantee(SENSITIVE, True, "matroid", "1/2", _SPLIT, _MITROVIC, "dpg"),
    Guarantee(SENSITIVE, True, "matroid", "1 − 1/e", _COVERED, _RAFIEY, "basis-pcg", restated=True),
    Guarantee(SENSITIVE, False, "count", "(1 − 1/e)/e", _SPLIT, _MITROVIC, "dpg-nonmonotone", restated=True),
    Guarantee(PUBLIC, True, "count", "1 − 1/e", "none", "Nemhauser et al. 1978", "greedy"),
    Guarantee(PUBLIC, True, "matroid", "1 − 1/e", "none", "Calinescu et al. 2011", "continuous-greedy"),
    Guarantee(PUBLIC, False, "matroid", "0.385", "none", _BUCHBINDER, "guided-greedy", restated=True),
)
