"""CSV and its relatives: settle the dialect, then stream the rows."""

import codecs
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from dpviz.errors import AmbiguityError, InputError
from dpviz.reading.formats import header, lines
from dpviz.reading.formats.quoting import grammar
from dpviz.reading.formats.splitting import by_delimiter, split
from dpviz.reading.options import DELIMITERS, ReadOptions, position
from dpviz.reading.sources import File
from dpviz.reading.table import Chunk, Table, column_names

_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "gb18030", "cp932", "cp949")
_EXCEL_HINT = re.compile(r'"?sep=.?"?[,;\s]*', re.I)
_MOST_COLUMNS = 20_000
_SEARCHED_COLUMNS = 2_000


def open_delimited(file: File, options: ReadOptions, infer: bool) -> Table:
    if options.headless and not infer:
        return _open_headless(file, options)
    notes: list[str] = []
    encoding = _encoding(file, options, infer, notes)
    cr = options.header_row == 0 or lines.first_line_ends_in_cr(file, encoding)
    head = _head(file, encoding, cr, options, infer)
    delimiter, row = (_guess if infer else _from_header)(file.name, head, options)
    columns, skip = _columns(file.name, head if infer else head[:row], DELIMITERS[delimiter], row)
    cr = cr or row == 0

    def chunks(wanted: Sequence[str]) -> Iterator[Chunk]:
        positions, width = [columns.index(name) for name in wanted], len(columns) if row else 0
        body = _after(lines.blocks(file, encoding, cr=cr, infer=infer), skip)
        for block, done in _whole_rows(body) if infer else body:
            cells, long, spanning = split(block, DELIMITERS[delimiter], positions, width, join=infer)
            yield Chunk(dict(zip(wanted, cells, strict=True)), done, long, spanning)

    settled = replace(options, encoding=encoding, delimiter=delimiter, header_row=row)
    return Table(file.name, columns, chunks, settled, notes=notes, schema=False)


def _open_headless(file: File, options: ReadOptions) -> Table:
    """Any line may be somebody's, so no line is skipped, and none says how the others are read.

    A header that is there after all holds no coordinates, and is dropped like any bad row.
    """
    if options.header_row == 0 and options.delimiter is None:
        question = f"{file.name} has no header to show what separates its columns. What does?"
        raise AmbiguityError(question, "delimiter", tuple(DELIMITERS))
    encoding = codecs.lookup(options.encoding or "utf-8").name
    if encoding in ("utf-16", "utf-32"):  # the publisher says that the file starts with a byte-order mark
        encoding += "-be" if file.head(4).lstrip(b"\0").startswith(b"\xfe\xff") else "-le"
    columns = column_names([""] * header.stated_width(options))
    place = max(0, position(options.lat or options.point or options.zone) - 1)
    pattern = r"^[^,;|]*\d[^,;|]*(,[^,;|]*)?$" if options.lat else r"\d" if options.point else r"^[^,;|]+$"

    def chunks(wanted: Sequence[str]) -> Iterator[Chunk]:
        positions = [columns.index(name) for name in wanted]
        for block, done in lines.blocks(file, encoding, cr=True, infer=False):
            block = block if options.encoding else lines.narrowed(block)
            parts = {DELIMITERS[options.delimiter]: block} if options.delimiter else None
            for mark, part in (parts or by_delimiter(block, len(columns), place, pattern)).items():
                cells, _, _ = split(part, mark, positions, 0, join=False)
                yield Chunk(dict(zip(wanted, cells, strict=True)), done)

    return Table(file.name, columns, chunks, options, schema=False)


def _encoding(file: File, options: ReadOptions, infer: bool, notes: list[str]) -> str:
    head = file.head(lines.BLOCK_BYTES if infer else 4)
    stated = options.encoding and codecs.lookup(options.encoding).name
    if marked := lines.marked_encoding(head):
        return marked
    if stated or not infer:
        return f"{stated}-le" if stated in ("utf-16", "utf-32") else stated or "utf-8"
    if not lines.is_utf8(head):
        top = head.splitlines()[:20]
        page = max(
            _CODE_PAGES,
            key=lambda page: max(_best_split(line.decode(page, "replace"), options)[0] for line in top),
        )
        notes.append(lines.legacy_note(file.name, page))
        return page
    return "utf-8"


def _head(file: File, encoding: str, cr: bool, options: ReadOptions, infer: bool) -> list[str]:
    head: list[str] = []
    size, wanted = 0, (options.header_row or 0) + header.SEARCHED_ROWS
    for block, _ in lines.blocks(file, encoding, cr=cr, infer=infer):
        head += [
            line[: lines.BLOCK_BYTES].decode(errors="ignore") for line in block.split(b"\n", wanted)[:-1]
        ]
        size += len(block)
        if len(head) >= wanted or size > 4 * lines.BLOCK_BYTES:
            break
    first = next((line for line in head if line.strip()), None)
    if first is None:
        raise InputError(f"{file.name} is empty. It needs a header and at least one row.")
    control = len(re.findall(r"[\x00-\x08\x0e-\x19]", text := "".join(head[:20]) if infer else first))
    if control > len(text) / 20 and _best_split(first, options)[0] < 2:
        raise InputError(
            f"{file.name} is not text in {encoding}, nor another format that can be read. Save it as CSV, "
            "Parquet, xlsx, GeoJSON, GeoPackage or a zipped shapefile, or state its --encoding."
        )
    if (options.header_row or 0) > len(head):
        raise InputError(f"{file.name} has no line {options.header_row}. Correct --header-row.")
    return ["" if _EXCEL_HINT.fullmatch(line) else line for line in head[:wanted]]


