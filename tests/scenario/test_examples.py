import gzip

import pytest

from dpviz.errors import InputError
from dpviz.scenario import examples
from tests.loopback import serving_bytes


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.delenv("DPVIZ_DATA", raising=False)
    monkeypatch.setenv("DPVIZ_CACHE", str(tmp_path))
    return tmp_path


def test_the_april_file_is_downloaded_verified_and_cached(real_data, cache, monkeypatch):
    content, shares = gzip.decompress((real_data / "uber-raw-data-apr14.csv.gz").read_bytes()), []
    assert examples.find_april() is None
    with serving_bytes(content) as url:
        monkeypatch.setenv("DPVIZ_APRIL_URL", url)
        examples.download_april(shares.append)
    assert examples.find_april().read_bytes() == content
    assert [path.name for path in cache.iterdir()] == [examples.APRIL_NAME]
    assert shares[0] < shares[-1] == 1


def test_a_wrong_or_failed_download_keeps_nothing_and_says_where_to_put_the_file(cache, monkeypatch):
    with serving_bytes(b"<html>Sign in to the Wi-Fi</html>") as url:
        monkeypatch.setenv("DPVIZ_APRIL_URL", url)
        with pytest.raises(InputError, match="checksum"):
            examples.download_april()
    with pytest.raises(InputError, match="could not be downloaded") as caught:
        examples.download_april()
    assert str(cache) in str(caught.value)
    assert list(cache.iterdir()) == []


def test_a_data_folder_serves_in_place_of_the_download_but_not_a_look_alike(real_data, cache, monkeypatch):
    (cache / examples.APRIL_NAME).write_text("Lat,Lon\n1,2\n")
    assert examples.find_april() is None
    monkeypatch.setenv("DPVIZ_DATA", str(real_data))
    assert examples.find_april() == real_data / "uber-raw-data-apr14.csv.gz"
