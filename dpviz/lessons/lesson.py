"""What a lesson is: words, controls, and a picture and a sentence that follow the controls."""

from collections.abc import Callable, Sequence, Sized
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

import plotly.graph_objects as go

from dpviz import text


@dataclass(frozen=True)
class Control:
    name: str  # of the argument that takes its value
    label: str
    options: Sequence[Any]
    default: Any  # a list, for `several`
    _: KW_ONLY
    help: str
    show: Callable[[Any], str] = text.number
    kind: Literal["slider", "buttons", "menu", "several"] = "slider"
    clickable: bool = False  # a click in the picture chooses the option in the point's `customdata`
    width: int | None = None  # pixels


def step_size(rounds: Sequence[int], default: int, help: str, **more: Any) -> Control:
    """A slider that shows η, and sets the argument `rounds`."""
    return Control(
        "rounds", "Step size η", rounds, default, help=help, show=lambda n: text.step(1 / n), **more
    )


@dataclass(frozen=True)
class Player:
    """Steps through a run. It sets the argument `now`, and starts again when any control changes."""

    label: str
    moments: Callable[..., Sized]  # takes the controls' values
    help: str


@dataclass(frozen=True, kw_only=True)
class Lesson:
    """The words never depend on the controls, so they name any setting that they rely on."""

    name: str  # in the lesson's link, so it is kept for good
    tab: str
    title: str
    setting: str
    question: str
    answer: Callable[[], str]  # its figures are computed
    takeaway: str
    formula: str
    controls: tuple[Control, ...]
    player: Player | None = None
    picture: Callable[..., go.Figure]  # takes the controls' values
    upright: Callable[..., go.Figure] | None = None  # for a phone, if stacking two panels will not do
    reading: Callable[..., str]  # takes the same, and says what the picture shows
