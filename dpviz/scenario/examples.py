"""The two built-in data sets: a simulated Manhattan, and the paper's April 2014 file."""

import functools
import gzip
import hashlib
import http.client
import os
import tempfile
import urllib.request
import zlib
from dataclasses import replace
from pathlib import Path

import platformdirs

from dpviz.errors import InputError
from dpviz.home import HOME
from dpviz.jobs.job import Progress
from dpviz.scenario import scenario_file
from dpviz.scenario.record import Scenario

SIMULATED = HOME / "data" / "simulated_manhattan.csv.gz"
PRESET = HOME / "data" / "simulated_manhattan.toml"

STREETS, STREETS_NAME = HOME / "data" / "simulated_streets.csv.gz", "a simulated street grid"
APRIL_NAME = "uber-raw-data-apr14.csv"
APRIL_URL = f"https://raw.githubusercontent.com/fivethirtyeight/uber-tlc-foil-response/master/uber-trip-data/{APRIL_NAME}"
APRIL_BYTES = 26_110_064
APRIL_SHA256 = "4c92b95b9918e73ae84bade0bffef6e758e792c247469523130d3c1ad7b646e0"


@functools.cache
def preset() -> Scenario:
    """A rough outline of Manhattan with made-up districts, for both data sets."""
    return scenario_file.load(PRESET)


@functools.cache
def april_preset() -> Scenario:
    """With an ε and a δ that suit its 450,000 pickups."""
    return replace(preset(), method=replace(preset().method, epsilon=0.01, delta=1e-7))


def cache_folder() -> Path:
    return Path(os.environ.get("DPVIZ_CACHE") or platformdirs.user_cache_dir("dpviz"))


def find_april() -> Path | None:
    """A verified copy of the April file, plain or gzipped, in the DPVIZ_DATA folder or the cache."""
    folders = [*([Path(named)] if (named := os.environ.get("DPVIZ_DATA")) else []), cache_folder()]
    for path in (folder / name for folder in folders for name in (APRIL_NAME, f"{APRIL_NAME}.gz")):
        if path.is_file() and is_april(path, path.stat().st_mtime_ns, path.stat().st_size):
            return path
    return None


def download_april(progress: Progress | None = None) -> Path:
    """Fetch the April file from its publisher, or from DPVIZ_APRIL_URL, verify it and cache it."""
    url, target = os.environ.get("DPVIZ_APRIL_URL") or APRIL_URL, cache_folder() / APRIL_NAME
    by_hand = (
        f"Get {APRIL_URL} another way, and put it in {target.parent} or in a folder named by DPVIZ_DATA."
    )
    content = bytearray()
    try:
        with urllib.request.urlopen(url, timeout=20) as response:
            expected = int(response.headers.get("Content-Length") or APRIL_BYTES)
            while len(content) <= APRIL_BYTES and (block := response.read(2**18)):
                content += block
                if progress:
                    progress(min(1.0, len(content) / APRIL_BYTES))
    except (OSError, ValueError, http.client.HTTPException) as error:
        raise InputError(f"The April file could not be downloaded ({error}). {by_hand}") from None
    if len(content) < min(expected, APRIL_BYTES):
        raise InputError(
            f"The download was cut short, at {len(content):,} of {expected:,} bytes. Try again. {by_hand}"
        )
    if hashlib.sha256(content).hexdigest() != APRIL_SHA256:
        raise InputError(f"The download is not the published April file, as its checksum differs. {by_hand}")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=target.parent) as folder:
            partial = Path(folder) / APRIL_NAME
            partial.write_bytes(content)
            partial.replace(target)
    except OSError as error:
        raise InputError(
            f"The April file could not be saved in {target.parent} ({error.strerror}). "
            "Set DPVIZ_CACHE to a folder that you can write to."
        ) from None
    return target


@functools.lru_cache(8)
def is_april(path: Path, modified: int, size: int) -> bool:
    try:
        with gzip.open(path) if path.suffix == ".gz" else path.open("rb") as file:
            return hashlib.sha256(file.read(APRIL_BYTES + 1)).hexdigest() == APRIL_SHA256
    except (OSError, EOFError, zlib.error):
        return False
