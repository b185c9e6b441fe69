"""A pinned set of curves, with what it was computed on."""

import hashlib
from dataclasses import dataclass

from dpviz.figures.view import Origin, Rows, facts_of
from dpviz.problem.problem import Problem
from dpviz.ui.visitor import state

_SWEPT = {"epsilon": "ε", "delta": "δ", "eta": "η"}


@dataclass(frozen=True)
class Pin:
    over: str
    values: tuple[float, ...]
    scale: tuple[object, ...]  # equal only where a utility means the same
    facts: dict[str, str]
    origin: Origin
    rows: Rows = ()

    def shares_axes(self, other: "Pin") -> bool:
        return (self.over, self.scale) == (other.over, other.scale)

    def against(self, now: "Pin") -> str:
        """What the pin was computed on, and how that differs from now."""
        names = [name for name in self.facts if name != _SWEPT.get(self.over)]
        changes = [f"{self.facts[n]} (now {now.facts[n]})" for n in names if self.facts[n] != now.facts[n]]
        start = "Pinned" if self.facts["Data"] != now.facts["Data"] else f"Pinned on {self.facts['Data']}"
        said = f"{start}: {'; '.join(changes) or 'the same settings'}."
        if self.scale != now.scale:
            return f"{said} Its pickups or objective differ, so compare shapes and not heights."
        return said


def pin_of(problem: Problem, origin: Origin, over: str, values: tuple[float, ...]) -> Pin:
    crowd = hashlib.sha256(problem.demand.xy.tobytes() + problem.weights.tobytes()).digest()
    scale = crowd, str(problem.worth), None if problem.worth.monotone else problem.candidates.xy.tobytes()
    return Pin(over, values, scale, facts_of(problem, problem.scenario.method, origin), origin)


def pinned() -> Pin | None:
    pin: Pin | None = state.visit().kept.get(_key())
    return pin


def keep(pin: Pin | None) -> None:
    state.visit().kept[_key()] = pin


def _key() -> str:
    """Each private map has a pin of its own, so that nothing from other data shows under its label."""
    private = state.private_map()
    return f"pin {private.key}" if private else "pin"
