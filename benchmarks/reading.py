"""From a file on disk to a solved result, as the rows grow. Each case has a process of its own."""

import multiprocessing
import tempfile
import time
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

import dpviz
from benchmarks.common import APRIL, DATA, peak_megabytes
from dpviz.scenario import examples


def write_simulated(path: Path, millions: int) -> None:
    """Pickups at full precision, so that no two are equal before they are snapped."""
    rng = np.random.default_rng(0)
    with pq.ParquetWriter(path, pa.schema({"lat": pa.float64(), "lon": pa.float64()})) as writer:
        for _ in range(millions):
            along = rng.normal(0, 0.03, 10**6)
            lon = -73.98 + 0.7 * along + rng.normal(0, 0.01, 10**6)
            writer.write_table(pa.table({"lat": 40.755 + along, "lon": lon}))


def solve(path: Path) -> tuple[float, float]:
    dpviz.Study(examples.SIMULATED, examples.PRESET).solve()  # load the libraries and the compiled kernel
    start = time.perf_counter()
    dpviz.Study(path, region=DATA / "manhattan.geojson", sites=DATA / "manhattan_sites.csv").solve()
    return time.perf_counter() - start, peak_megabytes()


def report(name: str, path: Path) -> float:
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        taken, peak = pool.apply(solve, [path])
    print(f"{name}: {taken:.2f} s, peak memory {peak:,.0f} MB")
    return taken


if __name__ == "__main__":
    report("The April file", APRIL)
    with tempfile.TemporaryDirectory() as folder:
        times = []
        for count in (5, 50):
            write_simulated(file := Path(folder) / "simulated.parquet", count)
            times.append(report(f"{count} million simulated rows of Parquet", file))
    print(f"Ten times the rows: {times[1] / times[0]:.1f} times the time")
