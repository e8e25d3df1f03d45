"""The 16-bit checksum of BSD `sum`, which Ensembl publishes. No library offers it."""

from pathlib import Path

import numpy as np

from pairscan.lib.arrays import Bytes
from pairscan.lib.native.jit import kernel


@kernel
def _continued(total: int, data: Bytes) -> int:
    for byte in data:
        total = ((total >> 1 | total << 15) + byte) & 0xFFFF
    return total


def bsd_sum(path: Path) -> str:
    """The sum and the number of 1 KiB blocks."""
    total = 0
    with open(path, "rb") as stream:
        while block := stream.read(1 << 22):
            total = _continued(total, np.frombuffer(block, np.uint8))
        return f"{total}:{-(-stream.tell() // 1024)}"
