"""Whether a table seems to hold counts, and how they are written. A count column is never assumed."""

from dataclasses import replace

import numpy as np

from dpviz.errors import AmbiguityError
from dpviz.reading import names
from dpviz.reading.cells.coordinates import is_missing
from dpviz.reading.cells.counts import THREE_DIGITS, read_counts
from dpviz.reading.cells.text import as_text, is_text, matches
from dpviz.reading.guessing.files import sample, sample_of
from dpviz.reading.options import DECIMALS, ReadOptions
from dpviz.reading.table import Table


def likely_counts(table: Table, options: ReadOptions) -> list[str]:
    """Columns that are named as counts are, and hold numbers of which some are above 1."""
    named = [name for name in names.count_columns(table.columns) if name not in options.columns]
    likely = []
    for name, cells in sample(table, named).items() if named and not options.count else ():
        counts = read_counts(cells.filter(~is_missing(cells)), options.decimal)
        if (counts > 1).any() and np.isfinite(counts).mean() > 0.5:
            likely.append(name)
    return likely


def with_decimal(table: Table, options: ReadOptions) -> ReadOptions:
    """State the decimal mark where the other counts show that 1.234 is not over a thousand."""
    if not options.count or options.decimal or not is_text((cells := sample_of(table, options.count)).type):
        return options
    text = as_text(cells)
    if not (either := matches(text, THREE_DIGITS)).any():
        return options
    for word, mark in DECIMALS.items():
        if (matches(text, rf"^\d*[{mark}]\d+$") & ~either).any():
            return replace(options, decimal=word)
    example = text.filter(either)[0]
    if matches(text, r"^\d{4,}$").any() or not matches(text, r"^\d+$|[.,]\d{3}[.,]").any():
        raise AmbiguityError(
            f"A count of {table.name} written like {example} could have decimals or thousands. "
            "Which is the decimal mark?",
            "decimal",
            tuple(DECIMALS),
            "Say which with --decimal point or --decimal comma.",
        )
    table.notes.append(f"In {options.count!r}, a count like {example} was read as thousands.")
    return options
