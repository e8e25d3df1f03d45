"""A piece of genome, in the two encodings that the scan's kernels read."""

import numpy as np

from pairscan.lib.arrays import Bytes
from pairscan.lib.genome.alphabet import N
from pairscan.lib.native.jit import inline, kernel

PAIR_CODES = 17  # the last is any pair with an N


@kernel
def pair_codes(bases: Bytes) -> Bytes:
    pairs = np.full(len(bases), PAIR_CODES - 1, np.uint8)
    following = bases[1:]
    for i in range(len(following)):
        known = np.uint8(bases[i] | following[i]) < np.uint8(N)
        pairs[i] = np.uint8(4 * bases[i] + following[i]) if known else np.uint8(PAIR_CODES - 1)
    return pairs


@kernel
def quad_codes(bases: Bytes) -> Bytes:
    """The four bases from each position on. N reads as A: filters pass it, full scoring won't."""
    quads = np.zeros(len(bases), np.uint8)
    second, third, fourth = bases[1:], bases[2:], bases[3:]
    for i in range(len(fourth)):
        quads[i] = bases[i] << 6 | (second[i] & 3) << 4 | (third[i] & 3) << 2 | fourth[i] & 3
    return quads


@inline
def all_unknown(bases: Bytes, start: int, end: int) -> bool:
    """Filters skip such stretches, which would read as poly-A and swamp them."""
    while start < end and bases[np.uint64(start)] == N:
        start += 1
    return start == end
