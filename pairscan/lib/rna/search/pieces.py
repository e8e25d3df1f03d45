"""Alignments by sequence: fragments, genes with long gaps, and all hits of a long query."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pairscan.lib.arrays import Bytes, Floats, Ints
from pairscan.lib.genome.alphabet import N
from pairscan.lib.genome.chunks import Chunk
from pairscan.lib.rna.align.model import DELETED, SKIPPED
from pairscan.lib.rna.align.query import Query
from pairscan.lib.rna.search import chaining
from pairscan.lib.rna.search.chaining import UNITS_PER_BIT, USED, ChainScores
from pairscan.lib.rna.search.composition import composition_bits
from pairscan.lib.rna.search.open_ends import shares_before
from pairscan.lib.rna.search.splicing import (
    MAX_LONG_GAP,
    MIN_LONG_GAP,
    long_gap_cost,
    unbroken_runs,
)

# Near-identity alone counts for no more than this: enough in any genome, and little enough that
# whole homologs are ranked by their structure.
_MAX_CLOSE_BITS = 64
_MIN_CLOSE_BITS, _MAX_PER_SEED = 26, 20


class Piece(NamedTuple):
    places: Ints  # each query position's, on the strand, or -1
    bits: float  # the likelihood ratio, with the choice of this part of the query paid for
    support: float  # the same under the query's own model, with that choice free


def slack_for(length: int) -> int:
    """How far from its seed's diagonal an alignment may stray."""
    return MAX_LONG_GAP + length // 10


class PieceSearch:
    """Owns its table, so each thread needs its own."""

    def __init__(self, query: Query, chain: Floats) -> None:
        self._query, self._length, self._chain = query, len(query.rna), chain
        self._distant = chaining.distant_scores(query.model)
        self._close = chaining.close_scores(query.rna.bases)
        self._slack, self._shares = slack_for(self._length), shares_before(query)
        self._table = np.empty((self._length + 1, 2 * self._slack + 1), np.int32)

    def around(self, bases: Bytes, seed: int, held: Chunk, floor: float | None) -> Iterator[Piece]:
        """The pieces near a diagonal, in the contig that `held` spans.

        With a `floor`, there are none unless the best distant alignment reaches that many bits.
        """
        origin = seed - self._slack
        window = bases[origin : seed + self._slack + self._length + 1].copy()
        window[: max(held.start - origin, 0)] = window[max(held.end - origin, 0) :] = N
        lowest = max(floor or 0, 1)
        if (distant := next(self._alignments(self._distant, window, lowest), None)) is not None:
            yield (whole := self._piece(window, origin, distant[1], -math.inf))
            # Chaining knows no long pair, so it may join a true part to a chance one.
            if len(runs := unbroken_runs(distant[1])) > 1:
                parts = (self._piece(window, origin, own, -math.inf) for own in runs)
                if (part := max(parts, key=lambda own: own.support)).support > whole.support:
                    yield part
        if distant is not None or floor is None:
            for bits, mapping in self._alignments(self._close, window.copy(), _MIN_CLOSE_BITS):
                yield self._piece(window, origin, mapping, bits)

    def _alignments(
        self, scores: ChainScores, window: Bytes, floor: float
    ) -> Iterator[tuple[float, Ints]]:
        """Best first, with no base in two. Each but the last marks its bases in the window."""
        for _ in range(_MAX_PER_SEED):
            units, row, lane = chaining.fill(scores, window, self._table)
            if units < floor * UNITS_PER_BIT:
                return
            mapping = chaining.trace_back(scores, window, self._table, row, lane)
            if not len(known := np.flatnonzero((mapping >= 0) & (window[mapping] < N))):
                return
            mapping[: known[0]] = mapping[known[-1] + 1 :] = -1
            yield units / UNITS_PER_BIT, mapping
            window[mapping[known]] = USED

    def _piece(self, window: Bytes, origin: int, mapping: Ints, close: float) -> Piece:
        letters = window[mapping[mapping >= 0]]
        bias = composition_bits(letters, np.zeros(1, np.int64), len(letters), self._chain)[0]
        support, choices = self._odds(window, mapping) - bias, math.log2(self._length)
        bits = max(min(close - bias - choices, _MAX_CLOSE_BITS), support - 2 * choices + 1)
        return Piece(np.where(mapping >= 0, mapping + origin, -1), bits, support)

    def _odds(self, window: Bytes, mapping: Ints) -> float:
        """Of this one alignment under the query's model, pairs included, with its ends free."""
        model, matched = self._query.model, np.flatnonzero(mapping >= 0)
        symbols = np.full(self._length, SKIPPED)
        symbols[matched] = window[mapping[matched]]
        bits = model.bases[matched, symbols[matched]].sum()
        deleted, inserted = np.diff(matched) - 1, np.diff(mapping[matched]) - 1
        for index in np.flatnonzero(deleted + inserted):
            first, end = matched[index] + 1, matched[index + 1]
            if deleted[index] >= MIN_LONG_GAP:  # what is lost whole has no pairs to answer for
                bits -= long_gap_cost(self._query, end, deleted[index])
            elif deleted[index]:
                symbols[first:end] = DELETED
                bits -= model.delete_open[first] + model.delete_extend[first + 1 : end].sum()
            if size := inserted[index]:
                cost = model.insert_open[end] + model.insert_extend[end] * (size - 1)
                is_long = size >= MIN_LONG_GAP
                bits -= min(cost, long_gap_cost(self._query, end, size)) if is_long else cost
        left, right = symbols[model.arcs.T]
        bonus = model.arc_bonus[np.arange(len(left)), left, right]
        bits += bonus[np.maximum(left, right) < SKIPPED].sum()
        return float(bits - np.diff(self._shares)[symbols != SKIPPED].sum())
