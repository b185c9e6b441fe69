"""Scenarios as TOML. Opening one reads no other file. It embeds all but its streets, which it only names."""

import dataclasses
import functools
import tomllib
from pathlib import Path
from typing import Any

import tomli_w

from dpviz import limits
from dpviz.errors import InputError, LimitError
from dpviz.scenario.record import Scenario, Streets

FORMAT = "dpviz-scenario"
VERSION = 2
# What version 2 added, with the defaults. A scenario that uses none of it is still written as version 1.
_ADDED: dict[str, dict[str, Any]] = {
    "goal": {"decay": "linear", "travel": None, "direction": "to-site"},
    "reading": {"count": None},
    "sites": {"open_column": None, "forbidden_column": None},
}


def to_toml(scenario: Scenario) -> str:
    note = "# A dpviz scenario: settings only, with no pickups.\n"
    if scenario.region and scenario.region.derived:
        note += "# Its region was suggested from the pickups, so do not publish it.\n"
    return note + tomli_w.dumps(to_document(scenario))


def to_document(scenario: Scenario) -> dict[str, Any]:
    """The scenario as nested dictionaries, with its format and version."""
    streets = (
        scenario.streets and scenario.goal.travel and Streets(scenario.streets.name, scenario.streets.sha256)
    )
    plain = dataclasses.asdict(
        dataclasses.replace(
            scenario,
            streets=streets or None,
            zones=scenario.zones and dataclasses.replace(scenario.zones, origin=None),
        ),
        dict_factory=lambda pairs: {k: v for k, v in pairs if v is not None},
    )
    for part, added in _ADDED.items():
        plain[part] = {k: v for k, v in plain[part].items() if k not in added or v != added[k]}
    newer = any(added.keys() & plain[part].keys() for part, added in _ADDED.items())
    return {"format": FORMAT, "version": 2 if newer else 1, **plain}


def from_toml(content: bytes | str, name: str = "The file") -> Scenario:
    try:
        if isinstance(content, bytes):
            content = content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        document = tomllib.loads(content)
    except (UnicodeDecodeError, tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"{name} is not a scenario: it is not valid TOML in UTF-8 ({error}).") from None
    return from_document(document, name)


def from_document(document: dict[str, Any], name: str = "The file") -> Scenario:
    from pydantic import ValidationError

    fields = dict(document)
    kind, version = fields.pop("format", None), fields.pop("version", None)
    if kind != FORMAT or not isinstance(version, int) or version < 1:
        raise InputError(f'{name} is not a scenario. One starts with format = "{FORMAT}" and version = 1.')
    if version > VERSION:
        raise InputError(
            f"{name} was saved by a newer dpviz (scenario version {version}; this one reads up to "
            f"{VERSION}). Upgrade dpviz to open it."
        )
    try:
        scenario: Scenario = _adapter().validate_python(fields, extra="forbid")
    except ValidationError as error:
        first = error.errors()[0]
        unknown = first["type"] in ("unexpected_keyword_argument", "extra_forbidden")
        reason = "there is no such setting" if unknown else first.get("ctx", {}).get("error", first["msg"])
        reason = "write the date as YYYY-MM-DD" if first["type"].startswith("date") else reason
        place = ".".join(map(str, first["loc"])) or "the top"
        raise InputError(f"{name} has a mistake at {place}: {str(reason).rstrip('.')}.") from None
    return scenario


def load(path: str | Path) -> Scenario:
    path = Path(path)
    try:
        if path.stat().st_size > limits.LOADED_BYTES:
            raise LimitError(f"{path.name} is too large to be a scenario. Check that it is the right file.")
        return from_toml(path.read_bytes(), path.name)
    except OSError as error:
        raise InputError(f"Cannot read the scenario {path}: {error.strerror}.") from None


def save(scenario: Scenario, path: str | Path) -> None:
    try:
        Path(path).write_text(to_toml(scenario), encoding="utf-8")
    except OSError as error:
        raise InputError(f"Cannot write the scenario {path}: {error.strerror}.") from None


@functools.cache
def _adapter() -> Any:
    from pydantic import TypeAdapter

    return TypeAdapter(Scenario)
