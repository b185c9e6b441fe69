from datetime import date, datetime, timedelta

import pandas as pd
import pytest

from dpviz.errors import AmbiguityError, InputError
from dpviz.reading import TimeFilter
from dpviz.reading.formats import lines

FRIDAY_18H = TimeFilter(date(2014, 4, 25), date(2014, 4, 25), (4,), (18,))


def table(*times, header="time"):
    return f"{header};lat;lon\n" + "".join(f"{time};{number};1.5\n" for number, time in enumerate(times))


def rows(points):
    return [int(lat) for lat, _ in points]


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%d %H:%M:%S",
        "%Y-%m-%dT%H:%M:%S.%f",
        "%Y-%m-%dT%H:%M:%S-04:00",
        "%m/%d/%Y %I:%M:%S %p",
        "%d.%m.%Y %H:%M",
        "%d/%m/%Y, %I:%M%p",
        "%d-%b-%y %H:%M",
        "%A, %B %d, %Y at %I:%M %p",
        "%Y%m%d%H%M%S",
        "%Y%m%dT%H%M",
    ],
)
def test_a_time_is_read_however_it_is_written(read, form):
    times = [datetime(2014, 4, 25, 6, 5), datetime(2014, 4, 25, 18, 5), datetime(2014, 4, 18, 18, 5)]
    assert rows(read(table(*(time.strftime(form) for time in times)), when=FRIDAY_18H)) == [1]


@pytest.mark.parametrize("time", ["2014-04-25T22:05:00Z", "1398463500", "1398463500000"])
def test_utc_asks_for_the_time_zone_and_follows_its_summer_time(opened, read, time):
    with pytest.raises(AmbiguityError, match="--time-zone"):
        opened(table(time), when=FRIDAY_18H)
    assert rows(read(table(time), when=FRIDAY_18H, time_zone="America/New_York")) == [0]
    assert read(table(time), when=FRIDAY_18H, time_zone="as-written") == []


def test_a_typed_column_brings_its_own_time_zone(stated, points):
    times = pd.to_datetime(["2014-04-25 22:05", "2014-04-25 18:05", None]).tz_localize("America/New_York")
    frame = pd.DataFrame({"when": times, "lat": [0, 1, 2], "lon": 1.5})
    assert rows(points(stated(frame, when=FRIDAY_18H))) == [1]


def test_a_date_and_a_clock_in_two_columns_are_joined(read):
    assert rows(read(table("2014-04-25;6:05", "2014-04-25;18:05", header="Date;Time"), when=FRIDAY_18H)) == [
        1
    ]


def test_friday_night_runs_into_saturday(read):
    times = [datetime(2014, 4, 24) + timedelta(hours=hour) for hour in range(80)]
    when = TimeFilter(weekdays=(4,), hours=(22, 23, 0, 1), day_starts=4)
    found = [f"{times[row]:%a %H}" for row in rows(read(table(*times), when=when))]
    assert found == ["Fri 22", "Fri 23", "Sat 00", "Sat 01"]


def test_a_bare_date_stays_on_its_day_and_cannot_be_filtered_by_hour(opened, read):
    text = table("2014-04-25", "2014-04-26")
    assert rows(read(text, when=TimeFilter(weekdays=(4,), day_starts=4))) == [0]
    with pytest.raises(InputError, match="no time of day"):
        opened(text, when=FRIDAY_18H)


def test_day_and_month_are_asked_about_only_when_filtering(opened, read):
    text, april = table("04/05/2014 10:00", "05/04/2014 10:00"), TimeFilter(last_day=date(2014, 4, 30))
    assert len(read(text)) == 2
    with pytest.raises(AmbiguityError, match="--date-order") as asked:
        opened(text, when=april)
    assert asked.value.choices == ("dmy", "mdy")
    assert [rows(read(text, when=april, date_order=order)) for order in ("dmy", "mdy")] == [[1], [0]]


def test_a_late_day_past_the_twelfth_settles_the_order(opened, monkeypatch):
    monkeypatch.setattr(lines, "BLOCK_BYTES", 100)
    text = table(*(f"4/{day}/2014 0:11:00" for day in range(1, 20)))
    assert opened(text, when=FRIDAY_18H).options.date_order == "mdy"


def test_times_that_do_not_exist_are_counted(opened):
    text = table("2014-04-25 18:00", "2014-04-24 18:00", "2014-02-30 18:00", "2014-04-25 25:00", "", "soon")
    dropped = opened(text, when=FRIDAY_18H, time="time").summary().dropped
    assert dropped == {"missing or unreadable time": 4, "outside the time filter": 1}


@pytest.mark.parametrize(
    "given", [{"hours": (24,)}, {"weekdays": 4}, {"first_day": "soon"}, {"day_starts": -1}]
)
def test_a_bad_filter_is_refused_by_name(given):
    with pytest.raises(InputError, match=next(iter(given))):
        TimeFilter(**given)