def _cells(line: str, delimiter: str) -> list[str]:
    return grammar(DELIMITERS[delimiter]).cells(line[: 2**16])[:_SEARCHED_COLUMNS]


def _best_split(line: str, options: ReadOptions) -> tuple[int, int, str]:
    """The delimiter that makes the most of a header line, after how sure and how wide it makes it."""
    marks = [name for name in ("tab", "semicolon", "pipe", "comma") if len(_cells(line, name)) > 1]
    # A tab is the safest mark for a lone column, whose cells may hold commas and spaces.
    tried = [options.delimiter] if options.delimiter else marks or ["tab", "space"]
    splits = [
        (header.recognised(cells := _cells(line, name), options)[0], len(cells), name) for name in tried
    ]
    return max(splits, key=lambda found: (found[0], found[1] if marks else 0))


def _header_text(head: list[str], row: int) -> str:
    """The header's line, and the lines after it if it breaks a name inside quotes."""
    text = head[row - 1]
    for mark in DELIMITERS.values():
        if grammar(mark).opens_quote(text):
            block = "\n".join([*head[row - 1 : row + 20], ""]).encode()
            if end := grammar(mark).record_end(block, 0):
                return block[: end - 1].decode()
    return text


def _from_header(name: str, head: list[str], options: ReadOptions) -> tuple[str, int]:
    row = options.header_row or next((n for n, line in enumerate(head, 1) if line.strip(" \t\r,;")), 1)
    text = head[row - 1]
    delimiter = _best_split(text, options)[2]
    if grammar(DELIMITERS[delimiter]).opens_quote(text):  # a row could be what closes it
        raise InputError(
            f"The header of {name} runs past its line, inside quotes, and a release reads each line alone. "
            "Put the header on one line, or give --header-row 0, --delimiter and the columns by position."
        )
    if options.header_row is None:
        header.require_header(name, _cells(text, delimiter), options)
    return delimiter, row


def _guess(name: str, head: list[str], options: ReadOptions) -> tuple[str, int]:
    if options.header_row:
        sureness, _, delimiter = _best_split(_header_text(head, options.header_row), options)
        return delimiter if sureness > 1 else _steadiest(
            head[options.header_row - 1 :], options
        ), options.header_row
    if options.header_row == 0:
        return _steadiest(head, options), 0
    texts = [_header_text(head, row) for row in range(1, len(head) + 1)]
    tried = dict.fromkeys(
        [_steadiest(head, options), *(_best_split(text, options)[2] for text in texts[:20])]
    )
    found = []
    for delimiter in tried:
        rows = [_cells(text, delimiter) for text in texts]
        row = header.find_header(rows, options)
        sure = row > 0 and header.recognised(rows[row - 1], options)[0] > 1
        found.append((sure and _best_split(texts[row - 1], options)[2] == delimiter, delimiter, row))
    return max(found, key=lambda guess: (guess[0], guess[2] if guess[0] else 0))[1:]


def _steadiest(head: list[str], options: ReadOptions) -> str:
    """The delimiter that cuts most lines into the same number of cells."""
    if options.delimiter:
        return options.delimiter
    filled = [line for line in head if line.strip()]
    top = filled[0] if filled else ""
    if _best_split(top, options)[:2] == (1, 1) and not re.search(r"[,;|\t]", top):
        alone = [re.search(r"[^\W\d_]{2}", line) for line in filled[1:]]
        if len(top.split()) == 1 or not any(alone):
            return "tab"
    for name in ("tab", "semicolon", "pipe", "comma", "space"):
        widths = Counter(len(_cells(line, name)) for line in filled)
        if sum(count for width, count in widths.items() if width > 1) > 0.7 * len(filled):
            return name
    return _best_split(top, options)[2]


def _columns(name: str, head: list[str], mark: str, row: int) -> tuple[tuple[str, ...], int]:
    """The column names, and how many lines come before the rows."""
    if row == 0:
        cells, skip = [""] * max(len(grammar(mark).cells(line)) for line in head), 0
    else:
        text = _header_text(head, row)
        cells = grammar(mark).cells(re.sub(r"^#+ +", "", text) if mark == " " else text)
        skip = row + text.count("\n")
    if len(cells) > _MOST_COLUMNS:
        raise InputError(f"{name} has over {_MOST_COLUMNS:,} columns. Check its delimiter and line ends.")
    return column_names(cells), skip


def _after(blocks: Iterator[tuple[bytes, float]], skip: int) -> Iterator[tuple[bytes, float]]:
    for block, done in blocks:
        if skip:
            *skipped, block = block.split(b"\n", skip)
            skip -= len(skipped)
        if block:
            yield block, done


def _whole_rows(blocks: Iterator[tuple[bytes, float]]) -> Iterator[tuple[bytes, float]]:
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
