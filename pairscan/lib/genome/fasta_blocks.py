"""A FASTA file in blocks: as text, or encoded already where a block holds only bases."""

import codecs
import io
import re
from collections.abc import Iterator
from contextlib import closing
from typing import NamedTuple

from pairscan.lib.io.blocks import Fetch, block_fetchers
from pairscan.lib.io.documents import Document
from pairscan.lib.native.threads import ordered_map

_BLOCK = 1 << 21
# A file of fewer blocks is read as text sooner than the kernel is loaded.
_TEXT_BLOCKS = 16
_LINE = 200


class Encoded(NamedTuple):
    codes: memoryview
    lines: int
    ends_line: bool


def fasta_blocks(document: Document, table: bytes, threads: int) -> Iterator[str | Encoded]:
    """Text never ends inside a title, a comment or a number, and a title precedes any codes."""
    encoding = document.encoding()

    def fetched(numbered: tuple[int, Fetch]) -> tuple[bytes, Encoded | None]:
        block = numbered[1]()
        if numbered[0] < _TEXT_BLOCKS or encoding.startswith(("utf-16", "utf-32")):
            return block, None
        from pairscan.lib.genome.plain_lines import encode_lines

        found = encode_lines(block, table) if block else None
        return block, found and Encoded(*found, block.endswith(b"\n"))

    with document.open_bytes() as stream:
        decoder = codecs.getincrementaldecoder(encoding)("windows")
        newlines, rest, has_title = io.IncrementalNewlineDecoder(decoder, True), "", False
        if document.head().startswith(b"##gff"):  # as Prokka writes it, with the sequence last
            yield "\n" * next((n for n, row in enumerate(stream, 1) if row[:7] == b"##FASTA"), 0)
        fetchers = enumerate(block_fetchers(document, stream, _BLOCK))
        with closing(ordered_map(fetched, fetchers, threads)) as blocks:
            for block, encoded in blocks:
                if encoded and has_title and not rest and newlines.getstate() == (b"", 0):
                    yield encoded
                    continue
                text = rest + newlines.decode(block).replace("\ufeff", "")
                end = _safe_end(text)
                rest, has_title = text[end:], has_title or text.find(">", 0, end) >= 0
                yield text[:end]
        yield rest + newlines.decode(b"", True)


def _safe_end(text: str) -> int:
    start = text.rfind("\n") + 1
    if text.find(">", start) >= 0 or text.find(";", start) >= 0:
        return start
    other = re.compile("[^A-Za-z]").search(text, max(start, len(text) - _LINE))
    if not other:
        return len(text)
    return start if len(text) - start <= _LINE else len(text.rstrip(" \t0123456789"))
