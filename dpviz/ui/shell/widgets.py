"""Widgets that show a value which is kept elsewhere, and hand each change back."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from dpviz.errors import InputError
from dpviz.ui.visitor import state

_DEFAULT_ARGUMENTS = dict.fromkeys(("selectbox", "radio"), "index") | dict.fromkeys(
    ("multiselect", "pills", "segmented_control"), "default"
)
_ECHO_SECONDS = 4


@dataclass
class _Sync:
    """What is known of the browser's copy of one widget, which may lag behind the server's."""

    value: Any  # as last dealt with
    stale: list[Any] = field(default_factory=list)  # what the browser may still report
    until: float = 0.0

    def replace(self, old: Any) -> None:
        self.stale = [*self.stale, old] if self.lagging else [old]
        self.until = time.monotonic() + _ECHO_SECONDS

    @property
    def lagging(self) -> bool:
        return time.monotonic() < self.until


def bound(
    widget: Callable[..., Any],
    label: str,
    value: Any,
    apply: Callable[[Any], None],
    /,
    *,
    twinned: bool = False,
    then: Callable[[], None] | None = None,
    **options: Any,
) -> None:
    """Draw `widget` at `value`. A change calls `apply`, and perhaps `then`, before the page runs again.

    Every request carries the values of all widgets. One that left the browser before it heard of a new
    value reports the old one as a change. A widget that is `twinned` with another on the same setting
    meets that at every edit, so for a moment it ignores its old value and is sent the new one again.
    """
    key, session = options.pop("key", label), st.session_state
    syncs: dict[str, _Sync] = session.setdefault("widgets", {})
    if key not in session or key not in syncs:
        syncs[key] = _Sync(value)
    sync = syncs[key]

    def changed(then: Callable[[], None] | None = None) -> None:
        new = session[key]
        if meant := not (sync.lagging and new in sync.stale):
            sync.until = 0.0
            try:
                apply(new)
            except InputError as error:
                state.complain(str(error))
        sync.value = new
        if meant and then:
            then()

    if key in session and session[key] not in (sync.value, value):
        changed()  # Streamlit drops a callback when the next click interrupts it
        st.rerun()

    # A widget reports its default if it missed its value, by loading late or on another page. One that
    # can be emptied must default to None, so it is sent its value every time.
    default = _DEFAULT_ARGUMENTS.get(widget.__name__, "value")
    if default not in options:
        options[default] = list(options["options"]).index(value) if default == "index" else value
    elif value is not None and (key not in session or session[key] == value):
        session[key] = value
    if key in session and session[key] != value:
        if twinned:
            sync.replace(session[key])
        session[key] = value
    if sync.lagging:
        session[key] = value
    sync.value = value
    widget(label, key=key, on_change=lambda: changed(then), **options)


def setting(name: str) -> Callable[[Any], None]:
    """An `apply` for one of the flat settings. An emptied widget changes nothing."""
    return lambda value: state.change(**{name: value})


def part(name: str, field: str) -> Callable[[Any], None]:
    """An `apply` for one field of one part of the scenario. An emptied widget restores the default."""
    return lambda value: state.edit(
        lambda s: replace(s, **{name: replace(getattr(s, name), **{field: value})})
    )


def kept(widget: Callable[..., Any], label: str, default: Any, *, key: str, **options: Any) -> Any:
    """A widget whose value is no part of the scenario, yet outlives the page under `key`. Returns it."""
    store, offered = state.visit().kept, options.get("options")
    value = store.get(key, default)
    if offered is not None and isinstance(default, list):
        value = [choice for choice in dict.fromkeys(value) if choice in offered]
    elif offered is not None and value not in offered:
        value = default
    bound(widget, label, value, lambda new: store.update({key: new}), key=key, **options)
    return value
