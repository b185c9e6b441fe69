"""How the pickups are read: the columns used, and a way to correct each guess."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from dpviz import text
from dpviz.errors import AmbiguityError, InputError
from dpviz.reading import ReadOptions
from dpviz.reading.guessing import Pickups, columns_of
from dpviz.scenario.settings import changed
from dpviz.ui.controls import files
from dpviz.ui.shell import widgets
from dpviz.ui.shell.messages import said
from dpviz.ui.visitor import computed, state

_WAY = "positions"
_WAYS = {"lat": "Two columns", "point": "One column", "zone": "Zone numbers"}
_FORMAT = ("crs", "sheet", "header_row", "delimiter", "decimal", "encoding")


def read_or_ask() -> Pickups | None:
    """The pickups, or None after showing what keeps them from being read."""
    try:
        return computed.pickups()
    except AmbiguityError as question:
        ask(question)
    except InputError as error:
        st.error(said(error), icon=":material/error:")
    return None


def ask(question: AmbiguityError) -> None:
    if question.option != "zones":
        files.ask(question, setter(question.option), key="pickups")
        return
    st.warning(said(question.question), icon=":material/help:")
    _zones_file("Their file")


def _zones_file(label: str) -> None:
    files.side_file(
        label,
        lambda scenario, upload, answers: changed(scenario, zones=upload, zones_key=answers.get("zones_key")),
        help="Polygons or points, with a column of the same zone numbers or station IDs.",
    )


def setter(name: str) -> Callable[[Any], None]:
    def apply(value: Any) -> None:
        if value in (None, ""):
            widgets.part("reading", name)(None)
        else:
            state.change(**{name: value})
        state.visit().kept.pop(_WAY, None)
        if name not in ("person", "count", "time", "date_order", "time_zone"):
            state.visit().new_files = True  # the points may have moved

    return apply


def controls(pickups: Pickups | None) -> None:
    options = pickups.options if pickups else state.scenario().reading
    try:
        columns = pickups.columns if pickups else columns_of(computed.sources()[0], options)
    except InputError:
        columns = ()
    if columns:
        _place(options, columns)
        for half, name, placeholder in zip(
            st.columns(2), ("person", "count"), ("None: one row each", "None: one pickup a row"), strict=True
        ):
            with half:
                files.option_control(
                    name, getattr(options, name), setter(name), columns, placeholder=placeholder
                )
        st.caption(
            "A release protects all of a person's pickups together."
            if options.person
            else f"Without a person column, a release protects one {options.unit}. Frequent riders are less "
            "protected."
        )
    if pickups and (found := _found(pickups.options)):
        st.caption(f"Worked out from the file: {text.plain(found)}.")
    if state.visit().data == state.OWN and state.visit().files:
        with st.expander("File format"):
            grid = st.columns(2)
            for number, name in enumerate(_FORMAT):
                with grid[number % 2]:
                    files.option_control(name, getattr(options, name), setter(name))
            st.button("Detect everything again", on_click=_forget_answers)


def _found(options: ReadOptions) -> str:
    stated = vars(state.scenario().reading)
    guessed = {name: value for name, value in vars(options).items() if value not in (None, stated[name])}
    return ", ".join(f"{files.OPTIONS[name]['label'].lower()} {value}" for name, value in guessed.items())


def swap(options: ReadOptions) -> None:
    if options.point:
        state.change(point=options.point, order="lon-lat" if options.order == "lat-lon" else "lat-lon")
    else:
        state.change(lat=options.lon, lon=options.lat)
    state.visit().new_files = True


def _place(options: ReadOptions, columns: tuple[str, ...]) -> None:
    used = next((way for way in _WAYS if getattr(options, way)), "lat")
    way = widgets.kept(
        st.radio,
        "Positions are given by",
        used,
        key=_WAY,
        options=list(_WAYS),
        format_func=_WAYS.get,
        horizontal=True,
        help="Latitude and longitude apart, both together, or the number of a zone.",
    )
    left, right = st.columns(2)
    with left:
        files.option_control(way, getattr(options, way), _placer(way, options), columns)
    with right:
        if way == "lat":
            files.option_control("lon", options.lon, _placer("lon", options), columns)
        elif way == "point":
            files.option_control("order", options.order, setter("order"))
    if way == "zone":
        _zones_file("File of zones")
        if (zones := state.scenario().zones) and zones.origin:
            files.option_control(
                "zones_key", zones.origin.key, widgets.setting("zones_key"), [*zones.origin.rows.columns]
            )


def _placer(name: str, options: ReadOptions) -> Callable[[str | None], None]:
    """Choosing for one coordinate the column that the other uses swaps the two."""
    other = {"lat": options.lon, "lon": options.lat}.get(name)
    both = options.lat and options.lon
    return lambda column: swap(options) if both and column == other else setter(name)(column)


def _forget_answers() -> None:
    stated = state.scenario().reading
    state.edit(
        lambda scenario: replace(scenario, reading=ReadOptions(person=stated.person, count=stated.count))
    )
    state.visit().new_files = True


def is_stated() -> bool:
    """A release takes nothing from the rows. What exploring took from them must first be stated."""
    try:
        computed.region()  # new pickups may have left the example's outline behind
        return as_a_release()
    except AmbiguityError:
        raise
    except InputError:  # a file that exploring refuses, such as one with no rows, may still be released
        return True


def as_a_release() -> bool:
    """Say so if a release would read the pickups differently. Returns False while an answer would mend it."""
    rehearsal = computed.rehearsal()
    if rehearsal.agrees:
        return True
    verdict = text.plain(rehearsal.verdict)
    if rehearsal.missing:
        listed = ", ".join(f"{name.replace('_', ' ')} = {value}" for name, value in rehearsal.missing.items())
        verdict += (
            f" Exploring worked these out from the rows: **{text.plain(listed)}**. A release publishes them, "
            "and ε does not cover that, so state them only if they are facts about the file's format."
        )
    st.warning(verdict, icon=":material/warning:")
    if rehearsal.missing:
        st.button("State them as public", on_click=lambda: state.change(**rehearsal.missing))
    return not rehearsal.missing
