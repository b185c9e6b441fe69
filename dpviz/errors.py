"""The errors that a user can cause and fix. Each message names the cause and the fix."""

import math
import numbers
from collections.abc import Iterable, Sequence


class InputError(ValueError):
    """A bad argument, file or setting. The page and the command show its message alone."""


class LimitError(InputError):
    """The request is past one of the limits in `dpviz.limits`."""


class RegionError(InputError):
    """Another region would mend it, so a page offers the ways to choose one."""

    def __init__(self, cause: str, fix: str = "") -> None:
        super().__init__(f"{cause} {fix}".strip())
        self.cause = cause


class AmbiguityError(InputError):
    """A file can be read in more than one way, so the user must say which.

    The page asks `question`, offers `choices` and stores the answer in the reading option `option`.
    The command prints the message, which names the flag.
    """

    def __init__(self, question: str, option: str, choices: Sequence[str] = (), hint: str = "") -> None:
        super().__init__(f"{question} {hint or 'Say which with --' + option.replace('_', '-') + '.'}")
        self.question = question
        self.option = option
        self.choices = tuple(choices)
        self._hint = hint

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.question, self.option, self.choices, self._hint)


def require_number(
    name: str,
    value: object,
    *,
    above: float | None = None,
    at_least: float | None = None,
    below: float | None = None,
    at_most: float | None = None,
) -> float:
    """Return `value` as a finite float within the given bounds, or raise an error that names it."""
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        try:
            number = float(value)
        except OverflowError:
            number = math.inf
        if (
            math.isfinite(number)
            and (above is None or number > above)
            and (at_least is None or number >= at_least)
            and (below is None or number < below)
            and (at_most is None or number <= at_most)
        ):
            return number
    bounds = {"above": above, "at least": at_least, "below": below, "at most": at_most}
    wanted = " and ".join(f"{word} {bound:g}" for word, bound in bounds.items() if bound is not None)
    raise InputError(f"{name} must be a finite number{' ' + wanted if wanted else ''}, not {_shown(value)}.")


def require_whole(name: str, value: object, *, at_least: int = 0, at_most: int | None = None) -> int:
    """Return `value` as an int within the given bounds, or raise an error that names it."""
    if not isinstance(value, numbers.Integral) or isinstance(value, bool) or int(value) < at_least:
        raise InputError(f"{name} must be a whole number of at least {at_least}, not {_shown(value)}.")
    if at_most is not None and int(value) > at_most:
        raise LimitError(f"{name} can be at most {at_most:,}, not {int(value):,}. Choose a smaller number.")
    return int(value)


def require_choice(name: str, value: object, choices: Iterable[str]) -> str:
    """Return `value` if it is one of `choices`, or raise an error that lists them."""
    choices = list(choices)
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {_shown(value)}.")
    return value


def _shown(value: object) -> str:
    return str(value) if isinstance(value, numbers.Number) else repr(value)
