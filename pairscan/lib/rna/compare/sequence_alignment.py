"""Global sequence alignment in linear space: Hirschberg's halving, with Myers and Miller's gaps."""

import itertools
from collections.abc import Sequence

import numpy as np

from pairscan.lib.arrays import Bytes, Floats, Ints, U
from pairscan.lib.native.jit import kernel
from pairscan.lib.rna.compare.costs import Costs


@kernel
def _last_row(first: Bytes, second: Bytes, costs: Costs, leading: float) -> tuple[Floats, Floats]:
    """The best score of `first` against each prefix of `second`, and the best that ends deleting.

    `leading` is what opening a deletion costs at the very start.
    """
    opening, extend = costs.gap_open - costs.gap_extend, costs.gap_extend
    best = -opening - extend * np.arange(len(second) + 1)
    best[0], deleting = 0, np.full(len(second) + 1, -np.inf)
    for i, base in enumerate(first):
        diagonal, scores, inserting = best[0], costs.bases[base], -np.inf
        left = best[0] = deleting[0] = -leading - extend * (i + 1)
        for j in range(len(second)):
            above = best[U(j + 1)]
            # An insertion is never worth reopening, so `left` leaves it out and the chain is short.
            inserting = max(inserting - extend, left - costs.gap_open)
            deleted = deleting[U(j + 1)] = max(deleting[U(j + 1)] - extend, above - costs.gap_open)
            left = max(deleted, diagonal + scores[second[U(j)]])
            best[U(j + 1)], diagonal = max(left, inserting), above
    return best, deleting


@kernel
def _place_one(base: int, second: Bytes, costs: Costs, cheaper_end: float) -> int:
    """Where a single base goes, or -1. Costs that every choice pays are left out."""
    opening = costs.gap_open - costs.gap_extend
    best, chosen = -cheaper_end - opening - 2 * costs.gap_extend, -1
    for j in range(len(second)):
        score = costs.bases[base, second[j]] - opening * ((j > 0) + (j < len(second) - 1))
        if score > best:
            best, chosen = score, j
    return chosen


@kernel
def _mapping(first: Bytes, second: Bytes, costs: Costs) -> Ints:
    opening, mapping = costs.gap_open - costs.gap_extend, np.full(len(first), -1)
    # A deletion that goes on from a neighbouring block is already open, and its end costs 0.
    waiting = [(0, len(first), 0, len(second), opening, opening)]
    while waiting:
        top, bottom, left, right, leading, trailing = waiting.pop()
        if top == bottom or left == right:
            continue
        middle, columns = (top + bottom) // 2, second[left:right]
        if bottom - top == 1:
            j = _place_one(first[top], columns, costs, min(leading, trailing))
            mapping[top] = left + j if j >= 0 else -1
            continue
        down, down_deleting = _last_row(first[top:middle], columns, costs, leading)
        up, up_deleting = _last_row(
            first[middle:bottom][::-1].copy(), columns[::-1].copy(), costs, trailing
        )
        apart, across = down + up[::-1], down_deleting + up_deleting[::-1] + opening
        gap = int(across.max() > apart.max())
        cut, inner = left + int((across if gap else apart).argmax()), opening * (1 - gap)
        waiting.append((top, middle - gap, left, cut, leading, inner))
        waiting.append((middle + gap, bottom, cut, right, inner, trailing))
    return mapping


def align_sequences(
    first: Bytes, second: Bytes, costs: Costs, fixed: Sequence[tuple[int, int]] = ()
) -> tuple[float, Ints]:
    """The best score, and for each position of `first` its position in `second`, or -1."""
    mapping = np.full(len(first) + 1, -1)
    for (i, j), (k, m) in itertools.pairwise([(-1, -1), *sorted(fixed), (len(first), len(second))]):
        if m <= j:
            return -np.inf, mapping[:-1]
        block = _mapping(first[i + 1 : k].copy(), second[j + 1 : m].copy(), costs)
        mapping[i + 1 : k], mapping[k] = np.where(block < 0, -1, block + j + 1), m
    ours = np.flatnonzero(mapping >= 0)
    gaps = np.diff([ours, mapping[ours]], prepend=-1) - 1
    score = costs.bases[first[ours[:-1]], second[mapping[ours[:-1]]]].sum()
    score -= (costs.gap_open + costs.gap_extend * (gaps[gaps > 0] - 1)).sum()
    return float(score), mapping[:-1]
