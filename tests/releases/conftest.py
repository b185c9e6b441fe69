import pytest

from dpviz.api.releases import create_ledger
from dpviz.reading import Upload


@pytest.fixture
def budget(tmp_path):
    create_ledger(path := tmp_path / "budget.ledger", epsilon=1000, delta=0.5)
    return path


@pytest.fixture
def town():
    """Settings with four candidates, about a kilometre apart from south to north."""
    sites = "name,lat,lon\nA,40.71,-74\nB,40.72,-74\nC,40.73,-74\nD,40.74,-74\n"
    return {
        "box": (40.7, -74.01, 40.75, -73.99),
        "sites": Upload("stops.csv", sites.encode()),
        "rank": 2,
        "reach": 1500,
    }


@pytest.fixture
def trips():
    """Makes a file of pickups from its lines."""
    return lambda *lines, name="trips.csv": Upload(name, "\n".join(["lat,lon,rider", *lines, ""]).encode())
