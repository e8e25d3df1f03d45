"""Searching one strand of one stretch of sequence by structure: the filter, then the aligner."""

from typing import NamedTuple

import numpy as np

from pairscan.lib.arrays import Bytes, Floats, Ints, Shorts
from pairscan.lib.genome.alphabet import N
from pairscan.lib.genome.chunks import Chunk
from pairscan.lib.native.simd import LANES
from pairscan.lib.rna.align.aligner import Aligner, band_around
from pairscan.lib.rna.align.model import Model
from pairscan.lib.rna.align.query import Query
from pairscan.lib.rna.align.states import Band
from pairscan.lib.rna.search.composition import MAX_CREDIT, composition_bits
from pairscan.lib.rna.search.guide import trace
from pairscan.lib.rna.search.nodes import UNITS_PER_BIT, build_nodes, max_stretch
from pairscan.lib.rna.search.open_ends import shares_before, with_open_ends
from pairscan.lib.rna.search.seeds import peaks
from pairscan.lib.rna.search.structure_filter import (
    DRIFT,
    MINUS_INFINITY,
    Strand,
    Tables,
    run_structure_filter,
)

TILE = 1024
# N scores nothing, which beats random bases. So a start with half of the query over N must reach
# this many bits, however low the floor is.
_FLOOR_OVER_N = 7
# A probe looks around one diagonal. The longer the query, the further its gaps lead from that.
_BASES_PER_PROBE_VECTOR = 200


class Survivor(NamedTuple):
    """A start that passed the filter, with the band that it is aligned in."""

    start: int
    target: Bytes
    band: Band
    bias: float  # the bits that composition explains
    kept: Chunk  # the query positions that the filter did not put over N at either end


def margin_for(query: Query) -> int:
    """How far past the starts that it is asked about a search may read."""
    return 2 * len(query.rna) + TILE + 4 * DRIFT


class StrandSearch:
    """Owns its tables, so each thread needs its own."""

    def __init__(self, query: Query, chain: Floats) -> None:
        self._query, self._length, self._chain = query, len(query.rna), chain
        self._nodes = nodes = build_nodes(query.model)
        self._scanning = Tables.for_nodes(nodes, TILE + 2 * DRIFT, keep_all=False)
        vectors = min(1 + self._length // _BASES_PER_PROBE_VECTOR, 3)
        self._probing = Tables.for_nodes(nodes, vectors * LANES, keep_all=False)
        self._tracing = Tables.for_nodes(nodes, 2 * DRIFT, keep_all=True)
        self._aligner = Aligner(query.model, query.bags, 2 * query.reach + 1, local=True)
        self._shares = shares_before(query)

    def _run(self, tables: Tables, strand: Strand, start: int, scores: Shorts) -> None:
        origin = start - (tables.width - len(scores)) // 2
        read = strand.bases[origin:][: tables.width + self._length + max_stretch(self._length)]
        run_structure_filter(tables, self._nodes, strand, origin, scores, N in read.tobytes())

    def filter(
        self, strand: Strand, span: Chunk, floor: float, seeds: Ints | None = None
    ) -> tuple[Ints, Floats]:
        """The starts in `span` that reach `floor` bits, composition allowed for.

        With `seeds`, only starts near one are looked at. Those outside the span count too.
        """
        radius = self._length // 2
        wide = Chunk(span.start - radius, span.end + radius)
        scores = np.full(wide.size + TILE + 2 * LANES, MINUS_INFINITY, np.int16)
        if seeds is None:
            tables, size, tiles = self._scanning, TILE, np.arange(wide.start, wide.end, TILE)
        else:
            size, tiles = LANES, seeds - LANES // 2
            tables, tiles = self._probing, tiles[(tiles > wide.start - LANES) & (tiles < wide.end)]
        own = np.empty(size, np.int16)
        for at in tiles.tolist():
            if strand.bases[at : at + size + self._length].min() < N:
                self._run(tables, strand, at, own)
                known = scores[at - wide.start + LANES :][:size]
                np.maximum(known, own, out=known)
        scores = scores[LANES:][: wide.size]
        if (unknown := strand.unknown[wide.start : wide.end + self._length]).any():
            counts = np.cumsum(unknown > 0, dtype=np.int32)
            shares = np.minimum(
                1, 2 * (counts[self._length :] - counts[: wide.size]) / self._length
            )
            handicap = np.clip(_FLOOR_OVER_N - floor, 0, 1000) * UNITS_PER_BIT
            scores = np.maximum(scores - np.rint(handicap * shares), MINUS_INFINITY).astype(
                np.int16
            )
        lowest = int(max((floor - MAX_CREDIT) * UNITS_PER_BIT, MINUS_INFINITY + 1))
        found = peaks(scores, radius, lowest)
        bits = scores[found] / UNITS_PER_BIT
        bits -= composition_bits(strand.bases, found + wide.start, self._length, self._chain)
        return found[bits >= floor] + wide.start, bits[bits >= floor]

    def best_near(self, strand: Strand, start: int) -> tuple[float, int]:
        """The filter's best score within half a vector of `start`, and where it is."""
        self._run(self._probing, strand, start - LANES // 2, scores := np.empty(LANES, np.int16))
        return scores.max() / UNITS_PER_BIT, start - LANES // 2 + int(scores.argmax())

    def survivor(self, strand: Strand, start: int) -> Survivor | None:
        """None if the filter's alignment has no known base."""
        reach = self._query.reach
        self._run(self._tracing, strand, start, np.empty(0, np.int16))
        guide = trace(self._tracing, self._nodes, start - DRIFT, DRIFT)
        if not len(inside := start + np.flatnonzero(strand.bases[start : guide[-1]] < N)):
            return None
        first, last = int(inside[0]), int(inside[-1]) + 1
        around = first - reach + np.flatnonzero(strand.bases[first - reach : last + reach] < N)
        low, high = int(around[0]), int(around[-1]) + 1
        kept = Chunk(
            int(np.searchsorted(guide, first, "right")) if first > start else 0,
            int(np.searchsorted(guide, last, "right")),
        )
        if kept.size < 1:
            return None
        bias = composition_bits(strand.bases, np.array([first]), last - first, self._chain)[0]
        band = band_around(np.clip(guide, first, last) - low, reach, high - low)
        return Survivor(low, strand.bases[low:high].copy(), band, bias, kept)

    def odds(self, survivor: Survivor, model: Model | None = None) -> float:
        """The likelihood ratio in bits, under the query's model or one that has its gaps."""
        summed = self._aligner.summed_score(survivor.target, survivor.band, model)
        return summed - self._query.normaliser

    def score(self, survivor: Survivor) -> float:
        return self.odds(survivor) - survivor.bias

    def truncated(self, survivor: Survivor) -> tuple[float, Model]:
        """The score if what lies over N is not held against it, and the model that says so."""
        (first, end), shares = survivor.kept, self._shares
        model = with_open_ends(self._query.model, shares, first, end)
        spared = shares[-1] - shares[end] + shares[first]
        return self.odds(survivor, model) + spared - survivor.bias, model

    def places(self, survivor: Survivor, model: Model | None = None) -> Ints:
        """The best alignment: each query position's place on the strand, or -1."""
        mapping = np.array(next(self._aligner.mappings(survivor.target, survivor.band, model)))
        return np.where(mapping >= 0, mapping + survivor.start, -1)
