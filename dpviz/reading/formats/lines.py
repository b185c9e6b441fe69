"""A text file as blocks of whole UTF-8 lines. How a line is cut and decoded depends on no other row."""

import codecs
import re
from collections.abc import Iterator

from dpviz import limits
from dpviz.reading.cells.text import decode
from dpviz.reading.sources import File, damaged

BLOCK_BYTES = 2**20
Blocks = Iterator[tuple[bytes, float]]  # each with the share of the file read
_NARROW = re.compile(r"\0?(?:[^\0]\0)*+[^\0]?")
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}


def marked_encoding(head: bytes) -> str | None:
    """The encoding that a file's first bytes show: a byte-order mark, or the zero bytes of UTF-16."""
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    zeros = "".join("x" if byte else "0" for byte in head[:4])
    return {"x0x0": "utf-16-le", "0x0x": "utf-16-be"}.get(zeros)


def is_wide(encoding: str) -> bool:
    return codecs.lookup(encoding).name.startswith(("utf-16", "utf-32"))


def narrowed(block: bytes) -> bytes:
    """UTF-16 that was taken for UTF-8, mended line by line where every second byte is zero.

    Half of any other letter could pass for a delimiter and shift the columns, so its line stays unreadable.
    """
    text = block.decode().replace("ÿþ", "").replace("þÿ", "")
    if "\0" in text:
        text = "\n".join(
            line.replace("\0", "") if _NARROW.fullmatch(line) else line for line in text.split("\n")
        )
    return text.encode()


def first_line_ends_in_cr(file: File, encoding: str) -> bool:
    head = file.head(BLOCK_BYTES)
    if is_wide(encoding):
        head = head.decode(encoding, "replace").encode()
    ending = re.search(rb"\r\n|\r|\n", head)
    return ending is not None and ending.group() == b"\r"


def blocks(pieces: Blocks, encoding: str) -> Blocks:
    """Blocks that end in a line feed. A line past the limit is emptied."""
    rest, overlong, done = b"", False, 0.0
    for piece, done in pieces:
        end = piece.find(b"\n")
        # No piece is longer than the limit, so only the line carried into it can be.
        overlong = overlong or len(rest) + (len(piece) if end < 0 else end) > limits.LINE_BYTES
        if end < 0:
            rest = b"" if overlong else rest + piece
            continue
        cut = piece.rfind(b"\n") + 1
        block = piece[end:cut] if overlong else rest + piece[:cut]
        rest, overlong = piece[cut:], False
        yield _utf8(block, encoding), done
    if rest:
        yield _utf8(rest + b"\n", encoding), done


def after(blocks: Blocks, skip: int) -> Blocks:
    for block, done in blocks:
        if skip:
            *skipped, block = block.split(b"\n", skip)
            skip -= len(skipped)
        if block:
            yield block, done


def pieces(file: File, encoding: str, *, cr: bool) -> Blocks:
    """The file's bytes, cut anywhere. With `cr`, a lone carriage return ends a line too."""
    wide = codecs.getincrementaldecoder(encoding)("replace") if is_wide(encoding) else None
    after_cr = False
    with damaged(file.name), file.open() as (stream, done):
        while piece := stream.read(min(BLOCK_BYTES, limits.LINE_BYTES // 2)):
            if wide:
                piece = wide.decode(piece).encode()
            if cr:
                piece = piece.removeprefix(b"\n") if after_cr else piece
                after_cr = piece.endswith(b"\r")
                piece = piece.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
            yield piece, done()


def _utf8(block: bytes, encoding: str) -> bytes:
    if block.isascii():
        return block
    if is_wide(encoding) or encoding.startswith("utf-8"):
        text = decode(block)
    else:  # line by line, so that half a character cannot swallow a line's end
        text = "\n".join(line.decode(encoding, "replace") for line in block.split(b"\n"))
    return text.replace("\ufeff", "").encode()
