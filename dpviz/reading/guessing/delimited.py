"""Delimited text whose first lines show its dialect, and whose rows may span lines."""

import codecs
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from dpviz import limits
from dpviz.errors import LimitError
from dpviz.reading.formats import delimited, header, lines
from dpviz.reading.formats.delimited import best_split, cells_of
from dpviz.reading.formats.quoting import grammar
from dpviz.reading.formats.splitting import Cuts, Mended, Splitter
from dpviz.reading.guessing.header import find_header, names_coordinates
from dpviz.reading.options import DELIMITERS, ReadOptions
from dpviz.reading.sources import File
from dpviz.reading.table import Chunk, Table

_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "gb18030", "cp932", "cp949")


def guess_delimited(file: File, options: ReadOptions) -> Table:
    known = delimited.known_encoding(file, options)
    page = None if known else _code_page(file, options)
    encoding = known or page or "utf-8"
    cr = options.header_row == 0 or lines.first_line_ends_in_cr(file, encoding)

    def blocks(cr: bool) -> lines.Blocks:
        return lines.blocks(_limited(file.name, lines.pieces(file, encoding, cr=cr)), encoding)

    head = list(delimited.first_lines(blocks(cr), options))
    delimited.require_text(file.name, head, encoding, options, "".join(head[:20]))
    head = [*map(delimited.without_hint, head)]
    delimiter, row = _dialect(head, options)
    mark = DELIMITERS[delimiter]
    if row:
        text = _header_text(head, row)
        columns, skip = delimited.columns_in(file.name, text, mark), row + text.count("\n")
    else:
        width = max(len(grammar(mark).cells(line)) for line in head)
        columns, skip = delimited.named_columns(file.name, [""] * width), 0
    joiner = _Joiner(mark, columns, len(columns) if row else 0)

    def chunks(wanted: Sequence[str]) -> Iterator[Chunk]:
        body = _whole_rows(lines.after(blocks(cr or row == 0), skip))
        return (joiner.chunk(block, done, wanted) for block, done in body)

    settled = replace(options, encoding=encoding, delimiter=delimiter, header_row=row)
    notes = [legacy_note(file.name, page)] if page else []
    return Table(file.name, columns, chunks, settled, notes=notes, schema=False)


def _code_page(file: File, options: ReadOptions) -> str | None:
    """The legacy encoding that makes the most of the header, unless the file is UTF-8."""
    if is_utf8(head := file.head(lines.BLOCK_BYTES)):
        return None
    top = head.splitlines()[:20]
    return max(
        _CODE_PAGES, key=lambda page: max(best_split(t.decode(page, "replace"), options)[0] for t in top)
    )


def is_utf8(head: bytes) -> bool:
    """One stray byte does not make a UTF-8 file a legacy one."""
    text = codecs.getincrementaldecoder("utf-8")("replace").decode(head)
    return 2 * text.count("\ufffd") <= len(text) - len(text.encode("ascii", "ignore"))


def legacy_note(name: str, encoding: str) -> str:
    return f"{name} is not UTF-8, so it was read as {encoding}. If names look wrong, set the encoding."


def _dialect(head: list[str], options: ReadOptions) -> tuple[str, int]:
    """The delimiter, and the header's row."""
    if row := options.header_row:
        sureness, _, delimiter = best_split(_header_text(head, row), options)
        return delimiter if sureness > 1 else _steadiest(head[row - 1 :], options), row
    if options.header_row == 0:
        return _steadiest(head, options), 0
    texts = [_header_text(head, row) for row in range(1, len(head) + 1)]
    tried = dict.fromkeys([_steadiest(head, options), *(best_split(text, options)[2] for text in texts[:20])])
    found = []
    for delimiter in tried:
        rows = [cells_of(text, delimiter) for text in texts]
        row = find_header(rows, options)
        sure = names_coordinates(rows, row, options)
        found.append((sure and best_split(texts[row - 1], options)[2] == delimiter, delimiter, row))
    return max(found, key=lambda guess: (guess[0], guess[2] if guess[0] else 0))[1:]


