"""What one pass over the rows adds up to."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from dpviz.jobs.job import Progress
from dpviz.reading.stated import StatedPickups
from dpviz.reading.stated.rows import FILTERED, NO_COUNT, NOBODY, SHIFTED, UNKNOWN_ZONE, Rows

SAMPLE_POINTS = 50_000
_LETTERS = np.random.default_rng(0).integers(2**63, size=256, dtype=np.uint64)

_FIXES = {
    NO_COUNT: "Check the count column.",
    NOBODY: "Check the count column.",
    FILTERED: "Widen the time filter.",
    SHIFTED: "Put quotes round cells that hold the delimiter, such as numbers with a decimal comma.",
    UNKNOWN_ZONE: "Check the zones file and the column of its IDs.",
}


@dataclass(frozen=True, eq=False)
class Summary:
    """Exact facts about the rows, which are not private. `rows` is `valid` plus all that were dropped."""

    rows: int
    valid: int
    pickups: int  # that the valid rows stand for
    mean_lat: float | None
    mean_lon: float | None
    dropped: dict[str, int]
    sample_lat: np.ndarray
    sample_lon: np.ndarray
    checksum: int  # of the valid points and their persons and counts, in any order


class Tally:
    def __init__(self) -> None:
        self.rows = self.valid = self._pickups = self._checksum = 0
        self._dropped: Counter[str] = Counter()
        self._lat = 0.0
        self._west = np.zeros(2)  # how many longitudes are negative, and their sum
        self._lon = 0.0
        self._step = 1  # every step-th pickup is in the sample
        self._sample = np.empty((2, 0))

    def add(self, rows: Rows) -> None:
        """A row with a count adds what its pickups would, written out."""
        count = np.ones(len(rows.lat), np.int64) if rows.count is None else rows.count
        before, self._pickups = self._pickups, self._pickups + int(count.sum())
        while self._pickups > self._step * SAMPLE_POINTS:
            self._sample, self._step = self._sample[:, ::2], self._step * 2
        taken = np.arange(-before % self._step, self._pickups - before, self._step)
        taken = taken if rows.count is None else np.searchsorted(count.cumsum(), taken, side="right")
        self._sample = np.concatenate([self._sample, [rows.lat[taken], rows.lon[taken]]], axis=1)
        self.rows += len(rows.kept)
        self.valid += len(rows.lat)
        self._dropped += rows.dropped
        self._checksum = (self._checksum + _checksum(rows)) % 2**64
        self._lat += float((rows.lat * count).sum())
        self._lon += float((rows.lon * count).sum())
        self._west += count[rows.lon < 0].sum(), (np.minimum(rows.lon, 0) * count).sum()

    def summary(self) -> Summary:
        mean_lat, mean_lon = (self._lat / self._pickups, self._mean_lon()) if self.valid else (None, None)
        lat, lon = np.ascontiguousarray(self._sample)
        lat.flags.writeable = lon.flags.writeable = False
        dropped = dict(self._dropped.most_common())
        return Summary(
            self.rows, self.valid, self._pickups, mean_lat, mean_lon, dropped, lat, lon, self._checksum
        )

    def _mean_lon(self) -> float:
        """Cut the circle at 180° or at 0°, whichever leaves the points closer together."""
        (count, total), everyone = map(float, self._west), self._pickups
        if 0 < count < everyone and (self._lon - total) / (everyone - count) - total / count > 180:
            return ((self._lon + 360 * count) / everyone + 180) % 360 - 180
        return self._lon / everyone


def summary_of(pickups: StatedPickups, progress: Progress | None = None) -> Summary:
    """What a release would read. The release itself counts nothing."""
    tally = Tally()
    for chunk, rows in pickups.chunks():
        tally.add(rows)
        if progress:
            progress(chunk.done)
    return tally.summary()


def _checksum(rows: Rows) -> int:
    mixed = _mixed(_mixed(rows.lat.view(np.uint64)) + rows.lon.view(np.uint64))
    if rows.person is not None and len(rows.person):
        _, offsets, letters = rows.person.buffers()
        ends = np.frombuffer(offsets, np.int32)[rows.person.offset :][: len(mixed) + 1]
        sums = np.append(np.uint64(0), _LETTERS[np.frombuffer(letters, np.uint8)].cumsum())
        mixed = _mixed(mixed + np.diff(sums[ends]))
    return int((mixed if rows.count is None else mixed * rows.count.view(np.uint64)).sum())


def _mixed(bits: np.ndarray) -> np.ndarray:
    """Spread every bit over the others, so that two changes of sign cannot cancel in a sum."""
    bits = (bits ^ bits >> np.uint64(32)) * np.uint64(0x9E3779B97F4A7C15)
    return bits ^ bits >> np.uint64(29)


def nothing_valid(name: str, what: str, dropped: dict[str, int]) -> str:
    if not dropped:
        return f"{name} is empty: it has no rows. It needs at least one {what}."
    counts = ", ".join(f"{reason}: {count:,}" for reason, count in dropped.items())
    fixes = [fix for reason, fix in _FIXES.items() if reason in dropped]
    fix = fixes[0] if fixes else "Check the columns (--lat, --lon) and the coordinate system (--crs)."
    return f"{name} has no valid {what}. Every row was dropped ({counts}). {fix}"
