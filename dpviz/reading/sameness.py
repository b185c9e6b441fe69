"""Whether two sources are the same data: pickups must neither count twice nor pass for public geography."""

import os
from collections.abc import Hashable
from contextlib import suppress
from pathlib import Path
from typing import Any

import pandas as pd

from dpviz.errors import InputError
from dpviz.reading.memory import share_memory
from dpviz.reading.sources import OpenFile, Source, Upload, files_in, name_of


def names_of(source: Source) -> set[str]:
    """Its own, and those of a folder's files."""
    return {name_of(source), *map(name_of, _files_or_itself(source))}


def identities(source: Any) -> set[Hashable]:
    """Two ways to one file share one: a link and its target, a path and the open file, a folder and its own.

    No row is read.
    """
    found: set[Hashable] = set()
    for file in _files_or_itself(source):
        if isinstance(file, Upload):
            found.add((isinstance(file, OpenFile) and file.inode) or file.name)
        elif isinstance(file, str | os.PathLike):
            with suppress(OSError, ValueError, RuntimeError):
                found.add(inode_in((path := Path(file).expanduser()).stat()) or path.resolve())
    return found or {id(source)}


def inode_in(status: os.stat_result) -> Hashable:
    """None where the file system has none."""
    return (status.st_dev, status.st_ino) if status.st_ino else None


def _files_or_itself(source: Any) -> list[Any]:
    try:
        return files_in(source)
    except InputError:  # whoever reads it will say so
        return [source]


def same_source(first: object, second: object) -> bool:
    """Whether these share a file, or are a frame and a view of it. A copy cannot be told without rows."""
    if isinstance(first, pd.DataFrame) and isinstance(second, pd.DataFrame) and first is not second:
        return share_memory(first, second)
    return not identities(first).isdisjoint(identities(second))


def holds(source: Source, size: int, digest: str) -> bool:
    """Whether this file, or one in this folder, has the very bytes of an upload. It is for exploring."""
    if isinstance(source, Upload):
        return len(source.data) == size and source.digest == digest
    with suppress(OSError):
        paths = [path for path in _files_or_itself(source) if isinstance(path, Path)]
        return any(p.stat().st_size == size and Upload("", p.read_bytes()).digest == digest for p in paths)
    return False
