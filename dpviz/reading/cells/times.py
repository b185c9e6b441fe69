"""Cells as local times, in seconds since 1970. Each cell is read alone, and NaN stands for a bad one."""

import re
from datetime import tzinfo

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from dpviz.reading.cells.coordinates import read_numbers
from dpviz.reading.cells.text import as_text, is_number, mask, matches
from dpviz.reading.options import AS_WRITTEN

_DAY = 86_400
_FIRST, _LAST = -2_208_988_800, 7_258_118_400  # the years 1900 to 2199
_MONTHS = (
    *("jan|ene|gen|jän", "feb|fév|fev", "mar|mär|mrz|mrt", "apr|avr|abr", "may|mai|mag|mei", "jun|juin|giu"),
    *("jul|juil|lug", "aug|aoû|aou|ago", "sep|set", "oct|okt|ott|out", "nov", "dec|déc|dez|dic"),
)
_CLOCK = (
    r"(?:(?:t|,? +(?:at )?|[_:])(?P<hour>\d{1,2})[:.h](?P<minute>\d\d)(?:[:.](?P<second>\d\d)(?:[.,]\d+)?)?"
    r" ?(?P<half>[ap])?(?:\.?m\.?)?"
    r" ?(?P<utc>z|utc|gmt)? ?(?:(?P<sign>[-+])(?P<ahead>\d\d?):?(?P<and>\d\d)?)?(?: ?[a-z]{2,5}|\[.*\])?)?$"
)
_WEEKDAY = (
    r"^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]* )?(?:[\pL-]+[.,]* )??"  # in English, or in any language
)
_PART = r"(?P<{}>\d{{1,4}}|\pL{{3,}})(?:st|nd|rd|th)?[-/., 年月년월]+"
_WRITTEN = _WEEKDAY + _PART.format("a") + _PART.format("b") + r"(?P<c>\d{1,4})[.日일]?" + _CLOCK
_COMPACT = r"^((?:19|20)\d\d)([01]\d)([0-3]\d)"
_COMPACT_ENDINGS = {
    r"[t ]?(\d\d)(\d\d)(\d\d)(z?)$": r" \4:\5:\6\7",
    r"[t ]?(\d\d)(\d\d)$": r" \4:\5",
    r"($|[t ])": r"\4",
}
_RESPELLED = {
    r" ?[(（][^)）]*[)）]": " ",  # a weekday, or the name of a time zone
    r" del? ": " ",
    r"([ap])\. m\.?": r"\1m",
    r" ?(?:上午|午前|오전) ?([\d:]+)": r" \1 am",
    r" ?(?:下午|午後|오후) ?([\d:]+)": r" \1 pm",
    r"(\d) ?[時时시] ?(\d\d) ?[分분](?: ?\d+ ?[秒초])?": r"\1:\2",
    r"^(.*\pL+ \d\d?) (\d\d?:[\d:.]+(?: \S+){0,2}) (\d{4})$": r"\1 \3 \2",  # the year comes last
    r"日(\d)": r"日 \1",
    r" +": " ",
    r" $": "",
}
_USUAL = r"^\d{1,4}[-/.]\d\d?[-/.]\d{1,4}[ T]\d\d?:\d\d(:\d\d(\.\d+)?)?( [AP]M|Z)?$"
_USUAL_PARTS = ("a", "b", "c", "hour", "minute", "second")
_DIGITS = bytes(byte if byte in b"0123456789" else ord(" ") for byte in range(256))


