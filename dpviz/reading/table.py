"""What every format is turned into: named columns that are read in chunks."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from dpviz.errors import AmbiguityError, InputError
from dpviz.reading.options import ReadOptions, position

CHUNK_ROWS = 2**18
FIRST_ROWS = 2_000  # a short first chunk keeps exploring quick


@dataclass(frozen=True)
class Chunk:
    cells: dict[str, pa.Array]
    done: float  # the share of the table read so far
    long: np.ndarray | None = None  # rows with more cells than the header
    spanning: int = 0  # how many rows take up several lines


@dataclass
class Table:
    name: str
    columns: tuple[str, ...]
    chunks: Callable[[Sequence[str]], Iterator[Chunk]]
    options: ReadOptions  # as stated, with the dialect settled
    types: dict[str, pa.DataType] = field(default_factory=dict)  # from a schema; any other column is text
    geometry: str | None = None  # the column that the file declares to be its geometry
    crs: str | None = None  # declared for that column
    notes: list[str] = field(default_factory=list)
    ordered: bool = True  # False where the columns and their order come from the rows
    schema: bool = True  # False where the names are just the cells of some row

    def type_of(self, column: str) -> pa.DataType:
        return self.types.get(column, pa.string())

    def column(self, wanted: str, option: str) -> str:
        """The column that `wanted` names or numbers."""
        found = find_name(self.columns, wanted)
        # A cell that reads "3" does not make column 3 another, unless pandas numbered them all from 0.
        by_name = found is not None and (self.schema or _counted(self.columns))
        if not by_name and self.ordered and 1 <= position(wanted) <= len(self.columns):
            found = self.columns[position(wanted) - 1]
        if found is None:
            hint = f"Its columns are {listed(self.columns)}. Name one with --{option}."
            raise AmbiguityError(f"{self.name} has no column {wanted!r}.", option, self.columns, hint)
        return found


def _counted(columns: Sequence[str]) -> bool:
    numbers = [name.partition(" (")[0] for name in columns]
    return [str(at) for at in range(len(columns) - 1)] in (numbers[:-1], numbers[1:])


def loaded(rows: int, column: Callable[[str, slice], pa.Array]) -> Callable[[Sequence[str]], Iterator[Chunk]]:
    """The chunks of a table that is already in memory."""

    def chunks(columns: Sequence[str]) -> Iterator[Chunk]:
        start, stop = 0, FIRST_ROWS
        while start < rows:
            yield Chunk({name: column(name, slice(start, stop)) for name in columns}, min(stop / rows, 1))
            start, stop = stop, stop + CHUNK_ROWS

    return chunks


def find_name(names: Sequence[str], wanted: str) -> str | None:
    if wanted in names:
        return wanted
    alike = [name for name in names if name.casefold() == " ".join(wanted.split()).casefold()]
    return alike[0] if len(alike) == 1 else None


def is_count(name: str, columns: Sequence[str], options: ReadOptions) -> bool:
    """Whether `count` could mean this column, by its name or its position."""
    given = options.count or ""
    return bool(given) and (name == find_name(columns, given) or columns.index(name) + 1 == position(given))


def column_names(header: Iterable[str]) -> tuple[str, ...]:
    """Trimmed and distinct. A column without a name is called by its position."""
    names: dict[str, None] = {}
    for number, cell in enumerate(header, 1):
        name = " ".join(cell.replace("\ufeff", "").split()) or str(number)
        while name in names:
            name = f"{name} ({number})"
        names[name] = None
    return tuple(names)


def listed(names: Sequence[str], most: int = 30) -> str:
    shown = ", ".join(repr(name[:60]) for name in names[:most])
    return shown + (f" and {len(names) - most:,} more" if len(names) > most else "")


def only_column(
    file: str, what: str, option: str, found: Sequence[str], columns: Sequence[str] = (), otherwise: str = ""
) -> str:
    """The one column that was `found`. With several or none, ask."""
    if len(found) == 1:
        return found[0]
    hint = f"Name one of {listed(found or columns)} with --{option.replace('_', '-')}{otherwise}."
    raise AmbiguityError(f"Which column of {file} holds the {what}?", option, found or columns, hint)


def choose_part(file: str, parts: Sequence[str], wanted: str | None, what: str) -> str:
    """The sheet, layer or member that the option `sheet` names or numbers, or the only one."""
    if not parts:
        raise InputError(f"{file} holds no {what} that can be read.")
    if wanted is None and len(parts) == 1:
        return parts[0]
    if wanted is not None:
        if (found := find_name(parts, wanted)) is not None:
            return found
        if 1 <= position(wanted) <= len(parts):
            return parts[position(wanted) - 1]
    question = f"{file} has no {what} {wanted!r}." if wanted else f"Which {what} of {file} should be read?"
    raise AmbiguityError(question, "sheet", parts, f"It has {listed(parts)}. Name one with --sheet.")
