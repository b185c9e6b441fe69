"""dpviz as an engineer gets it: installed outside the checkout, and run from another folder."""

import json
import os
import shutil
import site
import subprocess
import sys
import sysconfig
import tomllib
import venv
from collections import Counter
from pathlib import Path

import pytest

from tests.browser import driver

PAGES = ["Data", "Sites and rules", "Trade-offs", "Learn", "Paper", "Release"]


def run(*command, cwd=None, status=0):
    done = subprocess.run(
        [*map(str, command)], cwd=cwd, capture_output=True, text=True, stdin=subprocess.DEVNULL
    )
    assert done.returncode == status, done.stderr
    return done


def install(source, folder):
    """A new environment with dpviz built from `source`. It borrows only the dependencies from this one."""
    run(
        sys.executable,
        "-m",
        "pip",
        "wheel",
        "--no-deps",
        "--no-build-isolation",
        "--no-index",
        "-w",
        folder,
        source,
    )
    venv.create(folder / "env", symlinks=os.name == "posix")
    paths = sysconfig.get_paths("venv", vars={"base": folder / "env", "platbase": folder / "env"})
    python = Path(paths["scripts"], "python")
    run(
        sys.executable,
        "-m",
        "pip",
        "--python",
        python,
        "install",
        "--no-deps",
        "--no-index",
        *folder.glob("*.whl"),
    )
    Path(paths["purelib"], "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    home = Path(run(python, "-c", "from dpviz.home import HOME; print(HOME)", cwd=folder).stdout.strip())
    assert home.is_relative_to(folder.resolve())
    return Path(paths["scripts"], "dpviz")


def lend_kernels(folder):
    """Those that the checkout has compiled. Numba takes them if each source file has its original's time."""
    (installed,) = {path.parent.resolve() for path in folder.glob("env/**/dpviz/_dashboard")}
    for source in (driver.ROOT / "dpviz").rglob("*.py"):
        copy = installed / source.relative_to(driver.ROOT / "dpviz")
        shutil.copystat(source, copy)
        for kernel in source.parent.glob(f"__pycache__/{source.stem}.*.nb[ic]"):
            (copy.parent / "__pycache__").mkdir(exist_ok=True)
            shutil.copy(kernel, copy.parent / "__pycache__")


@pytest.mark.skipif(not (driver.ROOT / ".git").exists(), reason="This is not a git checkout.")
def test_installed_from_a_git_url_it_has_its_pages_and_solves_the_example(tmp_path):
    dpviz = install(f"git+{driver.ROOT.as_uri()}", tmp_path)
    (home,) = {path.resolve() for path in tmp_path.glob("env/**/dpviz/_dashboard")}
    assert len([*(home / "pages").glob("*.py")]) == len(PAGES) and (home / ".streamlit").is_dir()
    solved = run(dpviz, "solve", home / "data" / "simulated_manhattan.csv.gz", "--json", cwd=tmp_path)
    assert len(json.loads(solved.stdout)["sites"]) == 10


def test_the_engineers_walk_from_the_wheel(new_tab, real_data, tmp_path):
    april, dpviz = real_data / "uber-raw-data-apr14.csv.gz", install(driver.ROOT, tmp_path)
    lend_kernels(tmp_path)
    with driver.serving(command=[dpviz]) as url:
        tab = new_tab(url, size=driver.LAPTOP).open("data").upload("Files of pickups", april)

        # The usual mistakes: a wrong file, a region in another city, and a scenario from a newer version.
        tab.upload("Files of pickups", ("slides.pdf", b"%PDF-1.7\n" + bytes(range(256)) * 9)).sees(
            "slides.pdf is"
        )
        assert "564,516" in tab.headline
        tab.upload("Files of pickups", ("fares.csv", b"cab,fare\nyellow,9.50\n")).sees(
            "Which column of fares.csv"
        )
        assert "564,516" in tab.click("Back to uber-raw-data").headline
        tab.press("Region").upload("File of the region", real_data / "chicago_community_areas.geojson")
        tab.sees("of the pickups lie in the region. Check")
        tab.upload("File of the region", real_data / "nyc_community_districts.geojson")
        tab.upload("Open a scenario", ("next.toml", b'format = "dpviz-scenario"\nversion = 99')).sees(
            "Upgrade dpviz"
        )

        tab.go("Sites and rules").press("Candidates and districts")
        tab.upload("File of sites", real_data / "nyc_subway_stations.csv").press("Rules")
        tab.choose("Limit per", "BoroCD").choose("Limit per", "borough").sees("cross at Marble Hill-225 St")
        tab.unchoose("Limit per").choose("Limit per", "districts.borough").type(
            "At most, per districts.borough", 4
        )
        rules = tab.headline
        tab.page.reload()
        assert "1 per BoroCD and 4 per districts.borough" in tab.settle().headline == rules

        tab.go("Trade-offs").press("Tuner").choose("Algorithms", "Subsampled greedy").click(
            "Find the settings"
        ).sees("fresh runs")
        tab.click("Use these settings").sees("Applied")
        tab.go("Explore").page.go_back()
        tab.settle().page.go_forward()
        tab.sees("sites keep").settle().press("Download")
        (tmp_path / "city.toml").write_bytes(tab.download("Scenario"))
        on_the_page = [
            feature["properties"] for feature in json.loads(tab.download("Sites as GeoJSON"))["features"]
        ]

    again = json.loads(run(dpviz, "solve", april, "--scenario", "city.toml", "--json", cwd=tmp_path).stdout)
    assert [site["index"] for site in again["sites"]] == [site["index"] for site in on_the_page]
    assert len(again["sites"]) == 10
    assert max(Counter(site["districts.borough"] for site in again["sites"]).values()) == 4

    epsilon = tomllib.loads((tmp_path / "city.toml").read_text("utf-8"))["method"]["epsilon"]
    run(dpviz, "ledger", "init", "city.db", "--epsilon", 1.5 * epsilon, "--delta", 1e-5, cwd=tmp_path)
    release = dpviz, "release", april, "--scenario", "city.toml", "--ledger", "city.db", "--json"
    record = json.loads(run(*release, cwd=tmp_path).stdout)
    assert (record["epsilon"], record["tuned_on"]) == (epsilon, "private")
    assert len({site["BoroCD"] for site in record["sites"]}) == 10
    assert "overdraw" in run(*release, cwd=tmp_path, status=2).stderr
