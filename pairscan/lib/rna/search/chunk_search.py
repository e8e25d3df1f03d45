"""Searching both strands of a chunk for homologs."""

import threading
from collections.abc import Iterator, Sequence

import numpy as np

from pairscan.lib.genome.alphabet import reverse_complement
from pairscan.lib.genome.chunks import Chunk
from pairscan.lib.genome.store import Genome
from pairscan.lib.native.threads import ordered_map
from pairscan.lib.progress import Progress
from pairscan.lib.rna.align.query import Query
from pairscan.lib.rna.search.calibration import Calibration
from pairscan.lib.rna.search.hits import Hit
from pairscan.lib.rna.search.strand import TILE, Strand, StrandSearch, margin_for

# Hits are kept up to this E-value, so that a new `evalue` only has to filter them.
MAX_EVALUE = 10
PIECE = 64 * TILE


def search_chunk(
    genome: Genome,
    chunk: Chunk,
    queries: Sequence[Query],
    calibrations: Sequence[Calibration],
    threads: int = 1,
) -> list[Hit]:
    pieces = chunk.pieces(PIECE, genome.size)
    progress = Progress("Searching", len(queries) * sum(piece.size for piece in pieces), "bases")
    return [
        hit
        for query, calibration in zip(queries, calibrations, strict=True)
        for hit in _search_pieces(genome, pieces, query, calibration, threads, progress)
    ]


def _search_pieces(
    genome: Genome,
    pieces: Sequence[Chunk],
    query: Query,
    calibration: Calibration,
    threads: int,
    progress: Progress,
) -> list[Hit]:
    own = threading.local()

    def search_piece(piece: Chunk) -> tuple[int, list[Hit]]:
        if not hasattr(own, "search"):
            own.search = StrandSearch(query, calibration.chain)
        found = (_hits(genome, piece, strand, query, calibration, own.search) for strand in "+-")
        return piece.size, [hit for hits in found for hit in hits]

    hits: list[Hit] = []
    for size, found in ordered_map(search_piece, pieces, threads):
        hits += found
        progress.advance(size)
    return hits


def _hits(
    genome: Genome,
    piece: Chunk,
    sign: str,
    query: Query,
    calibration: Calibration,
    search: StrandSearch,
) -> Iterator[Hit]:
    margin = margin_for(query)
    low, high = piece.start - margin, piece.end + margin
    bases = genome.read(low, high)
    strand = Strand.of(bases if sign == "+" else reverse_complement(bases))

    def on_genome(start: int, end: int) -> tuple[int, int]:
        return (low + start, low + end) if sign == "+" else (high - end, high - start)

    span = Chunk(margin, margin + piece.size)
    starts, _ = search.filter(strand, span, calibration.filter_floor, calibration.sequence_floor)
    for start in starts.tolist():
        middle = start + len(query.rna) // 2
        contig = genome.contig_at(on_genome(middle, middle + 1)[0])
        first, end = genome.limits(contig)
        limits = (first - low, end - low) if sign == "+" else (high - end, high - first)
        if not (survivor := search.survivor(strand, start, limits)):
            continue
        score = search.score(survivor)
        if (evalue := calibration.evalue(score, genome.known_bases)) <= MAX_EVALUE:
            mapping = np.array(search.mapping(survivor))
            left, right = int(mapping[mapping >= 0][0]), int(mapping.max()) + 1
            place = [p - first for p in on_genome(survivor.start + left, survivor.start + right)]
            own = survivor.target[left:right], np.maximum(mapping - left, -1).tolist()
            yield Hit(query.rna.name, contig, place[0], place[1], sign, score, evalue, *own)