class Times:
    """The parts of a column of times. `clock` is NaN until `order` has placed a date's numbers."""

    def __init__(self, cells: pa.Array, order: str | None) -> None:
        size = len(cells)
        self.clock = np.full(size, np.nan)  # as written, in seconds since 1970
        self.ahead = np.full(size, np.nan)  # seconds ahead of UTC, where the cell says
        self.date_only = np.zeros(size, bool)  # no time of day
        self.needs_order = np.zeros(size, bool)
        self._own_zone = _declared_zone(cells.type)  # such a column is stored in UTC, and written in this
        if pa.types.is_timestamp(cells.type):
            unit = {"s": 1, "ms": 10**3, "us": 10**6, "ns": 10**9}[cells.type.unit]
            ticks = cells.cast(pa.int64())
            self.clock = np.where(mask(ticks.is_valid()), ticks.fill_null(0).to_numpy() // unit, np.nan)
            self.ahead[:] = 0 if cells.type.tz else np.nan
        elif is_number(cells.type):
            numbers = read_numbers(cells)
            self._from_numbers(numbers)
            if (compact := np.isnan(self.clock) & (numbers > 1e7)).any():
                self._copy(Times(as_text(cells.filter(compact)), order), compact, slice(None))
        elif len(distinct := (coded := as_text(cells).dictionary_encode()).dictionary) < size:
            self._copy(Times(distinct, order), slice(None), coded.indices.to_numpy())
        elif size:
            self._from_text(distinct, order)
        self.clock[~((self.clock >= _FIRST) & (self.clock < _LAST))] = np.nan

    def _copy(self, other: "Times", to: np.ndarray | slice, rows: np.ndarray | slice) -> None:
        for part in ("clock", "ahead", "date_only", "needs_order"):
            getattr(self, part)[to] = getattr(other, part)[rows]

    def _from_numbers(self, numbers: np.ndarray) -> None:
        """Unix time, in the unit that puts it between 1973 and 2100, or a spreadsheet's count of days."""
        for unit in (1, 1e3, 1e6, 1e9):
            fits = (numbers >= 1e8 * unit) & (numbers < 4.1e9 * unit)
            fits &= ~((numbers >= 1.9e11) & (numbers < 2.1e11))  # 201404011230 is a date
            self.clock[fits], self.ahead[fits] = numbers[fits] // unit, 0
        days = (numbers >= 20_000) & (numbers < 80_000)
        self.clock[days] = np.round((numbers[days] - 25_569) * _DAY)

    def _from_text(self, text: pa.Array, order: str | None) -> None:
        usual = matches(text, _USUAL)
        if usual.any():
            self._from_parts(np.flatnonzero(usual), _usual_parts(text.filter(usual)), order)
        if not usual.all():
            self._from_numbers(read_numbers(pc.replace_substring(text, ",", ".")))
            text = pc.replace_substring_regex(pc.utf8_lower(text.filter(~usual)), r"[\s\pZ]+", " ")
            for written, spelled in _RESPELLED.items():
                text = pc.replace_substring_regex(text, written, spelled)
            for ending, spelled in _COMPACT_ENDINGS.items():
                text = pc.replace_substring_regex(text, _COMPACT + ending, r"\1-\2-\3" + spelled)
            found = pc.extract_regex(text, _WRITTEN)
            hit = mask(found.is_valid())
            parts = {part.name: found.field(part.name).filter(hit) for part in found.type}
            self._from_parts(np.flatnonzero(~usual)[hit], parts, order)

    def _from_parts(self, rows: np.ndarray, found: dict[str, pa.Array], order: str | None) -> None:
        def number(part: str) -> np.ndarray:
            return read_numbers(found[part])

        def says(part: str, word: str) -> np.ndarray:
            return mask(pc.equal(found[part], word))

        days, self.needs_order[rows] = _days(found, order)
        hour, minute, second = number("hour"), number("minute"), np.nan_to_num(number("second"))
        self.date_only[rows] = date_only = np.isnan(hour)
        valid = (hour < 24) | ((hour == 24) & (minute == 0))
        hour = np.where(says("half", ""), hour, hour % 12 + 12 * (says("half", "p") | (hour > 12)))
        clock = np.where(valid & (minute < 60) & (second < 61), hour * 3600 + minute * 60 + second, np.nan)
        self.clock[rows] = days * _DAY + np.where(date_only, 0, clock)
        ahead = (number("ahead") * 3600 + np.nan_to_num(number("and")) * 60) * (1 - 2 * says("sign", "-"))
        self.ahead[rows] = np.where(np.isnan(ahead) & ~says("utc", ""), 0, ahead)

    def local(self, zone: str | None, *, utc: bool) -> np.ndarray:
        """Times that say how far ahead of UTC they are move to `zone`. With `utc`, so do the others."""
        ahead = np.where(np.isnan(self.ahead) & ~self.date_only, 0, self.ahead) if utc else self.ahead
        moves = np.isfinite(ahead + self.clock)
        target = self._own_zone if zone in (None, AS_WRITTEN) else zone
        if target is None or not moves.any():
            return self.clock
        moments = pd.DatetimeIndex((self.clock - ahead)[moves].astype("datetime64[s]"), tz="UTC")
        seconds = self.clock.copy()
        seconds[moves] = moments.tz_convert(target).tz_localize(None).to_numpy().astype(np.int64)
        return seconds


def _declared_zone(kind: pa.DataType) -> tzinfo | None:
    """The zone or fixed offset of a column of timestamps, if it has one that is known."""
    name = re.sub(r"^([-+]\d\d)(\d\d)$", r"\1:\2", getattr(kind, "tz", None) or "")  # or pandas drops minutes
    try:
        return pd.Timestamp(0, tz=name or None).tzinfo
    except (KeyError, ValueError, OSError):
        return None


def _usual_parts(text: pa.Array) -> dict[str, pa.Array]:
    """The parts of the commonest kind of time, several times faster than a pattern could capture them."""
    padded = pc.binary_join_element_wise(text, "0", " ")  # stands in for missing seconds
    _, offsets, data = padded.buffers()
    digits = pa.StringArray.from_buffers(
        len(text), offsets, pa.py_buffer(data.to_pybytes().translate(_DIGITS))
    )
    numbers = pc.ascii_split_whitespace(digits)
    parts = {part: pc.list_element(numbers, at) for at, part in enumerate(_USUAL_PARTS)}
    half = pc.if_else(pc.ends_with(text, "PM"), "p", pc.if_else(pc.ends_with(text, "AM"), "a", ""))
    blank = dict.fromkeys(("sign", "ahead", "and"), pa.repeat("", len(text)))
    return parts | blank | {"half": half, "utc": pc.if_else(pc.ends_with(text, "Z"), "z", "")}


def _days(found: dict[str, pa.Array], order: str | None) -> tuple[np.ndarray, np.ndarray]:
    """Days since 1970, and which dates could not be read without `order`."""
    a, b, c = (read_numbers(found[part]).copy() for part in "abc")
    named_a, named_b = np.isnan(a), np.isnan(b)
    for values, part, named in ((a, "a", named_a), (b, "b", named_b)):
        for number, starts in enumerate(_MONTHS if named.any() else (), 1):
            values[mask(pc.match_substring_regex(found[part], f"^(?:{starts})"))] = number
    open_order = ~(named_a | named_b) & (a < 100)
    ymd = (a >= 100) | (open_order & (order == "ymd"))
    mdy = named_a | (open_order & (order == "mdy"))
    year = np.where(ymd, a, c)
    year = np.where(year < 100, year + np.where(year < 70, 2000, 1900), year)
    month, day = np.where(mdy, a, b), np.where(ymd, c, np.where(mdy, b, a))
    valid = (month >= 1) & (month <= 12) & (day >= 1) & ~(open_order & (order is None))
    months = np.where(valid, (year - 1970) * 12 + month - 1, 0).astype("datetime64[M]")
    first, following = (start.astype("datetime64[D]").astype(float) for start in (months, months + 1))
    return np.where(valid & (day <= following - first), first + day - 1, np.nan), open_order
