"""A document's bytes in blocks that threads can fetch side by side, where its packing allows."""

import os
import struct
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import IO

from isal import igzip

from pairscan.lib.io.documents import Document

Fetch = Callable[[], bytes]
_BGZF_START, _BGZF_FIELD = b"\x1f\x8b\x08\x04", b"\x06\0BC\x02\0"
_BGZF_HEADER = struct.Struct("<4s6x6sH")
_BGZF_RATIO = 4  # about what DNA unpacks to


def block_fetchers(document: Document, stream: IO[bytes], size: int) -> Iterator[Fetch]:
    """`stream` is the document's content, and must stay open. Blocks have about `size` bytes."""
    if isinstance(document.content, Path) and not stream.tell():
        head = document.head()
        with open(document.content, "rb") as file:
            start, end = file.read(1 << 16), file.seek(0, os.SEEK_END)
            if start.startswith(head):
                read = partial(_read, document.content, size)
                yield from (partial(read, at) for at in range(0, end, size))
                return
            # The first block may be the shorter, as when files are joined with `cat`.
            first = igzip.decompress(start[: _bgzf_size(start)])[: len(head)]
            if first and head.startswith(first):
                yield from _bgzf_fetchers(document.content, file, size)
                return
    yield from _in_turn(stream, size)


def _in_turn(stream: IO[bytes], size: int) -> Iterator[Fetch]:
    while block := stream.read(size):
        yield partial(bytes, block)


def _read(path: Path, size: int, offset: int) -> bytes:
    with open(path, "rb") as file:
        file.seek(offset)
        return file.read(size)


def _unpack(path: Path, size: int, offset: int) -> bytes:
    return bytes(igzip.decompress(_read(path, size, offset)))


def _bgzf_size(header: bytes) -> int:
    """0 if no BGZF block starts here."""
    start, field, size = _BGZF_HEADER.unpack_from(header.ljust(_BGZF_HEADER.size))
    return size + 1 if (start, field) == (_BGZF_START, _BGZF_FIELD) else 0


def _bgzf_fetchers(path: Path, file: IO[bytes], size: int) -> Iterator[Fetch]:
    start = end = 0
    while length := _bgzf_size(os.pread(file.fileno(), _BGZF_HEADER.size, end)):
        end += length
        if (end - start) * _BGZF_RATIO >= size:
            yield partial(_unpack, path, end - start, start)
            start = end
    file.seek(start)  # the last blocks, and any plain gzip that was joined on with `cat`
    with igzip.open(file) as rest:
        yield from _in_turn(rest, size)
