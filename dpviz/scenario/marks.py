"""Sites that a column of their own file marks as open or forbidden."""

from dpviz.errors import InputError
from dpviz.geo.sites import Column, SiteTable
from dpviz.reading.table import find_name, listed

_YES = {"1", "true", "t", "yes", "y", "x", "✓", "ja", "oui", "si", "sí", "sim", "wahr", "vrai"}
_NO = {"", "-", "0", "na", "n/a", "nan"} | {
    "false",
    "f",
    "no",
    "n",
    "nein",
    "non",
    "não",
    "nee",
    "falsch",
    "faux",
}
_WORDS = {
    "open": {"open", "opened", "existing", "built", "active", "required"},
    "forbidden": {"forbidden", "excluded", "banned", "blocked", "unavailable"},
    "neither": {"candidate", "proposed", "new", "available", "allowed"},
}


def marking_column(table: SiteTable | None, name: str, mark: str) -> Column:
    if table is None:
        raise InputError(f"The {mark} column is a column of a file of sites, and these sites are a grid.")
    columns = {column.name: column for column in table.columns}
    if (found := find_name([*columns], str(name))) is None:
        choose = f"Choose one of {listed([*columns])}." if columns else "Add one."
        raise InputError(f"{table.name} has no column {name!r} to mark sites as {mark}. {choose}")
    return columns[found]


def marked_by(table: SiteTable | None, name: str | None, mark: str) -> list[int]:
    """The sites' numbers. One column of words, such as open, candidate and forbidden, can give both marks."""
    if not name:
        return []
    column = marking_column(table, name, mark)
    words = [value.strip().casefold() for value in column.values]
    if unclear := sorted(set(words).difference(_YES, _NO, *_WORDS.values())):
        raise InputError(
            f"The column {column.name!r} holds {listed(unclear, 3)}, which does not say whether a site is "
            f"{mark}. Use 1 and 0, yes and no, or the words open, candidate and forbidden."
        )
    numbers = table.numbers if table else ()
    return [number for number, word in zip(numbers, words, strict=True) if word in _YES | _WORDS[mark]]
