"""Scoring candidates in full, and putting the sites among them in order."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pairscan.lib.arrays import Bytes, Floats, Indexes, Ints, U
from pairscan.lib.native.jit import bare_kernel, inline, kernel
from pairscan.lib.scan.encodings import PAIR_CODES
from pairscan.lib.scan.patterns import PATTERN_BITS, SITE, Candidates, Pattern, Sites


class Weights(NamedTuple):
    columns: Floats  # [column, pair code], pattern after pattern
    first_column: Ints
    cutoffs: Floats

    @classmethod
    def of(cls, patterns: Sequence[Pattern]) -> "Weights":
        matrices = [pattern.matrix().weights.reshape(-1, 16) for pattern in patterns]
        columns = np.pad(np.concatenate(matrices), ((0, 0), (0, 1)), constant_values=-np.inf)
        first = np.cumsum([0, *map(len, matrices)])
        return cls(columns.ravel(), first, np.array([p.plan.cutoff for p in patterns]))


@kernel
def _by_pattern(candidates: Candidates, patterns: int) -> tuple[Ints, Indexes]:
    first = np.zeros(patterns + 1, np.int64)
    for pattern in candidates.patterns:
        first[U(pattern)] += 1
    first = np.cumsum(first)
    # Three spare entries, since starts are scored four at a time.
    starts = np.zeros(len(candidates.starts) + 3, np.int32)
    for i, pattern in enumerate(candidates.patterns):
        first[U(pattern)] -= 1
        starts[U(first[U(pattern)])] = candidates.starts[i]
    return first, starts


@inline
def four_scores(
    weights: Weights, pairs: Bytes, pattern: int, starts: tuple[int, int, int, int]
) -> tuple[float, float, float, float]:
    """Four sums run side by side, as each must wait for its own last addition."""
    a, b, c, d = U(starts[0]), U(starts[1]), U(starts[2]), U(starts[3])
    sum_a = sum_b = sum_c = sum_d = 0.0
    columns, column = weights.columns, U(weights.first_column[U(pattern)] * PAIR_CODES)
    for i in range(weights.first_column[U(pattern + 1)] - weights.first_column[U(pattern)]):
        sum_a += columns[column + pairs[a + U(i)]]
        sum_b += columns[column + pairs[b + U(i)]]
        sum_c += columns[column + pairs[c + U(i)]]
        sum_d += columns[column + pairs[d + U(i)]]
        column += U(PAIR_CODES)
    return sum_a, sum_b, sum_c, sum_d


@bare_kernel
def _keep_sites(
    weights: Weights, pairs: Bytes, first: Ints, starts: Indexes, low: int, high: int, sites: Sites
) -> int:
    """A pattern's weights stay in the cache for all its windows."""
    count = 0
    for pattern, cutoff in enumerate(weights.cutoffs):
        for at in range(first[pattern], first[pattern + 1], 4):
            four = starts[U(at)], starts[U(at + 1)], starts[U(at + 2)], starts[U(at + 3)]
            for i, score in enumerate(four_scores(weights, pairs, pattern, four)):
                start, site = starts[U(at + i)], sites[U(count)]
                site.key, site.score = (start - low) << PATTERN_BITS | pattern, score
                ours = (at + i < first[pattern + 1]) & (low <= start) & (start < high)
                count += ours & (score >= cutoff)
    return count


@kernel
def _by_position(cells: Ints, positions: int, result: Ints) -> None:
    """A stable radix sort in two passes. A site is two cells, which copy faster than a record."""
    bits = 0
    while 4**bits < positions:
        bits += 1
    mask, shift = U((1 << bits) - 1), U(PATTERN_BITS + bits)
    low, high = np.zeros(1 << bits, np.uint32), np.zeros(1 << bits, np.uint32)
    for at in range(0, len(cells), 2):
        low[U(cells[at]) >> U(PATTERN_BITS) & mask] += 2
        high[U(cells[at]) >> shift] += 2
    low_total = high_total = 0
    for digit in range(len(low)):
        low[digit], low_total = low_total, low_total + low[digit]
        high[digit], high_total = high_total, high_total + high[digit]
    _deal(cells, U(PATTERN_BITS), mask, low, result)
    _deal(result, shift, mask, high, cells)


@inline
def _deal(cells: Ints, shift: U, mask: U, places: NDArray[np.uint32], result: Ints) -> None:
    for at in range(0, len(cells), 2):
        key, score = cells[U(at)], cells[U(at + 1)]
        digit = U(key) >> shift & mask
        place = places[digit]
        result[U(place)], result[U(place + 1)], places[digit] = key, score, place + 2


def confirm(weights: Weights, pairs: Bytes, candidates: Candidates, low: int, high: int) -> Sites:
    """The sites that start in [low, high), in order, with positions counted from `low`."""
    first, starts = _by_pattern(candidates, len(weights.cutoffs))
    sites = np.empty(len(starts), SITE)
    sites = sites[: _keep_sites(weights, pairs, first, starts, low, high, sites)]
    _by_position(sites.view(np.int64), high - low, np.empty(2 * len(sites), np.int64))
    return sites
