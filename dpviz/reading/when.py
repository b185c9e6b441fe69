"""Which days and hours count."""

import calendar
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, time

import numpy as np

from dpviz.errors import InputError, require_whole

_EPOCH = date(1970, 1, 1)


@dataclass(frozen=True)
class TimeFilter:
    """Days, weekdays (Monday is 0) and hours in local time. Whatever is left empty passes everything.

    A day runs from the hour `day_starts` to that hour on the next date. So Friday nights are
    `weekdays=(4,), hours=(22, 23, 0, 1), day_starts=4`, and take in the first hours of Saturday.
    """

    first_day: date | None = None
    last_day: date | None = None
    weekdays: tuple[int, ...] = ()
    hours: tuple[int, ...] = ()
    day_starts: int = 0

    def __post_init__(self) -> None:
        for name in ("first_day", "last_day"):
            object.__setattr__(self, name, _day(name, getattr(self, name)))
        if self.first_day and self.last_day and self.first_day > self.last_day:
            raise InputError(f"first_day ({self.first_day}) is after last_day ({self.last_day}). Swap them.")
        for name, last in (("weekdays", 6), ("hours", 23)):
            given = getattr(self, name)
            if not isinstance(given, tuple | list | set | range):
                raise InputError(f"{name} must be a list of numbers from 0 to {last}, not {given!r}.")
            values = {require_whole(name, value, at_most=last) for value in given}
            object.__setattr__(self, name, tuple(sorted(values)))
        require_whole("day_starts", self.day_starts, at_most=23)

    @property
    def active(self) -> bool:
        return bool(self.first_day or self.last_day or self.weekdays or self.hours)

    def __str__(self) -> str:
        parts = [
            self.first_day and f"from {self.first_day}",
            self.last_day and f"to {self.last_day}",
            self.weekdays and "on " + " ".join(calendar.day_abbr[day] for day in self.weekdays),
            self.hours and "in the hours " + " ".join(map(str, self.hours)),
            self.day_starts and f"with days that start at {self.day_starts}:00",
        ]
        return ", ".join(part for part in parts if part) if self.active else "at any time"

    def passes(self, seconds: np.ndarray) -> np.ndarray:
        """Which of these local times, in seconds since 1970, pass. NaN never does."""
        keep = np.isfinite(seconds)
        hour = np.where(keep, seconds, 0).astype(np.int64) // 3600
        day = (hour - self.day_starts) // 24
        if self.first_day:
            keep &= day >= (self.first_day - _EPOCH).days
        if self.last_day:
            keep &= day <= (self.last_day - _EPOCH).days
        if self.weekdays:
            keep &= np.isin((day + _EPOCH.weekday()) % 7, self.weekdays)
        if self.hours:
            keep &= np.isin(hour % 24, self.hours)
        return keep


def _day(name: str, given: object) -> date | None:
    """From a date, ISO text or a Timestamp. A time of day would be ignored, so it is refused."""
    if given is None or (isinstance(given, date) and not isinstance(given, datetime)):
        return given
    with suppress(ValueError):
        if (moment := datetime.fromisoformat(str(given).strip())).time() == time.min:
            return moment.date()
    raise InputError(f"{name} must be a date with no time of day, as YYYY-MM-DD, not {given!r}.")


ALWAYS = TimeFilter()
