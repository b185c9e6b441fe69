"""A place's boundary from Nominatim, and a region's streets from Overpass. Both are asked through OSMnx.

Each call sends at most one request, of a typed name or a public outline, and each answer is kept on disk.
"""

import csv
import gzip
import hashlib
import io
import itertools
import json
import os
import socket
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from dpviz import limits
from dpviz.errors import InputError, LimitError
from dpviz.geo.region import Region, region_of_shapes
from dpviz.geo.streets.graph import LONGEST_LEG
from dpviz.geo.streets.travel import TAGS
from dpviz.reading import Upload
from dpviz.reading.guessing.streets import OPENSTREETMAP
from dpviz.scenario.examples import cache_folder
from dpviz.scenario.record import THE_PICKUPS

_CLEAR_LEAD = 0.15  # in Nominatim's importance, from 0 to 1
_MOST_PLACES = 8
# OSMnx's settings are global, and both usage policies allow one request at a time.
_LOCK = threading.Lock()


@dataclass(frozen=True)
class Service:
    name: str
    variable: str
    usual: str
    seconds: int
    instead: str

    @property
    def url(self) -> str:
        return os.environ.get(self.variable) or self.usual

    @property
    def on(self) -> bool:
        return self.url != "off"


NOMINATIM = Service(
    "Nominatim",
    "DPVIZ_NOMINATIM_URL",
    "https://nominatim.openstreetmap.org",
    20,
    "give a box or a file of polygons",
)
OVERPASS = Service(
    "Overpass", "DPVIZ_OVERPASS_URL", "https://overpass-api.de/api", 180, "give a file of streets"
)


@dataclass(frozen=True)
class Place:
    name: str
    kind: str
    importance: float
    shape: shapely.Geometry

    def __str__(self) -> str:
        return self.name + f" ({self.kind})" * bool(self.kind)

    @property
    def region(self) -> Region:
        return region_of_shapes(f"{self.name.partition(',')[0]} ({OPENSTREETMAP})", np.array([self.shape]))


def places_named(name: str) -> list[Place]:
    """Those that have a boundary, the best known first."""
    if not (name := " ".join(name.split())):
        raise InputError("Give the name of a place, such as Porto, Portugal.")

    def ask() -> bytes:
        answer = _answer(NOMINATIM, lambda osmnx: osmnx.geocode_to_gdf(name))
        with _understood(NOMINATIM):
            if not _places(answer):
                found = "only points or lines" if answer else "no place"
                raise InputError(
                    f"OpenStreetMap has {found} called “{name}”. Try the name of the town or district with "
                    f"its country, or {NOMINATIM.instead}."
                )
        return json.dumps(answer).encode()

    with _understood(NOMINATIM):
        return _places(json.loads(_kept(NOMINATIM, name.casefold(), ask)))


def is_clear(places: list[Place]) -> bool:
    return len(places) == 1 or places[0].importance - places[1].importance >= _CLEAR_LEAD


def streets_of(region: Region | None) -> Upload:
    """Every street in and just around the region, as a table of lines."""
    if region is None or region.derived or region.name.endswith(THE_PICKUPS):
        raise InputError(
            "Downloading streets sends the region's outline, so it must not come from the pickups. "
            "Choose a public region first."
        )
    hull = region.flat.convex_hull.buffer(2 * LONGEST_LEG, quad_segs=2).simplify(LONGEST_LEG / 2)
    if hull.area > limits.DOWNLOAD_SQUARE_METRES:
        raise LimitError(
            f"The region spans {hull.area / 1e6:,.0f} km², and the limit for a download is "
            f"{limits.DOWNLOAD_SQUARE_METRES / 1e6:,.0f} km². Choose a smaller one, or {OVERPASS.instead}."
        )
    area = shapely.set_precision(region.plane.unflatten(hull), 1e-4)

    def ask() -> bytes:
        answer = _answer(OVERPASS, lambda osmnx: osmnx.graph_from_polygon(area, custom_filter='["highway"]'))
        with _understood(OVERPASS):
            if "remark" in answer:  # the rest may be cut short
                raise _failed(OVERPASS, "gave up on the request. Try a smaller region, or again later")
            if not (rows := [*_lines(answer["elements"])]):
                raise InputError(
                    f"OpenStreetMap has no street in the region. Check it, or {OVERPASS.instead}."
                )
        csv.writer(table := io.StringIO()).writerows([("osm_id", *TAGS, "geometry"), *rows])
        return gzip.compress(table.getvalue().encode(), 6, mtime=0)

    return Upload("openstreetmap-streets.csv.gz", _kept(OVERPASS, area.wkt, ask))


