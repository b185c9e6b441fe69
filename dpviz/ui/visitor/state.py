"""What a visitor has chosen and uploaded. It lives outside the widgets, to outlive a page and a reload."""

import copy
import secrets
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import cachetools
import streamlit as st

from dpviz import limits
from dpviz.errors import AmbiguityError, InputError
from dpviz.problem.on_map import suited
from dpviz.problem.private_map import PrivateMap
from dpviz.problem.relocate import lent
from dpviz.reading import Upload
from dpviz.reading.sameness import holds
from dpviz.scenario import examples, links
from dpviz.scenario.record import GEOGRAPHY, Scenario, part_of
from dpviz.scenario.settings import after_edit, changed, from_the_pickups

SIMULATED, APRIL, OWN, MAP = "simulated", "april", "own", "map"

UNSIZED = "unsized"  # kept while the settings have yet to meet the size of new pickups
_KEPT_SECONDS = 2 * 3600
_WITHOUT_UPLOADS = 2**20


@dataclass
class Visit:
    token: str = field(default_factory=lambda: secrets.token_urlsafe(24))  # secret, and one for each browser
    data: str = SIMULATED
    scenario: Scenario = field(default_factory=examples.preset)
    parked: dict[str, Scenario] = field(default_factory=dict)  # of the kinds of data that are not on show
    private_map: PrivateMap | None = None
    files: tuple[Upload | Path, ...] = ()
    earlier: tuple[tuple[Upload | Path, ...], Scenario] | None = None  # until the new files prove readable
    new_files: bool = False  # whether the region has yet to be checked against them
    waiting: dict[str, tuple[Upload, dict[str, Any], AmbiguityError]] = field(default_factory=dict)
    # The size and digest of the upload that each part of the geography came from, by its kind and name.
    origins: dict[tuple[str, str], tuple[int, str]] = field(default_factory=dict)
    kept: dict[str, Any] = field(default_factory=dict)  # whatever else a page wants to outlive it

    @property
    def nbytes(self) -> int:
        files = (
            *self.files,
            *(self.earlier[0] if self.earlier else ()),
            *(upload for upload, _, _ in self.waiting.values()),
        )
        uploaded = sum(len(file.data) for file in files if isinstance(file, Upload))
        return _WITHOUT_UPLOADS + uploaded + (self.private_map.nbytes if self.private_map else 0)

    def show(self, data: str) -> None:
        """Switch data. Each kind keeps its geography, and its method too if a map's or tuned on pickups."""
        if (
            MAP not in (self.data, data)
            and data != OWN
            and self.scenario.method == _example(self.data).method
        ):
            self.scenario = replace(self.scenario, method=_example(data).method)
        before, after = (SIMULATED if kind == APRIL else kind for kind in (self.data, data))
        if before != after:
            self.parked = self.parked | {before: self.scenario}
            fresh = lent(self.parked.get(SIMULATED, examples.preset())) if data == OWN else examples.preset()
            scenario = self.parked.get(after, fresh)
            apart = MAP in (before, after) or "private" in (scenario.tuned_on, self.scenario.tuned_on)
            shared = after_edit(scenario, replace(scenario, method=self.scenario.method))
            self.scenario = scenario if apart else shared
        elif data != self.data:
            self.scenario = replace(self.scenario, reading=examples.preset().reading)
        self.data = data

    def take(self, files: Sequence[Upload | Path]) -> None:
        """New pickups, which may prove to be what some sites or districts were read from."""
        self.show(OWN)
        self.files = tuple(files)
        self.new_files = self.kept[UNSIZED] = True
        self.scenario = self._marked(self.scenario)
        self.parked = {data: self._marked(scenario) for data, scenario in self.parked.items()}

    def with_geography_from(self, upload: Upload, scenario: Scenario) -> Scenario:
        """Note what `scenario` has just taken from the upload, and mark that if it is the pickups."""
        for what in GEOGRAPHY:
            if (part := part_of(scenario, what)) and part is not part_of(self.scenario, what):
                self.origins = self.origins | {(what, part.name): (len(upload.data), upload.digest)}
        return self._marked(scenario)

    def _marked(self, scenario: Scenario) -> Scenario:
        for (what, name), origin in self.origins.items():
            named = getattr(part_of(scenario, what), "name", None) == name
            if named and any(holds(own, *origin) for own in self.files):
                scenario = from_the_pickups(scenario, what, name)
        return scenario

    def open_map(self, private: PrivateMap) -> None:
        """With fresh settings, since any that were chosen while looking at pickups could tell of them."""
        self.show(MAP)
        example = examples.preset()
        districts = example.districts if private.region == example.region else None
        self.private_map = private
        self.scenario = suited(Scenario(example.method, districts=districts, exploring_seed=0), private)


def _example(data: str | None) -> Scenario:
    return examples.april_preset() if data == APRIL else examples.preset()


# Each browser's latest visit, in memory only. A cookie finds it again; no address ever does.
_VISITS: cachetools.TTLCache[str, Visit] = cachetools.TTLCache(
    limits.CACHED_FILES, _KEPT_SECONDS, getsizeof=lambda visit: visit.nbytes
)
_LOCK = threading.Lock()


def visit() -> Visit:
    if "visit" not in st.session_state:
        st.session_state["visit"] = _arrive()
    current: Visit = st.session_state["visit"]
    return current


def scenario() -> Scenario:
    return visit().scenario


def private_map() -> PrivateMap | None:
    """The one on show, if any."""
    return visit().private_map if visit().data == MAP else None


def edit(change: Callable[[Scenario], Scenario]) -> None:
    """Change the scenario. After a mistake, it stays as it was and the page says why."""
    try:
        visit().scenario = after_edit(scenario(), change(scenario()))
    except InputError as error:
        complain(str(error))


def change(**settings: Any) -> None:
    edit(lambda current: changed(current, **settings))


def complain(message: str) -> None:
    st.session_state["complaint"] = message


def remember() -> None:
    """Keep this visit for a reload of the page."""
    current = visit()
    with _LOCK:
        if current.nbytes <= _VISITS.maxsize:
            _VISITS[current.token] = current


def cookie() -> str:
    return f"{_cookie_name()}={visit().token}"


def query() -> str | None:
    """The link to these settings, or None if they depend on the visitor's own files."""
    settings = None if visit().data in (OWN, MAP) else links.query_of(scenario(), _example(visit().data))
    if settings is None:
        return None
    return urlencode(({"data": APRIL} if visit().data == APRIL else {}) | settings)


def _cookie_name() -> str:
    return f"dpviz_{st.get_option('server.port')}"  # a browser shares cookies between ports


def _arrive() -> Visit:
    with _LOCK:
        earlier = _VISITS.get(st.context.cookies.get(_cookie_name(), ""))
    current = replace(earlier, kept=copy.copy(earlier.kept), waiting={}) if earlier else Visit()
    link = st.query_params.to_dict()
    try:
        linked = links.scenario_of(link, _example(link.get("data")))
        if linked or link.get("data") in (SIMULATED, APRIL):
            current.show(APRIL if link.get("data") == APRIL else SIMULATED)
            current.scenario = linked or _example(current.data)
    except InputError as error:
        complain(f"{error} Its settings were not applied.")
    return current
