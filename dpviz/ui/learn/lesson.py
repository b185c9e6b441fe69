"""What a lesson is, and the parts that all lessons share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import plotly.graph_objects as go
import streamlit as st

from dpviz.ui.shell import browser, frame, widgets

T = TypeVar("T")

_AROUND_THE_PICTURE = 272  # pixels of navigation, controls and the sentence below


@dataclass(frozen=True)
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
    show: Callable[[], None]  # the controls and the picture


def controls() -> Any:
    return st.container(key="lesson-controls", horizontal=True, vertical_alignment="center", gap="large")


def slider(label: str, default: T, options: Sequence[T], show: Callable[[T], str], key: str, help: str) -> T:
    value: T = widgets.kept(
        st.select_slider, label, default, options=options, format_func=show, key=f"lesson {key}", help=help
    )
    return value


def choice(label: str, default: T, options: Sequence[T], show: Callable[[T], str], key: str, help: str) -> T:
    value: T = widgets.kept(
        st.segmented_control,
        label,
        default,
        options=options,
        format_func=show,
        required=True,
        key=f"lesson {key}",
        help=help,
    )
    return value


def picture(figure: go.Figure, reading: str, on_click: Callable[[Any], None] | None = None) -> None:
    """The figure, above a sentence that says what it shows at these settings."""
    height = browser.fill_screen(_AROUND_THE_PICTURE)
    browser.chart(figure, key="lesson", alt=reading.replace("*", ""), height=height, on_click=on_click)
    frame.headline(reading)
