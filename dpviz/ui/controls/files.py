"""Uploads, and the questions that a file may raise."""

import zoneinfo
from collections.abc import Callable
from dataclasses import fields, replace
from typing import Any

import streamlit as st

from dpviz import text, warning
from dpviz.errors import AmbiguityError, InputError
from dpviz.problem.on_map import adopted, suited
from dpviz.reading import ReadOptions, Upload
from dpviz.reading.options import AS_WRITTEN
from dpviz.scenario import scenario_file
from dpviz.scenario.record import Scenario
from dpviz.scenario.settings import after_edit, with_example_streets
from dpviz.ui.shell import widgets
from dpviz.ui.shell.messages import said
from dpviz.ui.visitor import computed, state

OPTIONS = {option.name: option.metadata for option in fields(ReadOptions)}

Reader = Callable[[Scenario, Upload, dict[str, Any]], Scenario]


def uploader(
    label: str, receive: Callable[[list[Upload]], None], *, several: bool = False, **options: Any
) -> None:
    """A drop zone that hands its files over and then empties, so that Streamlit keeps no second copy."""
    turn = st.session_state.setdefault(f"{label} turn", 0)

    def arrived() -> None:
        if files := st.session_state[f"{label} {turn}"]:
            st.session_state[f"{label} turn"] = turn + 1
            try:
                receive([Upload(file.name, file.getvalue()) for file in (files if several else [files])])
            except InputError as error:
                state.complain(str(error))

    st.file_uploader(
        label, accept_multiple_files=several, key=f"{label} {turn}", on_change=arrived, **options
    )


def side_file(label: str, read: Reader, help: str) -> None:
    """An upload that goes into the scenario. If it raises a question, it waits here for the answer."""
    visit = state.visit()

    def attempt(upload: Upload, answers: dict[str, Any]) -> None:
        visit.waiting.pop(label, None)
        try:
            with warning.redirected(lambda note: st.toast(said(note), duration="infinite")):
                scenario = after_edit(visit.scenario, read(visit.scenario, upload, answers))
            scenario = visit.with_geography_from(upload, scenario)
            private = state.private_map()
            visit.scenario = suited(scenario, private) if private else scenario
        except AmbiguityError as question:
            visit.waiting[label] = upload, answers, question

    uploader(label, lambda files: attempt(files[0], {}), help=help)
    if label in visit.waiting:
        upload, answers, question = visit.waiting[label]
        ask(question, lambda answer: attempt(upload, answers | {question.option: answer}), key=label)
        st.button("Leave this file out", key=f"{label} cancel", on_click=lambda: _cancel(label))


def ask(question: AmbiguityError, answer: Callable[[Any], None], key: str) -> None:
    st.warning(said(question.question), icon=":material/help:")
    option_control(question.option, None, answer, question.choices, key=f"{key} answer {question.option}")


def option_control(
    name: str, value: Any, apply: Callable[[Any], None], choices: Any = (), **more: Any
) -> None:
    """The control for one reading option. Emptying it leaves the option to be detected."""
    about = OPTIONS.get(
        name, {"label": "Column of IDs", "help": "The column of the zones' file that the pickups refer to."}
    )
    choices = choices or about.get("choices", ())
    if name == "time_zone":
        choices = [AS_WRITTEN, *sorted(zoneinfo.available_timezones())]
    shared: dict[str, Any] = {"key": f"reading {name}", "help": about["help"]} | more
    if choices:
        listed = list(dict.fromkeys([*choices, *([value] if value else [])]))
        widgets.bound(st.selectbox, about["label"], value, apply, options=listed, index=None, **shared)
    elif name == "header_row":
        widgets.bound(st.number_input, about["label"], value, apply, value=None, step=1, **shared)
    else:
        widgets.bound(st.text_input, about["label"], value or "", apply, **shared)


def scenario_controls() -> None:
    uploader(
        "Open a scenario",
        lambda files: _open(files[0]),
        help="A saved scenario holds every setting, with the region and sites, and no pickups.",
    )
    scenario = computed.settled_scenario()
    st.download_button(
        "Save this scenario",
        lambda: scenario_file.to_toml(scenario),
        "scenario.toml",
        icon=":material/download:",
        on_click="ignore",
        width="stretch",
    )


def _open(upload: Upload) -> None:
    opened, visit = with_example_streets(scenario_file.from_toml(upload.data, upload.name)), state.visit()
    if opened.streets and opened.streets == (held := visit.scenario.streets):
        opened = replace(opened, streets=held)
    if private := state.private_map():
        with warning.redirected(st.toast):
            opened = suited(adopted(opened, private), private)
    elif not computed.suits_example(opened):
        visit.show(state.OWN)
    # Without a seed, the map and the downloads could show different draws.
    visit.scenario = replace(opened, exploring_seed=opened.exploring_seed or 0)
    visit.new_files = visit.kept[state.UNSIZED] = False
    st.toast(f"Opened {text.plain(upload.name)}.")


def _cancel(label: str) -> None:
    state.visit().waiting.pop(label, None)
