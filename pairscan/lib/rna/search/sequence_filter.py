"""The sequence-only stage of `mode: fast`: a local alignment in bytes, at every diagonal.

Lane k is the diagonal on which the query would start at k. Gaps cost the same for each base and are
only looked for between blocks of query positions, so a block's lanes stay in registers.
"""

import numpy as np

from pairscan.lib.arrays import Bytes
from pairscan.lib.native.jit import bare_kernel
from pairscan.lib.native.simd import LANES, add, broadcast, load, lookup, maximum, store, subtract
from pairscan.lib.rna.align.model import Model

UNITS_PER_BIT = 4
BLOCK = 4
# Each pass of gaps moves by up to this many diagonals, at these costs in bits.
GAP_COSTS = (5, 6, 7)
_BIAS = 4 * UNITS_PER_BIT
_REACH = len(GAP_COSTS)
_GAP_UNITS = tuple(np.uint8(cost * UNITS_PER_BIT) for cost in GAP_COSTS)


def profile_of(model: Model) -> Bytes:
    """For each query position, a lookup table of its scores, made positive by a bias."""
    units = np.clip(np.rint(model.bases[:, :4] * UNITS_PER_BIT) + _BIAS, 0, 2 * _BIAS).astype(
        np.uint8
    )
    return np.tile(units, LANES // 4)


@bare_kernel
def run_sequence_filter(
    profile: Bytes, bases: Bytes, origin: int, rows: Bytes, best: Bytes
) -> None:
    """Raise `best[k]` to the best local score that ends on diagonal `origin + k`.

    `rows` is two zeroed rows, each LANES longer than `best` at both ends.
    """
    bias, pitch = broadcast(np.uint8(_BIAS)), len(best) + 2 * LANES
    for block in range(0, len(profile), BLOCK):
        turn = block // BLOCK % 2
        old, new = turn * pitch + LANES, (1 - turn) * pitch + LANES
        for k in range(0, len(best), LANES):
            score = load(rows, old + k)
            for gap in range(_REACH):
                moved = maximum(load(rows, old + k - gap - 1), load(rows, old + k + gap + 1))
                score = maximum(score, subtract(moved, broadcast(_GAP_UNITS[gap])))
            top = load(best, k)
            for i in range(block, min(block + BLOCK, len(profile))):
                match = lookup(load(profile, i * LANES), load(bases, origin + k + i))
                score = subtract(add(score, match), bias)
                top = maximum(top, score)
            store(rows, new + k, score)
            store(best, k, top)
