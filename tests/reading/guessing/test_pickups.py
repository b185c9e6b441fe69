import csv
import re
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

from dpviz.errors import AmbiguityError, InputError
from dpviz.reading import TimeFilter, Upload
from dpviz.reading.guessing import pickups as module
from dpviz.reading.guessing import read_zones


@pytest.fixture(scope="module")
def ramp():
    return pd.DataFrame({"lat": np.linspace(10, 20, 600_000), "lon": 5.0})


def test_the_sample_is_spread_evenly_over_the_whole_file(opened, ramp):
    summary = opened(ramp).summary()
    assert 25_000 <= len(summary.sample_lat) <= 50_000
    assert np.allclose(summary.sample_lat, np.linspace(10, 20, len(summary.sample_lat)), atol=1e-3)
    assert summary.mean_lat == pytest.approx(15)


@pytest.mark.parametrize(("lons", "mean"), [([179, -177], -179), ([177, -179], 179), ([-1, 3], 1)])
def test_the_mean_longitude_is_right_on_either_meridian(opened, lons, mean):
    assert opened(pd.DataFrame({"lat": -17.5, "lon": lons})).summary().mean_lon == pytest.approx(mean)


def test_a_second_pass_over_a_small_file_reads_nothing(opened, points, tmp_path):
    (path := tmp_path / "a.csv").write_text("lat,lon\n1.5,2.5\n")
    pickups = opened(path)
    assert points(pickups) == [(1.5, 2.5)]
    path.unlink()
    assert (points(pickups), pickups.summary().valid, pickups.nbytes) == ([(1.5, 2.5)], 1, 16)


def test_a_large_file_is_streamed_again_and_threads_can_share_it(opened, ramp, monkeypatch):
    monkeypatch.setattr(module, "KEPT_BYTES", 5_000_000)
    pickups = opened(Upload("a.parquet", ramp.to_parquet()))

    def one_pass(_):
        seen = []
        lat = np.concatenate([batch.lat for batch in pickups.batches(seen.append)])
        return np.array_equal(lat, ramp.lat) and len(seen) > 2 and seen == sorted(seen) and seen[-1] == 1

    with ThreadPoolExecutor(2) as pool:
        assert all(pool.map(one_pass, range(3)))
    assert pickups.nbytes == 0


def test_an_abandoned_pass_leaves_no_partial_summary(opened, ramp):
    pickups = opened(ramp)
    next(pickups.batches())
    assert pickups.summary().valid == len(ramp)


def test_several_files_may_differ_and_share_a_date_order(read):
    files = [
        Upload("may.csv", b"pickup_time,lat,lon\n02/05/2014 10:00,1.5,2.5\n03/05/2014 10:00,9,9\n"),
        Upload("june.csv", b"Longitude;Latitude;Start time\n4,5;3,5;13/06/2014 10:00\n"),
        Upload("july.csv", b"time,lat,lon\n"),
    ]
    assert read(files, when=TimeFilter(weekdays=(4,))) == [(1.5, 2.5), (3.5, 4.5)]


def test_a_file_with_no_valid_row_still_has_counts_and_names_its_reasons(opened):
    pickups = opened("lat,lon\n0,0\nx,y\n")
    assert (pickups.summary().rows, pickups.summary().mean_lat) == (2, None)
    with pytest.raises(InputError, match="garbled coordinates: 1, zero coordinates: 1"):
        pickups.require_valid()


def test_published_files_give_their_known_counts_and_means(real_data, opened, read):
    zones = read_zones(real_data / "nyc_taxi_zones.geojson")
    expected = list(csv.DictReader((real_data / "wild" / "expected.csv").read_text().splitlines()))
    assert expected
    for row in expected:
        path, needs = real_data / "wild" / row["file"], row["needs"]
        given = {"": {}, "zones": {"zones": zones}, "columns": {"lat": "4", "lon": "3"}}
        given = given.get(needs, {"crs": needs.removeprefix("crs=")})
        if given:
            with pytest.raises(AmbiguityError, match=f"--{next(iter(given))}"):
                opened(path)
        summary = opened(path, **given).summary()
        assert (summary.rows, summary.valid) == (int(row["rows"]), len(read(path, **given))), path.name
        if needs == "zones":
            placeless = int(re.search(r"264/265: (\d+)", row["note"])[1])
            assert summary.dropped == {"zone not in the zones file": placeless}
        else:
            assert summary.valid == int(row["valid_points"]), path.name
            means = (float(row["mean_lat"]), float(row["mean_lon"]))
            assert (summary.mean_lat, summary.mean_lon) == pytest.approx(means, abs=2e-5), path.name


def test_friday_evenings_in_april_match_pandas(real_data, opened):
    path = real_data / "uber-raw-data-apr14.csv.gz"
    frame = pd.read_csv(path)
    times = pd.to_datetime(frame["Date/Time"], format="%m/%d/%Y %H:%M:%S")
    wanted = frame.Lat[(times.dt.day_of_week == 4) & (times.dt.hour >= 20)]
    pickups = opened(path, when=TimeFilter(weekdays=(4,), hours=(20, 21, 22, 23)))
    assert np.array_equal(np.concatenate([batch.lat for batch in pickups.batches()]), wanted)


def test_a_person_column_spelled_two_ways_stays_in_the_options(opened):
    files = [Upload("a.csv", b"ID,lat,lon\n1,1,1\n"), Upload("b.csv", b"id,lat,lon\n2,1,1\n")]
    assert opened(files, person="id").options.person == "id"
