"""Delimited text: the header line settles the dialect, and each line after it is one row."""

import codecs
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from dpviz.errors import AmbiguityError, InputError
from dpviz.reading.formats import header, lines
from dpviz.reading.formats.quoting import grammar
from dpviz.reading.formats.splitting import Splitter, by_delimiter
from dpviz.reading.options import DELIMITERS, ReadOptions, position
from dpviz.reading.sources import File
from dpviz.reading.table import Chunk, Table, column_names

_EXCEL_HINT = re.compile(r'"?sep=.?"?[,;\s]*', re.I)
_MOST_COLUMNS = 20_000
_SEARCHED_COLUMNS = 2_000


def open_delimited(file: File, options: ReadOptions) -> Table:
    if options.headless:
        return _open_headless(file, options)
    encoding = known_encoding(file, options) or "utf-8"
    cr = lines.first_line_ends_in_cr(file, encoding)

    def blocks() -> lines.Blocks:
        return lines.blocks(lines.pieces(file, encoding, cr=cr), encoding)

    head: list[str] = []
    for line in first_lines(blocks(), options):
        head.append(line)
        if len(head) >= (options.header_row or 1) and re.search(r"[^\s,;]", without_hint(line)):
            break
    require_text(file.name, head, encoding, options)
    delimiter, row, text = _from_header(file.name, [*map(without_hint, head)], options)
    columns = columns_in(file.name, text, DELIMITERS[delimiter])
    splitter = Splitter(DELIMITERS[delimiter], columns, len(columns))

    def chunks(wanted: Sequence[str]) -> Iterator[Chunk]:
        return (splitter.chunk(block, done, wanted) for block, done in lines.after(blocks(), row))

    settled = replace(options, encoding=encoding, delimiter=delimiter, header_row=row)
    return Table(file.name, columns, chunks, settled, schema=False)


def _open_headless(file: File, options: ReadOptions) -> Table:
    """Any line may be somebody's, so no line is skipped, and none says how the others are read.

    A header that is there after all holds no coordinates, and is dropped like any bad row.
    """
    # A count's thousands mark could pass for a delimiter.
    if (options.header_row == 0 or options.count) and options.delimiter is None:
        question = f"{file.name} is read with no header to show what separates its columns. What does?"
        raise AmbiguityError(question, "delimiter", tuple(DELIMITERS))
    encoding = codecs.lookup(options.encoding or "utf-8").name
    if encoding in ("utf-16", "utf-32"):  # the publisher says that the file starts with a byte-order mark
        encoding += "-be" if file.head(4).lstrip(b"\0").startswith(b"\xfe\xff") else "-le"
    columns = column_names([""] * header.stated_width(options))
    place = max(0, position(options.lat or options.point or options.zone) - 1)
    pattern = r"^[^,;|]*\d[^,;|]*(,[^,;|]*)?$" if options.lat else r"\d" if options.point else r"^[^,;|]+$"

    def chunks(wanted: Sequence[str]) -> Iterator[Chunk]:
        for block, done in lines.blocks(lines.pieces(file, encoding, cr=True), encoding):
            block = block if options.encoding else lines.narrowed(block)
            if options.delimiter:
                parts = {DELIMITERS[options.delimiter]: block}
            else:  # cut at the wrong mark, one person's rows could pass for many people's
                parts = by_delimiter(block, len(columns), place, pattern, sole=bool(options.person))
            for mark, part in parts.items():
                yield Splitter(mark, columns, 0).chunk(part, done, wanted)

    return Table(file.name, columns, chunks, options, schema=False)


def known_encoding(file: File, options: ReadOptions) -> str | None:
    """The one that the file's first bytes show, or else the one that is stated."""
    stated = options.encoding and codecs.lookup(options.encoding).name
    return lines.marked_encoding(file.head(4)) or (
        f"{stated}-le" if stated in ("utf-16", "utf-32") else stated
    )


def first_lines(blocks: lines.Blocks, options: ReadOptions) -> Iterator[str]:
    """The lines among which a header is looked for."""
    size, wanted = 0, (options.header_row or 0) + header.SEARCHED_ROWS
    for block, _ in blocks:
        found = block.split(b"\n", wanted)[:-1]
        yield from (line[: lines.BLOCK_BYTES].decode(errors="ignore") for line in found)
        size, wanted = size + len(block), wanted - len(found)
        if not wanted or size > 4 * lines.BLOCK_BYTES:
            return


def without_hint(line: str) -> str:
    return "" if _EXCEL_HINT.fullmatch(line) else line


def require_text(name: str, head: list[str], encoding: str, options: ReadOptions, judged: str = "") -> None:
    """Refuse a file that is empty, too short or binary. The last goes by `judged`, or else the first line."""
    first = next((line for line in head if line.strip()), None)
    if first is None:
        raise header.no_header(name)
    control = len(re.findall(r"[\x00-\x08\x0e-\x19]", text := judged or first))
    if control > len(text) / 20 and best_split(first, options)[0] < 2:
        raise InputError(
            f"{name} is not text in {encoding}, nor another format that can be read. Save it as CSV, "
            "Parquet, xlsx, GeoJSON, GeoPackage or a zipped shapefile, or state its --encoding."
        )
    if (options.header_row or 0) > len(head):
        raise InputError(f"{name} has no line {options.header_row}. Correct --header-row.")


def cells_of(line: str, delimiter: str) -> list[str]:
    return grammar(DELIMITERS[delimiter]).cells(line[: 2**16])[:_SEARCHED_COLUMNS]


def best_split(line: str, options: ReadOptions) -> tuple[int, int, str]:
    """The delimiter that makes the most of a header line, after how sure and how wide it makes it."""
    marks = [name for name in ("tab", "semicolon", "pipe", "comma") if len(cells_of(line, name)) > 1]
    # A tab is the safest mark for a lone column, whose cells may hold commas and spaces.
    tried = [options.delimiter] if options.delimiter else marks or ["tab", "space"]
    splits = [
        (header.recognised(cells := cells_of(line, name), options)[0], len(cells), name) for name in tried
    ]
    return max(splits, key=lambda found: (found[0], found[1] if marks else 0))


def _from_header(name: str, head: list[str], options: ReadOptions) -> tuple[str, int, str]:
    row = options.header_row or next((n for n, line in enumerate(head, 1) if line.strip(" \t\r,;")), 1)
    text = head[row - 1]
    delimiter = best_split(text, options)[2]
    if grammar(DELIMITERS[delimiter]).opens_quote(text):  # a row could be what closes it
        raise InputError(
            f"The header of {name} runs past its line, inside quotes, and a release reads each line alone. "
            "Put the header on one line, or give --header-row 0, --delimiter and the columns by position."
        )
    if options.header_row is None:
        header.require_header(name, cells_of(text, delimiter), options)
    return delimiter, row, text


def columns_in(name: str, text: str, mark: str) -> tuple[str, ...]:
    return named_columns(name, grammar(mark).cells(re.sub(r"^#+ +", "", text) if mark == " " else text))


def named_columns(name: str, cells: list[str]) -> tuple[str, ...]:
    if len(cells) > _MOST_COLUMNS:
        raise InputError(f"{name} has over {_MOST_COLUMNS:,} columns. Check its delimiter and line ends.")
    return column_names(cells)
