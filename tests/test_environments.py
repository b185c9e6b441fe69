"""Locked-down containers, Windows and hostile hosts."""

import sqlite3
from pathlib import PurePosixPath, PureWindowsPath

import click
import numba
import pytest

from dpviz.cli import dashboard, main
from dpviz.compiled import kernel
from dpviz.privacy.ledger.database import address_of


def test_a_kernel_compiles_in_memory_where_it_cannot_be_cached():
    space = {}
    exec("def double(x):\n    return 2 * x", space)  # it has no file, so Numba finds no place for a cache
    with pytest.raises(RuntimeError, match="cannot cache"):
        numba.njit(cache=True)(space["double"])
    assert kernel()(space["double"])(21) == 42


def test_only_the_pickups_wildcards_are_expanded(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name in ("a.csv", "b.csv"):
        (tmp_path / name).write_text("lat,lon\n1.5,2.5\n")
    assert main(["inspect", "*.csv", "--json"]) == 0 and '"valid": 2' in capsys.readouterr().out
    monkeypatch.setattr(
        click.Group, "main", lambda *_, windows_expand_args=True, **__: int(windows_expand_args)
    )
    assert main([]) == 0


@pytest.mark.parametrize(
    ("path", "address"),
    [
        (PureWindowsPath(r"\\server\share\a b.ledger"), "file:////server/share/a%20b.ledger"),
        (PureWindowsPath(r"C:\a#.ledger"), "file:///C:/a%23.ledger"),
        (PurePosixPath("/a?.ledger"), "file:///a%3F.ledger"),
    ],
)
def test_a_ledgers_address_has_no_authority(path, address):
    assert address_of(path) == f"{address}?mode=rw"
    with pytest.raises(sqlite3.OperationalError, match="unable to open"):  # and not "invalid uri authority"
        sqlite3.connect(address_of(path), uri=True)


@pytest.mark.parametrize(("host", "guarded"), [("127.0.0.1", True), ("0.0.0.0", False)])
def test_on_loopback_only_its_own_names_may_connect(host, guarded, monkeypatch):
    def started(program, command):
        raise SystemExit(command)

    monkeypatch.setattr(dashboard, "_require_free", lambda host, port: None)
    monkeypatch.setattr("os.execv", started)
    with pytest.raises(SystemExit) as raised:
        dashboard.serve(host, None, browser=False, server_files=False, tiles=True)
    assert ("--server.allowedHosts=localhost" in raised.value.code) == guarded
