"""Results go to standard output, and progress and notes to standard error."""

import json
import math
import unicodedata
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import click

from dpviz.errors import InputError

EXPLORING = "Exploring reads the raw data and is not private. Publish only a release or a private map."


def print_json(document: Any) -> None:
    click.echo(json.dumps(document, indent=2, allow_nan=False, default=str))


def print_table(rows: Sequence[Mapping[str, Any]], digits: int = 4) -> None:
    """Aligned columns, with numbers to the right."""
    columns = list(dict.fromkeys(name for row in rows for name in row))
    numeric = {name: any(isinstance(row.get(name), int | float) for row in rows) for name in columns}
    lines = [[*map(printable, columns)], *([_cell(n, row.get(n), digits) for n in columns] for row in rows)]
    widths = [max(map(len, cells)) for cells in zip(*lines, strict=True)]
    for line in lines:
        cells = zip(columns, line, widths, strict=True)
        click.echo("  ".join(c.rjust(w) if numeric[name] else c.ljust(w) for name, c, w in cells).rstrip())


def write(path: Path, content: str | bytes) -> None:
    try:
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot write {path}: {getattr(error, 'strerror', error)}.") from None


def note(text: str) -> None:
    click.echo(printable(text), err=True)


def printable(text: str) -> str:
    """Text from a user's file, with no control character left to drive the terminal."""
    return "".join(" " if unicodedata.category(c) == "Cc" else c for c in text)


def _cell(name: str, value: Any, digits: int) -> str:
    if value is None:
        return "-"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float) and math.isfinite(value):
        if name in ("epsilon", "delta", "eta"):
            return f"{value:.{digits}g}"
        return f"{value:.{ {'lat': 5, 'lon': 5, 'distance': 0}.get(name, digits) }f}"
    return printable(str(value))
