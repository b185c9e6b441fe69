"""Numba kernels. They release the GIL, and are cached on disk wherever anything can be written."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

F = TypeVar("F", bound=Callable[..., Any])


def kernel(*fastmath: str) -> Callable[[F], F]:
    def compiled(function: F) -> F:
        options: dict[str, Any] = {"nogil": True, "fastmath": set(fastmath) or False}
        try:
            return cast(F, njit(cache=True, **options)(function))
        except RuntimeError:  # a read-only install with no writable home
            return cast(F, njit(**options)(function))

    return compiled
