"""BGZF: gzip in small blocks, which threads can write and an index can point into."""

import struct

import numpy as np
from isal import isal_zlib

from pairscan.lib.arrays import Ints

BLOCK = 0xFF00
HEADER = bytes.fromhex("1f8b08040000000000ff060042430200")
END_OF_FILE = HEADER + bytes.fromhex("1b0003000000000000000000")


def _deflate(plain: memoryview) -> bytes:
    # At level 1, ISA-L's bytes vary between runs, unless a stream starts with a short flush.
    stream = isal_zlib.compressobj(1, isal_zlib.DEFLATED, -15)
    start = stream.compress(plain[:8]) + stream.flush(isal_zlib.Z_SYNC_FLUSH)
    return start + stream.compress(plain[8:]) + stream.flush()


def compress(data: memoryview) -> tuple[bytes, Ints]:
    """The blocks, and the offset of each and of their end."""
    blocks = []
    for start in range(0, len(data), BLOCK):
        plain = data[start : start + BLOCK]
        packed = _deflate(plain)
        trailer = struct.pack("<II", isal_zlib.crc32(plain), len(plain))
        blocks.append(HEADER + struct.pack("<H", len(packed) + 25) + packed + trailer)
    return b"".join(blocks), np.cumsum([0, *map(len, blocks)])


def virtual_offsets(offsets: Ints, size: int, blocks: Ints) -> Ints:
    """Offsets into `size` plain bytes, as (offset of the block) << 16 | (offset within it)."""
    inside = blocks[offsets // BLOCK] << 16 | offsets % BLOCK
    return np.where(offsets == size, blocks[-1] << 16, inside)
