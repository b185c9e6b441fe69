import pyproj
import pytest
import shapely

from dpviz.errors import AmbiguityError, InputError
from dpviz.reading import ReadOptions, Zones

HERE = [(40.75, -73.98)]


def cell(text):
    return '"' + text.replace('"', '""') + '"'


@pytest.mark.parametrize(
    "header",
    [
        "lat,lng,a,b",
        "Latitud,Longitud,a,b",
        "breedtegraad,lengtegraad,a,b",
        "latitude do ponto,longitude do ponto,a,b",
        "GPSLatitude,GPSLongitude,a,b",
        "startlat,startlon,endlat,endlon",
        "from_lat,from_lon,lat,lon",
        "lat,lon,dest_lat,dest_lon",
        "lat,lon,home_lat,home_lon",
        "lat,long,route_long_name,trip_length",
        "lat,lon,x,y",
        "POINT_Y,POINT_X,a,b",
        "YCOORD,XCOORD,a,b",
    ],
)
def test_the_pickup_columns_are_found_in_any_position(read, header):
    cells = ["40.75", "-73.98", "1.5", "2.5"]
    for step in (1, -1):
        assert read(f"{','.join(header.split(',')[::step])}\n{','.join(cells[::step])}\n") == HERE


@pytest.mark.parametrize(
    ("text", "option"),
    [
        ("lat1,lon1,lat2,lon2\n1.5,2.5,3.5,4.5", "lat"),
        ("lat,lon,lat,lon\n1.5,2.5,3.5,4.5", "lat"),
        ("dropoff_lat,dropoff_lon\n1.5,2.5", "lat"),
        ("a,b\n1.5,2.5", "lat"),
        ("lat,lon\n116.3,39.9", "lat"),
        ('location\n"40.75, -73.98"', "order"),
        ("a,b\nPOINT (1 2),POINT (3 4)", "point"),
        ("x,y\n530171,179738", "crs"),
        ("lat,lon\n179738.5,530171.5", "crs"),
        ("PULocationID,DOLocationID\n1,2", "zones"),
    ],
)
def test_an_ambiguous_file_asks_and_names_the_flag(opened, text, option):
    with pytest.raises(AmbiguityError, match=f"--{option}") as asked:
        opened(text)
    assert asked.value.option == option


def test_answering_for_the_latitude_brings_its_longitude(read):
    assert read("lat1,lon1,lat2,lon2\n1.5,2.5,40.75,-73.98", lat="lat2") == HERE


@pytest.mark.parametrize(
    ("lat", "lon"),
    [
        ("40.75N", "73.98 W"),
        ("N 40,75°", "W 73,98°"),
        ("+40.75", "−73.98"),
        ("4.075e1", "\xa0-73.98"),
        ("40°45'00\"N", "73°58'48\"W"),
        ("40º 45′ 0″ North", "-73° 58.8'"),
        ("40 45 0", "-73:58:48.0"),
        ("'40.75", '="-73.98"'),
    ],
)
def test_a_coordinate_is_read_however_it_is_written(read, lat, lon):
    assert read(f"lat,lon\n{cell(lat)},{cell(lon)}\n") == HERE


def test_a_coordinate_may_be_spread_over_several_columns(read):
    assert read("lat,N/S,lon,E/W,direction\n40.75,N,73.98,W,S") == HERE
    assert read("lat,lat_ref,lon,lon_ref\n40.75,N,73.98,W") == HERE
    assert read("lat_deg,lat_min,lat_sec,lon_deg,lon_min,lon_sec\n40,45,0,-73,58,48") == HERE


def test_a_header_can_count_westwards(read):
    assert read("Latitude (°N),Longitude (°W)\n40.75,73.98") == HERE


