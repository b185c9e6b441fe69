"""Keep only some days and hours."""

import calendar
from dataclasses import replace
from datetime import date

import streamlit as st

from dpviz.arrays import Ints
from dpviz.errors import AmbiguityError, InputError
from dpviz.figures.previews import time_bars
from dpviz.jobs.cache import RESULTS
from dpviz.problem.exploring import pickups_of
from dpviz.reading import TimeFilter
from dpviz.reading.guessing import Pickups
from dpviz.reading.guessing.glimpses import ANY_HOUR, MOST_TIMED_ROWS, by_week
from dpviz.ui.controls import files
from dpviz.ui.data import reading
from dpviz.ui.shell import browser, widgets
from dpviz.ui.shell.messages import said
from dpviz.ui.visitor import computed, state

_FRIDAY_NIGHTS = TimeFilter(weekdays=(4,), hours=(20, 21, 22, 23, 0, 1, 2), day_starts=4)
_WEEKDAY_MORNINGS = TimeFilter(weekdays=(0, 1, 2, 3, 4), hours=(6, 7, 8, 9))


def controls(pickups: Pickups | None) -> None:
    when = state.scenario().when
    with st.container(horizontal=True):
        for label, preset in (
            ("Any time", TimeFilter()),
            ("Weekday mornings", _WEEKDAY_MORNINGS),
            ("Friday nights", _FRIDAY_NIGHTS),
        ):
            st.button(label, type="primary" if when == preset else "secondary", on_click=_use, args=[preset])
    for label, name, options, show, help in (
        (
            "Weekdays",
            "weekdays",
            range(7),
            lambda day: calendar.day_abbr[day],
            "None chosen keeps every day.",
        ),
        ("Hours", "hours", range(24), "{:02}".format, "22 runs from 22:00 to 22:59. None chosen keeps all."),
    ):
        widgets.bound(
            st.pills,
            label,
            list(getattr(when, name)),
            widgets.part("when", name),
            options=options,
            format_func=show,
            selection_mode="multi",
            help=help,
        )
    first, last, start = st.columns(3)
    for column, label, name in ((first, "First day", "first_day"), (last, "Last day", "last_day")):
        widgets.bound(
            column.date_input,
            label,
            getattr(when, name),
            widgets.part("when", name),
            value=None,
            min_value=date.min,
            max_value=date.max,
            help="This day is included.",
        )
    widgets.bound(
        start.selectbox,
        "A day starts at",
        when.day_starts,
        widgets.part("when", "day_starts"),
        options=range(24),
        format_func="{:02}:00".format,
        help="At 04:00, the small hours of Saturday still count as Friday.",
    )
    if when.active:
        read = pickups.options if pickups else state.scenario().reading
        for column, name in zip(st.columns(3), ("time", "date_order", "time_zone"), strict=True):
            with column:
                choices = pickups.columns if pickups and name == "time" else ()
                files.option_control(name, getattr(read, name), reading.setter(name), choices)


def bars(pickups: Pickups) -> None:
    scenario, files_read = state.scenario(), computed.sources()

    def count() -> tuple[Ints, Ints]:
        return by_week(pickups_of(files_read, replace(scenario, when=ANY_HOUR)), scenario.when)

    try:
        week, kept = RESULTS.get((computed.pickups_key(), "week"), count)
    except AmbiguityError as question:
        st.caption("To see the pickups by hour and weekday:")
        files.ask(question, reading.setter(question.option), key="week")
    except InputError as error:
        st.info(said(error), icon=":material/info:")
    else:
        browser.chart(
            time_bars(week, kept),
            key="week",
            alt="Pickups by hour and by weekday",
            height=browser.fill_screen(215),
        )
        first = (
            f"first {MOST_TIMED_ROWS:,} rows" if pickups.summary().rows > MOST_TIMED_ROWS else "whole file"
        )
        st.caption(f"From the {first}, inside the region or not.")


def _use(when: TimeFilter) -> None:
    state.edit(lambda scenario: replace(scenario, when=when))
