import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# So that a test that forgets its stand-in reaches no outside service.
os.environ |= dict.fromkeys(("DPVIZ_NOMINATIM_URL", "DPVIZ_OVERPASS_URL"), "off")

ROOT = Path(__file__).parents[1]


@pytest.fixture(autouse=True)
def patient_pages(monkeypatch):
    """Without a browser, nothing runs a page again once its slow work is done."""
    monkeypatch.setattr("dpviz.ui.shell.waiting.PATIENCE_SECONDS", 600)


@pytest.fixture(scope="session")
def real_data():
    """The folder of real pickups, regions and sites, which is not part of the project."""
    folder = Path(os.environ.get("DPVIZ_DATA") or ROOT.parent / "shared" / "data")
    if not (folder / "manhattan.geojson").is_file():
        reason = "The real data is absent. Set DPVIZ_DATA to its folder."
        if os.environ.get("CI"):
            pytest.fail(reason)
        pytest.skip(reason)
    return folder