@pytest.mark.parametrize(
    "point",
    [
        "POINT (-73.98 40.75)",
        "SRID=4326;point z(-73.98 40.75 3)",
        "MULTIPOINT ((-73.98 40.75), (1 2))",
        "POLYGON ((-74.98 40.5, -72.98 40.5, -72.98 41, -74.98 41, -74.98 40.5))",
        shapely.to_wkb(shapely.set_srid(shapely.Point(-73.98, 40.75), 4326), hex=True, include_srid=True),
        shapely.to_wkb(shapely.MultiLineString([[(-73.98, 40.75, 1), (1, 2, 3)]]), hex=True, byte_order=0),
        '{"coordinates": [-73.98, 40.75], "type": "Point"}',
        "{'lng': -73.98, 'lat': '40.75'}",
        "[[-73.98,40.75],[1.5,2.5]]",
        "40°45'00\"N 73°58'48\"W",
        "W73.98, N40.75",
    ],
)
def test_a_column_that_describes_itself_needs_no_help(read, point):
    assert read(f"id,where\n1,{cell(point)}\n") == HERE


@pytest.mark.parametrize("pair", ["40.75,-73.98", "(40.75, -73.98)", "40,75; -73,98", "40.75 -73.98"])
def test_a_bare_pair_follows_the_stated_or_named_order(read, pair):
    assert read(f"id,where\n1,{cell(pair)}\n", order="lat-lon") == HERE
    assert read(f"id,LatLng\n1,{cell(pair)}\n") == HERE
    assert read(f"id,lon_lat\n1,{cell(pair)}\n") == [(-73.98, 40.75)]


def test_a_number_past_90_settles_a_pairs_order(read):
    assert read('id,where\n1,"-33.87, 151.21"\n') == [(-33.87, 151.21)]


def test_bad_rows_are_counted_by_reason(opened):
    bad = [",", "NA,1", "0,0", "0.0,-0", "91,0", "1,181", "1e999,1", "abc,1", "1.2.3,4", "40W,3", "1°61',3"]
    summary = opened("\n".join(["lat,lon", *["40.75,-73.98"] * 2, "0,5", *bad])).summary()
    assert (summary.rows, summary.valid) == (14, 3)
    assert summary.dropped == {
        "missing coordinates": 2,
        "zero coordinates": 2,
        "coordinates out of range": 3,
        "garbled coordinates": 4,
    }


@pytest.mark.parametrize(
    ("row", "decimal"),
    [
        ("530171;179738", None),
        ("530.171,0;179 738,0", None),
        ("530,171.0;179,738.0", None),
        ("530,171;179,738", "point"),
        ("530.171;179.738", "comma"),
    ],
)
def test_projected_coordinates_are_converted(read, row, decimal):
    lat, lon = pyproj.Transformer.from_crs(27700, 4326).transform(530171, 179738)
    found = read(f"Easting;Northing\n{row}\n0;0\n", crs="27700", decimal=decimal)
    assert found == [(round(lat, 6), round(lon, 6))]


def test_thousands_that_could_be_decimals_are_asked_about(opened):
    with pytest.raises(AmbiguityError, match="--decimal"):
        opened("x;y\n530,171;179,738\n", crs="EPSG:27700")


def test_a_projection_stated_for_degrees_is_questioned(opened):
    with pytest.raises(AmbiguityError, match="look like degrees"):
        opened("lat,lon\n51.5,-0.1\n", crs="EPSG:27700")


def test_zone_numbers_are_placed_and_counted(opened, read):
    zones = Zones("zones", ("7", "A1"), (40.75, 1.5), (-73.98, 2.5))
    text = "DOLocationID,PULocationID\n1,7\n7,007\n7,7.0\n7,a1\n7,264\n7,\n"
    assert read(text, zones=zones) == HERE * 3 + [(1.5, 2.5)]
    pickups = opened(text, zones=zones)
    assert pickups.summary().dropped == {"zone not in the zones file": 1, "missing zone": 1}
    assert "centre of its zone" in pickups.notes[0]


@pytest.mark.parametrize(
    "options",
    [
        {"order": "xy"},
        {"delimiter": "::"},
        {"encoding": "rot13"},
        {"encoding": "utf-7"},
        {"time_zone": "Mars/Olympus"},
        {"crs": "London"},
        {"crs": "EPSG:999999"},
        {"header_row": -1},
        {"lat": 1.5},
        {"lat": "a", "point": "b"},
        {"lat": "a", "lon": "a"},
    ],
)
def test_a_bad_option_is_refused_by_name(options):
    with pytest.raises(InputError, match=next(iter(options))):
        ReadOptions(**options)