def _steadiest(head: list[str], options: ReadOptions) -> str:
    """The delimiter that cuts most lines into the same number of cells."""
    if options.delimiter:
        return options.delimiter
    filled = [line for line in head if line.strip()]
    top = filled[0] if filled else ""
    if best_split(top, options)[:2] == (1, 1) and not re.search(r"[,;|\t]", top):
        alone = [re.search(r"[^\W\d_]{2}", line) for line in filled[1:]]
        if len(top.split()) == 1 or not any(alone):
            return "tab"
    if (
        not re.search(r"[;|\t]", top)
        and "," in top
        and len({len(cells_of(line, "comma")) for line in filled}) == 1
    ):
        return "comma"  # whatever other marks the cells below hold
    for name in ("tab", "semicolon", "pipe", "comma", "space"):
        widths = Counter(len(cells_of(line, name)) for line in filled)
        if sum(count for width, count in widths.items() if width > 1) > 0.7 * len(filled):
            return name
    return best_split(top, options)[2]


def _header_text(head: list[str], row: int) -> str:
    """The header's line, and the lines after it if it breaks a name inside quotes."""
    text = head[row - 1]
    for mark in DELIMITERS.values():
        if grammar(mark).opens_quote(text):
            block = "\n".join([*head[row - 1 : row + 20], ""]).encode()
            if end := grammar(mark).record_end(block, 0):
                return block[: end - 1].decode()
    return text


class _Joiner(Splitter):
    def irregular(self, block: bytes, cuts: Cuts, last: int, keep: np.ndarray) -> tuple[Mended, int]:
        """Line breaks inside quotes stay in their cell, and the lines after them are struck from `keep`."""
        rules, width, rows, spanning, resume = grammar(self.delimiter), self.width, {}, 0, 0
        for number, (start, stop) in cuts.items():
            if number < resume:
                continue
            line = block[start:stop].decode()
            end = rules.record_end(block, start) if (opens := rules.opens_quote(line)) else None
            cells = rules.cells(block[start:end].decode()) if end else []
            if end and len(cells) >= width and not (width and any(cells[width:])):
                resume = number + block.count(b"\n", start, end)
                keep[number + 1 : resume] = False
                spanning += 1
            elif opens or len(cells := rules.cells(line)) != width:  # or else its quote is just an inch mark
                cells = rules.cells_alone(line, width, last)
            rows[number] = cells
        return rows, spanning


def _whole_rows(blocks: lines.Blocks) -> lines.Blocks:
    """Move a block's last lines to the next block if they leave a quote open."""
    held = b""
    for block, done in blocks:
        block, held = held + block, b""
        if b'"' in block and block.count(b'"') % 2:
            cut, quotes = len(block), 0
            for _ in range(header.SEARCHED_ROWS):
                start = block.rfind(b"\n", 0, cut - 1) + 1
                quotes, cut = quotes + block.count(b'"', start, cut), start
                if quotes % 2 or not cut:
                    break
            if quotes % 2 and cut:
                block, held = block[:cut], block[cut:]
        yield block, done
    if held:
        yield held, 1.0


def _limited(name: str, pieces: lines.Blocks) -> lines.Blocks:
    """Refuse a line or a file past its limit. A release cannot, as that would depend on the rows."""
    size = carried = 0
    for piece, done in pieces:
        require_streamable(name, size := size + len(piece))
        end = piece.find(b"\n")
        if carried + (len(piece) if end < 0 else end) > limits.LINE_BYTES:
            raise LimitError(
                f"{name} has a line longer than the limit of {limits.LINE_BYTES / 2**20:g} MB. "
                "Save it as a table with one row on each line."
            )
        carried = carried + len(piece) if end < 0 else len(piece) - piece.rfind(b"\n") - 1
        yield piece, done


def require_streamable(name: str, size: int) -> None:
    if size > limits.UNPACKED_BYTES:
        raise LimitError(
            f"{name} unpacks to more than the limit of {limits.UNPACKED_BYTES / 2**30:g} GB. "
            "Keep fewer rows or columns."
        )
