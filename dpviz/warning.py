"""Things that a user should know about how a file was read. In Python they are warnings."""

import inspect
import itertools
import traceback
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar


def _warn(note: str) -> None:
    """At the caller's own line, since Python shows a warning only once for each line."""
    frames = (frame for frame, _ in traceback.walk_stack(inspect.currentframe()))
    ours = itertools.takewhile(lambda frame: frame.f_globals.get("__name__", "").startswith("dpviz."), frames)
    warnings.warn(note, stacklevel=1 + len(list(ours)))


_LISTENER: ContextVar[Callable[[str], object]] = ContextVar("listener", default=_warn)


def give(notes: Iterable[str]) -> None:
    for note in notes:
        _LISTENER.get()(note)


@contextmanager
def redirected(listener: Callable[[str], object]) -> Iterator[None]:
    """Send this thread's notes to a page or a terminal instead."""
    token = _LISTENER.set(listener)
    try:
        yield
    finally:
        _LISTENER.reset(token)
