from functools import partial

import pytest

from dpviz.reading import ReadOptions, TimeFilter, Upload
from dpviz.reading.guessing import open_pickups
from dpviz.reading.stated import open_stated


def _points(pickups):
    return [
        (round(lat, 6), round(lon, 6))
        for batch in pickups.batches()
        for lat, lon in zip(batch.lat.tolist(), batch.lon.tolist(), strict=True)
    ]


def _open(reader, content, name="pickups.csv", *, zones=None, when=None, **options):
    if isinstance(content, str | bytes):
        content = Upload(name, content.encode() if isinstance(content, str) else content)
    return reader(content, ReadOptions(**options), zones=zones, when=when or TimeFilter())


@pytest.fixture(scope="session")
def points():
    """The (lat, lon) of every pickup, to six decimals."""
    return _points


@pytest.fixture(scope="session")
def opened():
    """Open text, bytes or any other source, with the options as keywords."""
    return partial(_open, open_pickups)


@pytest.fixture(scope="session")
def stated():
    """The same, as a release opens it."""
    return partial(_open, open_stated)


@pytest.fixture(scope="session")
def read():
    """The points found by exploring, after checking that a release finds the same under those options."""

    def read(content, name="pickups.csv", *, zones=None, when=None, **options):
        explored = _open(open_pickups, content, name, zones=zones, when=when, **options)
        released = _open(open_stated, content, name, zones=zones, when=when, **vars(explored.options))
        assert _points(released) == _points(explored)
        return _points(explored)

    return read
