"""Searching one strand of one stretch of sequence: the filter, then the aligner."""

from typing import NamedTuple

import numpy as np

from pairscan.lib.arrays import Bytes, Floats, Ints, Shorts
from pairscan.lib.genome.alphabet import N
from pairscan.lib.genome.chunks import Chunk
from pairscan.lib.native.jit import kernel
from pairscan.lib.native.simd import LANES
from pairscan.lib.rna.align.aligner import Aligner, band_around
from pairscan.lib.rna.align.model import Model
from pairscan.lib.rna.align.query import Query
from pairscan.lib.rna.align.states import Band
from pairscan.lib.rna.search.composition import MAX_CREDIT, composition_bits
from pairscan.lib.rna.search.guide import trace
from pairscan.lib.rna.search.nodes import UNITS_PER_BIT, build_nodes
from pairscan.lib.rna.search.sequence_filter import profile_of, run_sequence_filter
from pairscan.lib.rna.search.structure_filter import (
    DRIFT,
    MINUS_INFINITY,
    Tables,
    run_structure_filter,
)

TILE = 1024
_SEQUENCE_TILE = 8192
_MAX_UNKNOWN = 0.25
_STAND_INS = np.random.default_rng(0).integers(0, 4, 4099, np.uint8)


class Strand(NamedTuple):
    bases: Bytes
    known: Bytes  # for the filter: N is replaced by arbitrary bases
    fourfold: Bytes

    @classmethod
    def of(cls, bases: Bytes) -> "Strand":
        known = np.where(bases == N, np.resize(_STAND_INS, len(bases)), bases)
        return cls(bases, known, 4 * known)


class Survivor(NamedTuple):
    """A start that passed the filter, with the band that it is aligned in."""

    start: int
    target: Bytes
    band: Band
    correction: float


def margin_for(query: Query) -> int:
    """How far past the starts that it is asked about a search may read."""
    return 2 * len(query.rna) + TILE + 4 * DRIFT


@kernel
def peaks(scores: Shorts, radius: int, floor: int) -> Ints:
    """The positions that reach `floor` and are the first best within `radius` on either side."""
    found, position = [0][:0], radius
    while position < len(scores) - radius:
        score, ahead = scores[position], position + 1
        if score >= floor:
            while ahead <= position + radius and scores[ahead] <= score:
                ahead += 1
            if ahead > position + radius and scores[position - radius : position].max() < score:
                found.append(position)
        position = ahead
    return np.array(found)


class StrandSearch:
    """Owns its tables, so each thread needs its own."""

    def __init__(self, query: Query, chain: Floats) -> None:
        self._query, self._length, self._chain = query, len(query.rna), chain
        self._nodes = nodes = build_nodes(query.model)
        self._scanning = Tables.for_nodes(nodes, TILE + 2 * DRIFT, keep_all=False)
        self._probing = Tables.for_nodes(nodes, LANES + 2 * DRIFT, keep_all=False)
        self._profile = profile_of(query.model)
        self._tracing = Tables.for_nodes(nodes, 2 * DRIFT, keep_all=True)
        self._aligner = Aligner(query.model, query.bags, 2 * query.reach + 1, local=True)

    def seeds(self, strand: Strand, span: Chunk, floor: int) -> tuple[Ints, Bytes]:
        """Starts near which the query's sequence alone reaches `floor`, and its score there."""
        radius = DRIFT // 2
        size = -(-(span.size + 2 * radius) // LANES) * LANES
        scores = np.zeros(size, np.uint8)
        for part in Chunk(0, size).split(_SEQUENCE_TILE):
            # Lanes at a tile's edge miss the gaps that lead into it, so tiles overlap.
            best = np.zeros(part.size + LANES, np.uint8)
            rows = np.zeros(2 * (len(best) + 2 * LANES), np.uint8)
            origin = span.start - radius + part.start - LANES // 2
            run_sequence_filter(self._profile, strand.known, origin, rows, best)
            scores[part.start : part.end] = best[LANES // 2 : -LANES // 2]
        found = peaks(scores[: span.size + 2 * radius].astype(np.int16), radius, max(floor, 1))
        return found + span.start - radius, scores[found]

    def filter(
        self, strand: Strand, span: Chunk, floor: float, sequence_floor: int | None = None
    ) -> tuple[Ints, Floats]:
        """The starts in `span` that reach `floor` bits, composition allowed for.

        With a `sequence_floor`, only starts near a seed are looked at.
        """
        radius = self._length // 2
        wide = Chunk(span.start - radius, span.end + radius)
        scores = np.full(wide.size + TILE + 2 * LANES, MINUS_INFINITY, np.int16)
        if sequence_floor is None:
            tables, tiles = self._scanning, np.arange(wide.start, wide.end, TILE)
        else:
            seeds = self.seeds(
                strand, Chunk(wide.start - LANES // 2, wide.end + LANES // 2), sequence_floor
            )[0]
            tables, tiles = self._probing, seeds - LANES // 2
        size = tables.width - 2 * DRIFT
        for at in tiles.tolist():
            if strand.bases[at : at + size + self._length].min() < N:
                tile = scores[at - wide.start + LANES :][:size]
                run_structure_filter(
                    tables, self._nodes, strand.known, strand.fourfold, at - DRIFT, tile
                )
        lowest = int(max((floor - MAX_CREDIT) * UNITS_PER_BIT, MINUS_INFINITY + 1))
        found = peaks(scores[LANES:][: wide.size], radius, lowest)
        bits = scores[LANES:][found] / UNITS_PER_BIT
        bits -= composition_bits(strand.bases, found + wide.start, self._length, self._chain)
        return found[bits >= floor] + wide.start, bits[bits >= floor]

    def survivor(self, strand: Strand, start: int, limits: tuple[int, int]) -> Survivor | None:
        """`limits` are the ends of the contig. None if the stretch is largely unknown."""
        nodes, reach, origin = self._nodes, self._query.reach, start - DRIFT
        run_structure_filter(
            self._tracing, nodes, strand.known, strand.fourfold, origin, np.empty(0, np.int16)
        )
        guide = np.clip(trace(self._tracing, nodes, origin, DRIFT), *limits)
        first, last = max(start, limits[0]), int(guide[-1])
        if last <= first or np.mean(strand.bases[first:last] == N) > _MAX_UNKNOWN:
            return None
        low, high = max(first - reach, limits[0]), min(last + reach, limits[1])
        bias = composition_bits(strand.bases, np.array([first]), last - first, self._chain)[0]
        band = band_around(guide - low, reach, high - low)
        return Survivor(low, strand.bases[low:high].copy(), band, bias + self._query.normaliser)

    def score(self, survivor: Survivor) -> float:
        return self._aligner.summed_score(survivor.target, survivor.band) - survivor.correction

    def odds(self, survivor: Survivor, model: Model) -> float:
        """The likelihood ratio in bits under a model that has the query's gaps."""
        return (
            self._aligner.summed_score(survivor.target, survivor.band, model)
            - self._query.normaliser
        )

    def mapping(self, survivor: Survivor) -> list[int]:
        return next(self._aligner.mappings(survivor.target, survivor.band))
