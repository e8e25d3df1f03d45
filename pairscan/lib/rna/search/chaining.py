"""The best local alignment of the query's sequence near a diagonal, with long gaps at a flat cost.

Row i has the query's first i positions behind it, and its lane k has used i + k window bases.
The last base of a hairpin's pair also scores the pair, as if no gap lay between the two.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pairscan.lib.arrays import Bytes, Floats, Ints
from pairscan.lib.genome.alphabet import N
from pairscan.lib.native.jit import inline, kernel
from pairscan.lib.rna.align.model import Model
from pairscan.lib.rna.search.sequence_filter import hairpin_pairs

Table = NDArray[np.int32]

UNITS_PER_BIT = 8
USED = N + 1  # a base of the window that an earlier alignment has taken
_NEVER = -(1 << 20)
# Odds for a homolog that is about 90% identical, against uniform bases.
_CLOSE_MATCH, _CLOSE_MISMATCH = 1.8, -2.9


class ChainScores(NamedTuple):
    """In units. Gaps are costs."""

    pairs: Ints  # [position, 6 * (the base that faces its partner) + (its own)]
    spans: Ints  # how far back that partner is, or 0
    opening: int
    extending: int
    jumping: int  # a gap of any length
    end_bonus: int  # for reaching either end of the query


def _in_units(pairs: Floats, spans: Ints, *costs: float) -> ChainScores:
    units = np.rint(pairs * UNITS_PER_BIT).astype(np.int64)
    units[:, :, USED] = _NEVER
    return ChainScores(
        units.reshape(len(units), -1), spans, *(round(c * UNITS_PER_BIT) for c in costs)
    )


def distant_scores(model: Model) -> ChainScores:
    pairs = np.zeros((len(model.bases), USED + 1, USED + 1))
    pairs[:, :, :N] = model.bases[:, None, :N]
    spans, bonus = hairpin_pairs(model)
    pairs[:, :N, :N] += bonus
    return _in_units(pairs, spans, 6, 1, 12, 4)


def close_scores(bases: Bytes) -> ChainScores:
    pairs = np.zeros((len(bases), USED + 1, USED + 1))
    pairs[:, :, :N] = np.where(bases[:, None] == np.arange(N), _CLOSE_MATCH, _CLOSE_MISMATCH)[
        :, None
    ]
    pairs[bases == N] = 0
    return _in_units(pairs, np.zeros(len(bases), np.int64), 8, 2, 22, 0)


@inline
def _matched(scores: ChainScores, window: Bytes, position: int, lane: int) -> int:
    at = np.uint64(position + lane)
    other = window[np.uint64(at - np.uint64(scores.spans[position]))]
    return int(scores.pairs[position, np.uint64(6 * other + window[at])])


@inline
def _gap_cost(scores: ChainScores, length: int) -> int:
    return min(scores.opening + (length - 1) * scores.extending, scores.jumping)


@kernel
def fill(scores: ChainScores, window: Bytes, table: Table) -> tuple[int, int, int]:
    """The best score, and the row and lane in which its last match lies."""
    length, lanes = table.shape[0] - 1, table.shape[1]
    opening, extending, jumping = scores.opening, scores.extending, scores.jumping
    # By the bases used, which a deletion does not change.
    deleted, leapt = np.full(length + lanes, _NEVER), np.full(length + lanes, _NEVER)
    table[0] = scores.end_bonus
    best, best_row, best_lane = 0, 0, 0
    for position in range(length):
        above, row = table[position], table[position + 1]
        inserted = jumped = _NEVER
        bonus = scores.end_bonus * (position == length - 1)
        for lane in range(1, lanes):
            used = np.uint64(position + lane)
            deleted[used] = max(deleted[used] - extending, above[np.uint64(lane)] - opening)
            leapt[used] = max(leapt[used], above[np.uint64(lane)] - jumping)
        for lane in range(lanes):
            used = np.uint64(position + 1 + lane)
            match = above[np.uint64(lane)] + _matched(scores, window, position, lane)
            if match + bonus > best:
                best, best_row, best_lane = match + bonus, position + 1, lane
            own = max(max(match, 0), max(deleted[used], leapt[used]))
            row[np.uint64(lane)] = max(own, max(inserted, jumped))
            inserted, jumped = max(inserted - extending, own - opening), max(jumped, own - jumping)
    return best, best_row, best_lane


@inline
def _gap_into(scores: ChainScores, table: Table, row: int, lane: int) -> tuple[int, int]:
    """The cell from which a gap leads to this one."""
    for length in range(1, table.shape[1]):
        before = table[row, lane] + _gap_cost(scores, length)
        if length <= lane and table[row, lane - length] == before:
            return row, lane - length
        is_inside = length <= row and lane + length < table.shape[1]
        if is_inside and table[row - length, lane + length] == before:
            return row - length, lane + length
    return 0, 0


@kernel
def trace_back(scores: ChainScores, window: Bytes, table: Table, row: int, lane: int) -> Ints:
    """After `fill`: each query position's place in the window, or -1."""
    mapping, is_last = np.full(table.shape[0] - 1, -1), True
    while is_last or (row > 0 and table[row, lane] > 0):
        match = table[row - 1, lane] + _matched(scores, window, row - 1, lane)
        if is_last or table[row, lane] == match:
            row, is_last = row - 1, False
            mapping[row] = row + lane
        else:
            row, lane = _gap_into(scores, table, row, lane)
    return mapping
