"""How far long work has come, on standard error."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_QUIET_SECONDS = 1


@contextmanager
def progress(label: str) -> Iterator[Callable[[float], None]]:
    """A callback for the share done. Quick work is silent, and a terminal or notebook keeps to one line."""
    in_place = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    due, shown = time.monotonic() + _QUIET_SECONDS, False

    def report(share: float) -> None:
        nonlocal due, shown
        if time.monotonic() >= due:
            due, shown = time.monotonic() + (0.1 if in_place else 2), True
            print(f"{label}: {share:4.0%}", end="\r" if in_place else "\n", file=sys.stderr, flush=True)

    try:
        yield report
    finally:
        if shown and in_place:
            print(" " * (len(label) + 6), end="\r", file=sys.stderr, flush=True)
