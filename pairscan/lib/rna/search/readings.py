"""All the ways in which one query can be found on one strand, on one scale of scores.

A locus may be read as the whole query, as what a contig's end has left of it, as the whole with
long insertions, or as a piece. E-values are calibrated for the first. Each other reading gets the
score of a whole hit that chance gives as rarely, less a penalty that keeps its chance hits few.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pairscan.lib.arrays import Bytes, Ints
from pairscan.lib.genome.alphabet import N
from pairscan.lib.genome.chunks import Chunk
from pairscan.lib.native.simd import LANES
from pairscan.lib.rna.align.query import Query
from pairscan.lib.rna.search.evalues import Calibration
from pairscan.lib.rna.search.nodes import max_stretch
from pairscan.lib.rna.search.packing import Packed, Part, Reach
from pairscan.lib.rna.search.pieces import PieceSearch, slack_for
from pairscan.lib.rna.search.seeds import Seeder
from pairscan.lib.rna.search.sequence_filter import UNITS_PER_BIT
from pairscan.lib.rna.search.splicing import Splicer
from pairscan.lib.rna.search.strand import StrandSearch, Survivor, margin_for
from pairscan.lib.rna.search.structure_filter import Strand

_MAX_UNKNOWN_INSIDE = 0.25
_END = np.array([N], np.uint8)
# In bits. A seed that chaining cannot improve by this much is given up.
_CHAIN_OVER_SEED = 5
# In bits. From so good a piece, the rest of the query is sought beyond an insertion.
_PROMISING_SUPPORT = 20


class Found(NamedTuple):
    part: Part
    places: Ints  # each query position's, on the strand, or -1
    score: float
    support: float | None = None  # of a piece


def reach_for(query: Query) -> Reach:
    length = len(query.rna)
    overhang = length + max_stretch(length) * bool(query.bags)
    # The filter keeps the best start within half a query, which must not be another contig's.
    spacer = overhang + length // 2 * bool(query.bags) + 2 * LANES
    return Reach(overhang, spacer, margin_for(query) + 2 * slack_for(length))


class Readings:
    """Each thread needs its own. It gives only what reaches the score `lowest`."""

    def __init__(self, query: Query, calibration: Calibration, lowest: float) -> None:
        self._query, self._calibration, self._lowest = query, calibration, lowest
        self._seeder = Seeder(query.model, query.rna.bases)
        self._pieces = PieceSearch(query, calibration.chain)
        if query.bags:
            self._search = StrandSearch(query, calibration.chain)
            self._splicer = Splicer(self._search, query, calibration.filter_floor)

    def of(self, packed: Packed) -> Iterator[Found]:
        tried: set[tuple[bytes, bool]] = set()
        for found in self._unspliced(packed):
            if is_listed := found.score >= self._lowest:
                yield found
            if self._query.bags and (key := (found.places.tobytes(), is_listed)) not in tried:
                tried.add(key)
                yield from self._spliced(packed.bases, found)

    def _unspliced(self, packed: Packed) -> Iterator[Found]:
        """Pieces come whatever their score, as cutting out their insertions may raise it."""
        strand, span, calibration = Strand.of(packed.bases), packed.span, self._calibration
        beyond = len(self._query.rna) // 2 + LANES
        wide = Chunk(span.start - beyond, span.end + beyond)
        seeds, scores = self._seeder.similar(
            strand.bases, strand.fourfold, wide, calibration.seed_floor
        )
        exact = self._seeder.exact(strand.bases, wide)
        if self._query.bags:
            probed = np.union1d(seeds, exact) if calibration.is_fast else None
            starts = self._search.filter(strand, span, calibration.filter_floor, probed)[0]
            for start, part in packed.parts_of(starts.tolist()):
                if survivor := self._search.survivor(strand, start):
                    yield from self._aligned(survivor, part)
        floor = calibration.chain_floor / UNITS_PER_BIT + _CHAIN_OVER_SEED
        for diagonals, own in ((exact, None), (seeds[scores >= calibration.chain_floor], floor)):
            for seed, part in packed.parts_of(diagonals.tolist()):
                for piece in self._pieces.around(strand.bases, seed, part.held, own):
                    score = calibration.score_of_a_piece(piece.bits)
                    yield Found(part, piece.places, score, piece.support)

    def _aligned(self, survivor: Survivor, part: Part, cost: float = 0) -> Iterator[Found]:
        is_patchy = np.mean(survivor.target == N) > _MAX_UNKNOWN_INSIDE
        score, model = -np.inf if is_patchy else self._search.score(survivor), None
        if is_patchy or survivor.kept.size < len(self._query.rna):
            bits, opened = self._search.truncated(survivor)
            if (at_end := self._calibration.score_at_an_end(bits)) > score:
                score, model = at_end, opened
        if score - cost >= self._lowest:
            yield Found(part, self._search.places(survivor, model), score - cost)

    def _spliced(self, bases: Bytes, found: Found) -> Iterator[Found]:
        origin = found.part.held.start - 1
        own = np.concatenate([_END, bases[slice(*found.part.held)], _END])
        places = np.where(found.places >= 0, found.places - origin, -1)
        is_promising = found.score >= self._lowest or (found.support or 0) >= _PROMISING_SUPPORT
        ways = [self._splicer.chained, *[self._splicer.bridged] * bool(is_promising)]
        for survivor, sources, cost in (spliced for way in ways for spliced in way(own, places)):
            for new in self._aligned(survivor, found.part, cost):
                on_strand = np.where(new.places >= 0, sources[new.places] + origin, -1)
                yield new._replace(places=on_strand)
