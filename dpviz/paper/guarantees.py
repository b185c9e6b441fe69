"""What the paper's Table 1 compares: the share of the optimum that each result keeps, less a cost of privacy.

Constants and ln(1/δ) are left out. r is the rank, n the number of sites and λ one person's largest effect.
"""

from dataclasses import dataclass

SUM = "Sum over people"
SENSITIVE = "λ-sensitive"
PUBLIC = "Not private"


@dataclass(frozen=True)
class Guarantee:
    function: str
    monotone: bool
    limit: str
    share: str
    cost: str
    source: str
    algorithm: str | None  # that runs it here


_SHARED, _STEPPED, _SPLIT = "rλ ln n / ε", "rλ ln n / ηε", "r√r λ ln n / ε"
_THIS, _MITROVIC = "This paper", "Mitrovic et al. 2017"

GUARANTEES = (
    Guarantee(SUM, True, "count", "1 − 1/e", _SHARED, "Gupta et al. 2010", "dpg-decomposable"),
    Guarantee(SUM, True, "matroid", "1/2", _SHARED, _MITROVIC, "dpg-decomposable"),
    Guarantee(SUM, True, "matroid", "1 − 1/e − η", _STEPPED, _THIS, "pcg"),
    Guarantee(SUM, False, "matroid", "1/e − η", _STEPPED, _THIS, "pmcg"),
    Guarantee(SENSITIVE, True, "count", "1 − 1/e", _SPLIT, _MITROVIC, "dpg"),
    Guarantee(SENSITIVE, True, "matroid", "1/2", _SPLIT, _MITROVIC, "dpg"),
    Guarantee(SENSITIVE, True, "matroid", "1 − 1/e", "nr⁷λ ln n / ε³", "Rafiey, Yoshida 2020", None),
    Guarantee(SENSITIVE, False, "count", "(1 − 1/e)/e", _SPLIT, _MITROVIC, "dpg-nonmonotone"),
    Guarantee(PUBLIC, True, "count", "1 − 1/e", "none", "Nemhauser et al. 1978", "greedy"),
    Guarantee(PUBLIC, True, "matroid", "1 − 1/e", "none", "Calinescu et al. 2011", "continuous-greedy"),
    Guarantee(PUBLIC, False, "matroid", "0.385", "none", "Buchbinder, Feldman 2019", None),
)
