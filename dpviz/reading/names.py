"""What a column's name says about it."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold().replace("ł", "l"))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _set(text: str) -> frozenset[str]:
    return frozenset(_plain(text).split())


LAT = _set(
    "lat latitude lattitude latitudes latitud latitudine lati breite breitengrad breedte breedtegraad "
    "szerokość šířka breddegrad leveysaste szélesség enlem широта πλάτος 纬度 緯度 위도"
)
LON = _set(
    "lon lng long longitude longtitude longitudes longitud longitudine longi länge laenge längengrad "
    "laengengrad lengte lengtegraad długość délka længdegrad lengdegrad pituusaste hosszúság boylam "
    "долгота довгота μήκος 经度 経度 經度 경도"
)
NORTHING = _set("y northing northings north hochwert nordwert nord norte")
EASTING = _set("x easting eastings east rechtswert ostwert ost este")
PICKUP = _set(
    "pickup pickups pick pu start starting started begin origin orig from source src board boarding départ "
    "departure origen origem origine partenza partida inicio recogida embarque abfahrt abholung von vertrek "
    "乗車 出発 開始 起点 上车 上車 出发 开始 승차 출발 시작"
)
DROPOFF = _set(
    "dropoff dropoffs drop do end ending ended finish dest destination dst to alight alighting arrival "
    "arrivée destino destinazione arrivo fin llegada chegada desembarque ziel ankunft ende nach aankomst "
    "降車 到着 終了 終点 下车 下車 到达 结束 终点 目的 하차 도착 종료"
)
# These mark an end of the trip only as a name's first word: "latitude do ponto" is no drop-off.
_LEADING = _set("do to from von nach")
SHAPE = _set("geometry geom géométrie geometria wkt wkb geojson shape polyline")
POINT = SHAPE | _set(
    "point geopoint location position coordinates coordinate coords coord gps geo centroid geolocation "
    "coordonnées coordenadas koordinaten ubicación posizione координаты"
)
ZONE = _set("zone zona taz locationid zoneid tract area")
DATE = _set("date datum fecha data day jour tag dia дата 日付 日期 날짜 일자")
CLOCK = _set("time zeit uhrzeit heure hora ora tijd czas godzina время 時刻 時間 时间 시간 시각")
MOMENT = _set("datetime timestamp ts at zeitstempel zeitpunkt horodatage epoch when 日時 일시")
COUNT = _set(
    "count counts cnt n num total totals trips rides journeys pickups boardings entries departures starts "
    "riders ridership visits visitors calls cases people persons population pop residents demand weight "
    "freq frequency volume anzahl fahrten einwohner aantal antal liczba počet effectif trajets viajes "
    "cantidad conteo población viagens quantidade conteggio viaggi количество "
    "件数 人数 数量 건수 인구"
)
# With one of these, a number is about one trip, or is no count at all.
_NOT_COUNT = _set(
    "id code no passenger passengers seat seats amount fare price cost fee tip charge distance miles km "
    "time duration seconds minutes dock docks rate percent pct mean avg kg lbs phone street house"
)
NAME = _set(
    "name nom nombre nome naam nazwa název navn namn nimi név bezeichnung название имя όνομα "
    "名称 名稱 名前 명칭 이름 名 명"
)
LABEL = _set("label title libellé site station stop place haltestelle")
# Times of a record's upkeep, or of what came after.
AFTERWARDS = _set(
    "updated update modified modification edited edit changed closed close resolved resolution completed due "
    "expires expiry expiration loaded load ingested imported exported extracted synced published processed "
    "geändert aktualisiert modifié actualizado 更新 수정 기준"
)
STATION = _set("station stop dock kiosk stand estación")
_FILLER = _set("deg degree degrees grad dd decimal dec wgs gps geo coord coordinate koordinate n e s w")

_AXES = LAT | LON | NORTHING | EASTING
_BEFORE = "|".join(sorted(PICKUP | DROPOFF | _FILLER - set("nesw") | {"point", "stop"}, key=len)[::-1])
_CORE = "|".join(sorted(LAT | LON | {"x", "y", "locationid", "datetime", "time", "date"}, key=len)[::-1])
_AFTER = "|".join(sorted(LAT | LON | _FILLER - set("nesw"), key=len)[::-1])
# Chinese, Japanese and Korean names have no spaces. A lone 名 or 명 means a name only at the end.
_UNSPACED = (
    word
    for word in _AXES | PICKUP | DROPOFF | DATE | CLOCK | MOMENT | NAME | COUNT | AFTERWARDS
    if word >= "\u1100"
)
_COMPOUND = re.compile(
    f"({'|'.join(word + '$' * (word in _set('名 명')) for word in sorted(_UNSPACED, key=len)[::-1])})"
)
_GLUED = re.compile(f"({_BEFORE})?({_CORE})({_AFTER})?")


@lru_cache(maxsize=4096)
def words(name: str) -> tuple[str, ...]:
    """A name's words, without case or accents: "PULocationID" has pu, location and id."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", name[:200])
    whole = re.findall(r"[^\W\d_]+|\d+", _plain(name[:200]))
    found: list[str] = []
    for word in whole if _AXES.intersection(whole) else re.findall(r"[^\W\d_]+|\d+", _plain(spaced)):
        glued = None if word in _AXES else _GLUED.fullmatch(word)
        found += filter(None, glued.groups() if glued else _COMPOUND.split(word))
    return tuple(found)


