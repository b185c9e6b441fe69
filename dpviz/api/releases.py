"""Releases from Python."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from dpviz import warning
from dpviz.errors import InputError
from dpviz.privacy import ledger as ledgers
from dpviz.reading import Source
from dpviz.releases.plan import plan_of
from dpviz.releases.record import publish
from dpviz.releases.review import cautions_of, cautions_on_repeat
from dpviz.scenario.settings import scenario_with


def create_ledger(path: str | Path, *, epsilon: float, delta: float = 0.0) -> None:
    """Start a ledger whose releases may spend `epsilon` and `delta` in all. It never overwrites a file."""
    ledgers.create(_path("path", path), epsilon, delta)


def release(
    pickups: Source | Sequence[Source],
    scenario: str | Path | None = None,
    *,
    ledger: str | Path,
    request: str | None = None,
    **settings: Any,
) -> dict[str, Any]:
    """Choose sites to publish, charge the `ledger`, and return the release's record.

    `pickups`, `scenario` and `settings` are as for `Study`. Every call spends again, unless it repeats an
    earlier call's `request`, a name of your choice: then it returns the stored record for free.
    The review's cautions arrive as warnings, before anything is spent.
    """
    refuse_seed(settings.get("seed"))
    chosen, stated = scenario_with(scenario, settings, pickups), settings.get("tuned_on") is not None
    plan = plan_of(pickups, chosen, _path("ledger", ledger), tuning_stated=stated)
    served = plan.require_admission(request)
    warning.give(cautions_on_repeat(plan, served) if served else cautions_of(plan))
    return publish(plan, request)


def refuse_seed(seed: object) -> None:
    if seed is not None:
        raise InputError(
            "A release takes no seed: anyone who knew or guessed it could take the noise back out. "
            "Leave it out. The ledger keeps each result, so you can get the same sites again for free."
        )


def _path(name: str, path: object) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"{name} must be the path of a ledger, not {path!r}.")
    return Path(os.path.expanduser(path))  # noqa: PTH111 never raises
