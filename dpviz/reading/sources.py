"""Where bytes come from: a local path, an upload, or the inside of either."""

import hashlib
import io
import os
from collections.abc import Callable, Hashable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import IO, Any, TypeAlias

import pandas as pd

from dpviz import limits
from dpviz.errors import InputError, LimitError


@dataclass(frozen=True)
class Upload:
    """A file that arrived as bytes. Its name is for display and is never used as a path."""

    name: str
    data: bytes = field(repr=False)

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.data).hexdigest()


@dataclass(frozen=True)
class OpenFile(Upload):
    """What was read from an open file, and which file on disk that was."""

    inode: Hashable = field(default=None, compare=False)


Source: TypeAlias = str | Path | Upload | pd.DataFrame
Opened = tuple[IO[bytes], Callable[[], float]]


@dataclass(frozen=True)
class File:
    """Bytes that can be read many times. `open` gives a new stream, and the share of it read so far."""

    name: str
    open: Callable[[], AbstractContextManager[Opened]]
    size: int | None  # None inside a compressed stream
    path: Path | None = None
    packed: bool = False  # if so, seeking is slow
    parts: tuple["File", ...] = ()  # a shapefile's other files, or what is zipped inside a workbook

    @property
    def suffix(self) -> str:
        return "." + self.name.rpartition(".")[2].lower() if "." in self.name else ""

    def head(self, size: int) -> bytes:
        with damaged(self.name), self.open() as (stream, _):
            return stream.read(size)

    def whole(self) -> bytes:
        require_loadable(self.name, self.size or 0)
        data = io.BytesIO()
        with damaged(self.name), self.open() as (stream, _):
            while piece := stream.read(2**24):
                data.write(piece)
                require_loadable(self.name, data.tell())
        return data.getvalue()

    def seekable(self) -> "File":
        return in_memory(self.name, self.whole()) if self.packed else self


def as_file(source: object) -> File:
    if isinstance(source, Upload):
        if len(source.data) > limits.UPLOAD_MEGABYTES * 2**20:
            raise LimitError(
                f"{source.name} is past the upload limit of {limits.UPLOAD_MEGABYTES:,} MB. "
                "Compress it, or give its path to the dpviz command."
            )
        return in_memory(source.name, source.data)
    if not isinstance(source, str | os.PathLike):
        kind = f"{type(source).__module__.partition('.')[0]}.{type(source).__name__}".removeprefix(
            "builtins."
        )
        raise InputError(f"Give a path, an open file, a table or shapes, and not this {kind}.")
    if source == "":
        raise InputError("A path is empty. Name a file.")
    if "://" in str(source):
        raise InputError(f"{source} is a URL, and only local files are read. Download it first.")
    try:
        path = Path(source).expanduser().absolute()
        size = path.stat().st_size
    except (OSError, ValueError, RuntimeError) as error:
        reason = getattr(error, "strerror", None) or "not a path"
        raise InputError(f"Cannot open {source}: {reason.lower()}. Check the path.") from None
    if not path.is_file():
        raise InputError(f"{source} is {'a folder' if path.is_dir() else 'not a regular file'}. Name a file.")
    return File(path.name, _opener(lambda: path.open("rb"), size), size, path)


def as_folder(source: Any) -> Path | None:
    with suppress(OSError, ValueError, RuntimeError):
        named = isinstance(source, str | os.PathLike) and source != ""  # or it would be the current folder
        if named and (path := Path(source).expanduser().absolute()).is_dir():
            return path
    return None


def files_in(source: Source) -> list[Any]:
    """A folder's Parquet files, less those marked as unfinished. Or else the source itself."""
    if (folder := as_folder(source)) is None or folder.suffix.lower() == ".gdb":
        return [source]
    found = (
        path
        for path in folder.rglob("*.*")
        if path.suffix.lower() in (".parquet", ".pq", ".parq") and path.is_file()
    )
    if not (
        files := sorted(p for p in found if not any(step[0] in "._" for step in p.relative_to(folder).parts))
    ):
        raise InputError(f"{source} is a folder with no Parquet file. Name a file.")
    return files


def name_of(source: object) -> str:
    if isinstance(source, Upload):
        return source.name
    if not isinstance(source, str | os.PathLike):
        return "the DataFrame"
    return Path(source).name or Path(source).absolute().name


def in_memory(name: str, data: bytes) -> File:
    return File(name, _opener(lambda: io.BytesIO(data), len(data)), len(data))


def _opener(start: Callable[[], IO[bytes]], size: int) -> Callable[[], AbstractContextManager[Opened]]:
    @contextmanager
    def opened() -> Iterator[Opened]:
        with start() as stream:
            yield stream, lambda: stream.tell() / max(size, 1)

    return opened


def require_loadable(name: str, size: int) -> None:
    if size > limits.LOADED_BYTES:
        raise LimitError(
            f"{name} must be read whole, and is past the limit of {limits.LOADED_BYTES / 2**20:,.0f} MB "
            "for that. Save it as CSV or unzipped Parquet, which are streamed."
        )


@contextmanager
def damaged(name: str) -> Iterator[None]:
    """Report a library's failure to parse a file. Its own message is left out, as it may quote rows."""
    try:
        yield
    except (InputError, GeneratorExit, KeyboardInterrupt, SystemExit):
        raise
    except PermissionError:
        raise InputError(f"Cannot open {name}: permission denied.") from None
    except FileNotFoundError:
        raise InputError(f"{name} is no longer there. Open it again.") from None
    except BaseException as error:  # a panic in a Rust library is not an Exception
        raise InputError(
            f"{name} cannot be read: it is damaged, cut short or protected by a password. "
            "Download or export it again."
        ) from error


def listed_sources(sources: Any) -> tuple[Source, ...]:
    return tuple(sources) if isinstance(sources, list | tuple) else (sources,)
