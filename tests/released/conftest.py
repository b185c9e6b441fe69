import pytest

pytest.register_assert_rewrite("tests.released.uses")

from tests.released import uses  # noqa: E402


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("DPVIZ_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("DPVIZ_LEDGER", str(tmp_path / "default.ledger"))
    for name in ("DPVIZ_DATA", "DPVIZ_TILES", "DPVIZ_SERVER_FILES"):
        monkeypatch.delenv(name, raising=False)
    uses.lay_out()
    return tmp_path
