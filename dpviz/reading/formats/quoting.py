"""One line of delimited text as cells, however its quotes fall."""

import re
from functools import cache

_INSIDE = r'(?:[^"]++|"")*+'
_ESCAPED = r'(?:[^"\\]++|\\.|"")*+'


class Grammar:
    """Every pattern is possessive, so that matching takes time in step with the line's length."""

    def __init__(self, delimiter: str) -> None:
        mark = re.escape(delimiter)
        gap = " ++" if delimiter == " " else mark
        pad = "" if delimiter == " " else " *+"
        ends = rf"{pad}(?={mark}|\Z)"
        self._cell = re.compile(
            rf'(?:{pad}"({_INSIDE})"{ends}|{pad}"({_ESCAPED})"{ends}|([^{mark}]*+))({gap})?', re.S
        )
        cell = rf'(?:{pad}"{_INSIDE}"{pad}|[^"{mark}\n]*+)'
        self._opener = re.compile(rf'((?:{cell}{gap})*+){pad}"{_INSIDE}', re.S)
        self._closer = re.compile(rf'{_INSIDE}"((?:{gap}{cell})*+)', re.S)
        record = rf"{cell}(?:{gap}{cell})*+\r?\n"
        self._record = re.compile(record.encode(), re.S)
        self._delimiter = delimiter

    def cells(self, line: str) -> list[str]:
        line, cells, at = line.strip("\r\n" + " " * (self._delimiter == " ")), [], 0
        while found := self._cell.match(line, at):
            quoted, escaped, bare, more = found.groups()
            cells.append(bare if bare is not None else (quoted or escaped or "").replace('""', '"'))
            if not more:
                break
            at = found.end()
        return cells

    def opens_quote(self, line: str) -> bool:
        return self._opener.fullmatch(line) is not None

    def record_end(self, block: bytes, start: int) -> int | None:
        """Where the well-formed row at `start` ends, taking in line breaks inside quotes."""
        found = self._record.match(block, start)
        return found.end() if found else None

    def cells_alone(self, line: str, width: int, last_needed: int) -> list[str]:
        """The cells of a line that may be one end of a row with a line break inside quotes.

        The first line of such a row holds the cells before the break and its last line those after it,
        so only one of the two has the coordinates.
        """
        line = line.rstrip("\r")
        opener, closer = self._opener.fullmatch(line), self._closer.fullmatch(line)
        before = self.cells(opener[1])[: None if self._delimiter == " " else -1] if opener else []
        if closer and len(before) <= last_needed:
            after = self.cells("x" + closer[1])[1:]
            return [""] * (width - len(after)) + after if len(after) < width else []
        return before if opener else self.cells(line)


grammar = cache(Grammar)
