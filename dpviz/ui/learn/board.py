"""A lesson's controls, above its picture and the sentence that reads it."""

from functools import partial
from typing import Any

import streamlit as st

from dpviz.lessons.lesson import Control, Lesson, Player
from dpviz.lessons.phones import stacked
from dpviz.ui.shell import browser, frame, widgets
from dpviz.ui.visitor import state

_HEIGHT = browser.fill_screen(272)  # less the navigation, the controls and the sentence below
_SECONDS_A_MOMENT = 1.0
_PLAYING = "lesson playing"
_WIDGETS: dict[str, tuple[Any, dict[str, Any]]] = {
    "slider": (st.select_slider, {}),
    "buttons": (st.segmented_control, {"required": True}),
    "menu": (st.selectbox, {}),
    "several": (st.pills, {"selection_mode": "multi"}),
}


def show(lesson: Lesson) -> None:
    values = {control.name: _value(lesson, control) for control in lesson.controls}
    with st.container(key="lesson-controls", horizontal=True, vertical_alignment="center", gap="large"):
        if lesson.player:
            values["now"] = _player(lesson, lesson.player, values)
        for control in lesson.controls:
            _control(lesson, control)
    reading = lesson.reading(**values)
    picture = lesson.upright if browser.narrow() and lesson.upright else lesson.picture
    browser.chart(
        stacked(picture(**values)) if browser.narrow() else picture(**values),
        key="lesson",
        alt=reading.replace("*", ""),
        height=(1_150 if lesson.upright else 720) if browser.narrow() else _HEIGHT,
        on_click=partial(_click, lesson) if any(control.clickable for control in lesson.controls) else None,
    )
    frame.headline(reading)
    if lesson.player and st.session_state.get(_PLAYING):
        _advance_soon(lesson, values["now"] + 1)


def pause() -> None:
    st.session_state[_PLAYING] = False


def _key(lesson: Lesson, name: str) -> str:
    return f"lesson {lesson.name} {name}"


def _value(lesson: Lesson, control: Control) -> Any:
    return state.visit().kept.get(_key(lesson, control.name), control.default)


def _set(lesson: Lesson, control: Control, value: Any) -> None:
    state.visit().kept[_key(lesson, control.name)] = value
    if lesson.player:
        _go(lesson, 0)


def _control(lesson: Lesson, control: Control) -> None:
    widget, more = _WIDGETS[control.kind]
    if control.width:
        more = more | {"width": control.width}
    widgets.bound(
        widget,
        control.label,
        _value(lesson, control),
        partial(_set, lesson, control),
        key=_key(lesson, control.name),
        options=control.options,
        format_func=control.show,
        help=control.help,
        **more,
    )


def _click(lesson: Lesson, option: Any) -> None:
    for control in lesson.controls:
        if control.clickable and option in control.options:
            several = control.kind == "several"
            _set(lesson, control, sorted(set(_value(lesson, control)) ^ {option}) if several else option)


def _player(lesson: Lesson, player: Player, values: dict[str, Any]) -> int:
    """Returns the moment to show."""
    key, go = _key(lesson, "now"), partial(_go, lesson)
    now, last = state.visit().kept.get(key, 0), len(player.moments(**values)) - 1
    if now == last:
        pause()
    playing = st.session_state.get(_PLAYING, False)
    with st.container(horizontal=True, width="content", gap="xsmall"):
        st.button("Back", key="lesson back", on_click=go, args=[max(0, now - 1)], disabled=now == 0)
        st.button(
            "Pause" if playing else "Play",
            key="lesson play",
            type="primary",
            width=80,
            on_click=pause if playing else lambda: go(now % last, playing=True),
        )
        st.button("Step", key="lesson step", on_click=go, args=[min(last, now + 1)], disabled=now == last)
    widgets.bound(
        st.slider,
        player.label,
        now,
        go,
        key=f"{key} of {last}",
        min_value=0,
        max_value=last,
        help=player.help,
    )
    return now


def _go(lesson: Lesson, moment: int, playing: bool = False) -> None:
    state.visit().kept[_key(lesson, "now")] = moment
    st.session_state[_PLAYING] = playing


def _advance_soon(lesson: Lesson, moment: int) -> None:
    waited = False

    @st.fragment(run_every=_SECONDS_A_MOMENT)
    def tick() -> None:
        if waited and st.session_state[_PLAYING]:
            _go(lesson, moment, playing=True)
            st.rerun()

    tick()
    waited = True
