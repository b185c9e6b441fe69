"""Sets of sites as callers give them: by their numbers, or by a mask with one entry for each site."""

import numbers
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from dpviz.errors import InputError, require_whole


def checked_sites(sites: Iterable[int], size: int, name: str = "sites") -> list[int]:
    """Return the distinct site numbers in `sites`, in order."""
    chosen = site_numbers(sites, size, name)
    if chosen and chosen[-1] >= size:
        raise InputError(f"{name} names site {chosen[-1]}, but the sites run from 0 to {size - 1}.")
    return chosen


def site_numbers(sites: Any, size: int | None, name: str, labels: Any = None) -> list[int]:
    """What is ambiguous is refused. `labels` is the index of the frame that the sites came from, if any."""
    if not isinstance(sites, Iterable):
        raise InputError(f"{name} must be a collection of site numbers, not {sites!r}.")
    if isinstance(sites, Mapping) and sites and all(map(_is_flag, sites.values())):
        raise _ambiguous(name, "is a mapping to true and false")
    items, is_column = list(sites), hasattr(sites, "iloc")
    if _is_mask(items, size, name, is_column):
        flags = _aligned(sites, labels, name) if is_column else items
        return [number for number, flag in enumerate(flags) if flag]
    if hasattr(sites, "get_indexer") and labels is not None and not _counts_from_zero(labels):
        raise _ambiguous(name, "is an index, and the labels of the sites differ from their positions")
    return sorted({require_whole(f"Each of {name}", site) for site in items})


def _is_mask(items: list[Any], size: int | None, name: str, is_column: bool) -> bool:
    if not items or not all(map(_is_flag, items)):
        return False
    # No list of numbers holds true, 1.0 or one number thrice, and 0 and 1 are the only two that a mask has.
    plainly = len(items) > 2 or not all(isinstance(item, int | np.integer) for item in items)
    plainly = plainly or isinstance(items[0], bool)
    if len(items) != size:
        if plainly:
            have = "the sites are not known yet" if size is None else f"there are {size:,} sites"
            raise _ambiguous(name, f"looks like a mask of {len(items):,} sites, but {have}")
        return False
    if plainly or len(set(items)) < len(items):
        return True
    if is_column:
        raise _ambiguous(name, "could be a mask or site numbers")
    return False


def _is_flag(item: object) -> bool:
    return isinstance(item, numbers.Real | np.bool_) and item in (0, 1)


def _aligned(column: Any, labels: Any, name: str) -> list[Any]:
    """A column's values in the order of the sites."""
    index = column.index
    if labels is None:
        if _counts_from_zero(index) or set(index) != set(range(len(index))):
            return list(column)
    elif index.equals(labels) or (_counts_from_zero(index) and set(labels).isdisjoint(index)):
        return list(column)
    elif index.is_unique and set(index) == set(labels) and not _counts_from_zero(index):
        return list(column.loc[labels])
    raise _ambiguous(name, "is a column whose labels are not those of the sites, in their order")


def _counts_from_zero(index: Any) -> bool:
    return list(index) == list(range(len(index)))


def _ambiguous(name: str, what: str) -> InputError:
    return InputError(
        f"{name} {what}. Give a list of true and false with one entry for each site, or a plain list of "
        "the sites' positions from 0."
    )
