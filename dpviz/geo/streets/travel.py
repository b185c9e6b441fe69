"""Who may use a street, and in which direction, by its OpenStreetMap tags. A line with no tags suits all."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from dpviz.arrays import Bools

TAGS = ("highway", "oneway", "junction", "access", "foot", "motor_vehicle", "bridge", "tunnel")
Tags = Mapping[str, np.ndarray]  # each of `TAGS`, as one text for each line

_MOTORWAYS = {"motorway", "motorway_link"}
_NO_WALKING = _MOTORWAYS | {"construction", "proposed", "planned", "abandoned", "disused", "razed", "no"}
_MAIN_ROADS = {
    f"{kind}{link}" for kind in ("trunk", "primary", "secondary", "tertiary") for link in ("", "_link")
}
_DRIVING = _MOTORWAYS | _MAIN_ROADS | {"residential", "unclassified", "living_street"}
_NO = {"no", "false", "f", "n", "0", "none", "nan"}


@dataclass(frozen=True)
class Travel:
    label: str
    phrase: str
    ways: Callable[[Tags], tuple[Bools, Bools]]  # along each line as it is drawn, and against that
    one_way: bool  # whether the direction of a trip can matter


def _walking(tags: Tags) -> tuple[Bools, Bools]:
    usable = ~_has(tags["highway"], _NO_WALKING) & ~_barred(tags, "foot")
    return usable, usable


def _driving(tags: Tags) -> tuple[Bools, Bools]:
    oneway = tags["oneway"]
    usable = _where(tags["highway"], _DRIVING.issuperset) & ~_barred(tags, "motor_vehicle")
    usable &= ~_has(oneway, {"reversible"})
    implied = _has(tags["highway"], {"motorway"}) | _has(tags["junction"], {"roundabout", "circular"})
    forward = _has(oneway, {"yes", "true", "t", "y", "1", "ft"}) | (implied & (oneway == ""))
    backward = _has(oneway, {"-1", "reverse", "tf"})
    return usable & ~backward, usable & ~forward


TRAVELS = {
    "walk": Travel("On foot", "on foot", _walking, one_way=False),
    "drive": Travel("By car", "by car", _driving, one_way=True),
}
DIRECTIONS = {"to-site": "to the site", "from-site": "from the site"}


def at_ground_level(tags: Tags) -> Bools:
    """Nobody steps onto a bridge, a tunnel or a motorway from beside it."""
    level = _NO | {"building_passage"}
    ordinary = _where(tags["bridge"], level.issuperset) & _where(tags["tunnel"], level.issuperset)
    return ordinary & ~_has(tags["highway"], _MOTORWAYS)


def _barred(tags: Tags, who: str) -> Bools:
    return _has(np.where(tags[who] == "", tags["access"], tags[who]), {"no", "private"})


def _has(values: np.ndarray, words: set[str]) -> Bools:
    return ~_where(values, words.isdisjoint)


def _where(values: np.ndarray, test: Callable[[list[str]], bool]) -> Bools:
    """A line that was merged from several lists all of their values."""
    codes, distinct = pd.factorize(values)
    words = (re.findall(r"-?\w+", unicodedata.normalize("NFKC", value).lower()) for value in distinct)
    return np.array([*map(test, words)], bool)[codes]