def _places(answer: list[dict[str, Any]]) -> list[Place]:
    found: dict[bytes, Place] = {}
    for one in sorted(answer, key=lambda one: -float(one.get("importance") or 0)):
        if one.get("geojson", {}).get("type") in ("Polygon", "MultiPolygon"):
            shape, kind = (
                shapely.geometry.shape(one["geojson"]),
                one.get("addresstype") or one.get("type") or "",
            )
            found.setdefault(
                shape.wkb, Place(one["display_name"], kind, float(one.get("importance") or 0), shape)
            )
    return [*found.values()][:_MOST_PLACES]


def _lines(elements: list[dict[str, Any]]) -> Iterator[tuple[Any, ...]]:
    points = {one["id"]: f"{one['lon']} {one['lat']}" for one in elements if one["type"] == "node"}
    for way in (one for one in elements if one["type"] == "way" and "highway" in one.get("tags", {})):
        for known, run in itertools.groupby(map(points.get, way["nodes"]), bool):
            if known and len(line := [*filter(None, run)]) > 1:
                yield way["id"], *map(way["tags"].get, TAGS), f"LINESTRING ({', '.join(line)})"


def _kept(service: Service, question: str, ask: Callable[[], bytes]) -> bytes:
    path = cache_folder() / "openstreetmap" / hashlib.sha256(f"{service.url} {question}".encode()).hexdigest()
    with suppress(OSError):
        return path.read_bytes()
    content = ask()
    with suppress(OSError):  # the answer is of use even if it cannot be kept
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent) as folder:
            (partial := Path(folder, path.name)).write_bytes(content)
            partial.replace(path)
    return content


class _Answered(Exception):
    """Takes the response out of OSMnx, which would retry a refusal for ever and keep one place alone."""


def _answer(service: Service, request: Callable[[Any], object]) -> Any:
    import osmnx
    import requests

    if not service.on:
        raise _failed(service, "is switched off on this machine")

    def receive(response: requests.Response, **_: object) -> None:
        if not response.is_redirect:
            raise _Answered(response.status_code, response.content)

    settings = {
        "nominatim_url": NOMINATIM.url,
        "overpass_url": OVERPASS.url,
        "http_user_agent": f"dpviz, through OSMnx {osmnx.__version__}",
        "requests_timeout": service.seconds,
        "requests_kwargs": {"hooks": {"response": receive}},
        "max_query_area_size": np.inf,
        "use_cache": False,
        "overpass_rate_limit": False,  # offline, its check would wait for a minute
        "doh_url_template": None,  # or it would ask a third server for the address
    }
    with _LOCK:
        before, resolver = {name: getattr(osmnx.settings, name) for name in settings}, socket.getaddrinfo
        vars(osmnx.settings).update(settings)
        try:
            request(osmnx)
        except _Answered as answered:
            status, content = answered.args
        except (OSError, ValueError):
            raise _failed(service, "cannot be reached. Check the network") from None
        finally:
            vars(osmnx.settings).update(before)
            socket.getaddrinfo = resolver  # OSMnx replaces it
    if status != 200:
        raise _failed(service, f"refused the request (HTTP {status}). Wait a few minutes and try again")
    with _understood(service):
        return json.loads(content)


@contextmanager
def _understood(service: Service) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (ValueError, TypeError, KeyError, AttributeError, shapely.errors.ShapelyError):
        raise _failed(service, "gave an answer that cannot be read") from None


def _failed(service: Service, how: str) -> InputError:
    return InputError(
        f"OpenStreetMap's {service.name} {how}. You can also {service.instead}, or name another server in "
        f"{service.variable}."
    )
