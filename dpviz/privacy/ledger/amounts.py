"""Exact arithmetic on budgets. A number stands for the decimal that it prints as, so ten of 0.1 make 1."""

import math
from dataclasses import dataclass
from decimal import Context
from fractions import Fraction


@dataclass(frozen=True)
class Amount:
    epsilon: Fraction = Fraction(0)
    delta: Fraction = Fraction(0)

    @classmethod
    def of(cls, epsilon: float, delta: float) -> "Amount":
        return cls(_decimal(epsilon), _decimal(delta))

    def __add__(self, other: "Amount") -> "Amount":
        return Amount(self.epsilon + other.epsilon, self.delta + other.delta)

    def __sub__(self, other: "Amount") -> "Amount":
        return Amount(self.epsilon - other.epsilon, self.delta - other.delta)

    def __str__(self) -> str:
        return "ε = {} and δ = {}".format(*map(written, self.numbers))

    @property
    def numbers(self) -> tuple[float, float]:
        """To show. Rounded down where need be, so that what is shown as left can be spent."""
        return _printable(self.epsilon), _printable(self.delta)

    @property
    def usable(self) -> tuple[float, float]:
        """To calibrate with. The float 0.1 exceeds a tenth, so a run at it would be undercharged."""
        shown = Amount.of(*self.numbers)
        return _below(shown.epsilon), _below(shown.delta)

    @property
    def texts(self) -> tuple[str, str]:
        """To store. What is left of a budget can have more digits than a float."""
        return _in_full(self.epsilon), _in_full(self.delta)

    def trimmed_to(self, left: "Amount", budget: "Amount") -> "Amount":
        """This amount, or exactly what is `left` where it exceeds that by no more than rounding."""

        def trimmed(asked: Fraction, left: Fraction, budget: Fraction) -> Fraction:
            return left if 0 < asked - left <= min(budget / 10**13, asked / 10**6) else asked

        return Amount(
            trimmed(self.epsilon, left.epsilon, budget.epsilon), trimmed(self.delta, left.delta, budget.delta)
        )


def written(number: float) -> str:
    """In full, since a rounded ε could promise too much."""
    return repr(number).removesuffix(".0").replace("e-0", "e-")


def _decimal(number: float) -> Fraction:
    return Fraction(repr(float(number)))


def _in_full(exact: Fraction) -> str:
    if _decimal(float(exact)) == exact:
        return written(float(exact))
    return str(Context(prec=1_000).divide(exact.numerator, exact.denominator))


def _printable(exact: Fraction) -> float:
    number = float(exact)
    return math.nextafter(number, -math.inf) if _decimal(number) > exact else number


def _below(exact: Fraction) -> float:
    number = float(exact)
    return math.nextafter(number, -math.inf) if Fraction(number) > exact else number