def has(name: str, vocabulary: Iterable[str]) -> bool:
    return not set(words(name)).isdisjoint(vocabulary)


def is_plain(name: str) -> bool:
    """Whether every word of a name is one that headers use for a place."""
    return bool(words(name)) and set(words(name)) <= _AXES | _FILLER | PICKUP | POINT | ZONE | {"id"}


def end_of_trip(name: str) -> int:
    """1 for a pickup's column, -1 for a drop-off's and 0 when the name does not say."""
    said = {word for place, word in enumerate(words(name)) if place == 0 or word not in _LEADING}
    said |= set(words(name)[-1:]) - {"do"}
    return bool(said & PICKUP) - bool(said & DROPOFF)


def nearest_pickup(names: Sequence[str]) -> list[str]:
    """The names that speak of pickups, or else those that do not speak of drop-offs."""
    return [n for n in names if end_of_trip(n) > 0] or [n for n in names if end_of_trip(n) == 0]


@dataclass(frozen=True)
class Pair:
    lat: str
    lon: str
    degrees: bool  # named latitude and longitude, as against y and x


def stem(name: str) -> frozenset[str]:
    return frozenset(words(name)) - _AXES - _FILLER


def is_gridded(name: str) -> bool:
    return has(name, NORTHING | EASTING) and not has(name, LAT | LON)


def pairs(columns: Sequence[str]) -> list[Pair]:
    """Every latitude column with the longitude column that belongs to it."""
    found = []
    for degrees, up, across in ((True, LAT, LON), (False, NORTHING, EASTING)):
        named = [name for name in columns if degrees or is_gridded(name)]
        lats = [name for name in named if has(name, up) and not has(name, across)][:50]
        lons = [name for name in named if has(name, across) and not has(name, up)][:50]
        matched = [(lat, lon) for lat in lats for lon in lons if stem(lat) == stem(lon)]
        # A name that is left over belongs with any other for the same end of the trip.
        matched += [
            (lat, lon)
            for lat in lats
            for lon in lons
            if end_of_trip(lat) == end_of_trip(lon) and not any(lat == a or lon == b for a, b in matched)
        ]
        found += [Pair(lat, lon, degrees) for lat, lon in matched]
    return found


def order_in(name: str) -> str | None:
    """The order of a pair, if its column's name gives it or names a format that fixes it."""
    axes = [word in LAT | {"y"} for word in words(name) if word in LAT | LON | {"x", "y"}]
    if axes in ([True, False], [False, True]):
        return "lat-lon" if axes[0] else "lon-lat"
    return "lon-lat" if has(name, SHAPE) or grid_of(name) else None


def grid_of(name: str) -> str | None:
    """Whether a column's name says that it holds "h3" or "geohash" cells."""
    said = " ".join(words(name))
    if re.search(r"\b(res|resolution|level|precision)$", said):
        return None
    return (
        "geohash" if re.search("geo ?hash", said) else "h3" if re.search(r"\bh 3\b|\bhex ?id", said) else None
    )


def point_columns(columns: Sequence[str]) -> list[str]:
    return [
        name
        for name in columns
        if (order_in(name) or has(name, POINT))
        and (grid_of(name) or not has(name, {"id", "area", "length", "leng", "name"}))
    ]


def zone_columns(columns: Sequence[str]) -> list[str]:
    return [
        name
        for name in columns
        if (has(name, ZONE) or {"location", "id"} <= set(words(name))) and not has(name, CLOCK | SHAPE)
    ]


def station_columns(columns: Sequence[str]) -> list[str]:
    """Those with a station's ID, or else with its name."""
    named = [name for name in columns if has(name, STATION) and not has(name, _AXES | CLOCK | DATE | MOMENT)]
    return [name for name in named if not has(name, NAME)] or named


def count_columns(columns: Sequence[str]) -> list[str]:
    return [name for name in columns if has(name, COUNT) and not has(name, _NOT_COUNT | _AXES | ZONE | DATE)]


def name_column(columns: Sequence[str]) -> str | None:
    """The column that most plainly holds a site's name."""
    ranked = (
        [name for name in columns if has(name, NAME) and len(words(name)) == 1]
        or [name for name in columns if has(name, NAME) and has(name, LABEL)]
        or [name for name in columns if has(name, LABEL) and len(words(name)) == 1]
        or [name for name in columns if has(name, NAME) or name.casefold().endswith("name")]
    )
    return ranked[0] if ranked else None
