"""Searching both strands of a chunk for homologs."""

import itertools
import math
import threading
from collections.abc import Container, Iterator, Sequence

import numpy as np

from pairscan.lib.arrays import Bytes
from pairscan.lib.genome.alphabet import N
from pairscan.lib.genome.chunks import Chunk
from pairscan.lib.genome.store import Genome
from pairscan.lib.native.threads import ordered_map
from pairscan.lib.progress import Progress
from pairscan.lib.rna.align.query import Query
from pairscan.lib.rna.search.evalues import Calibration
from pairscan.lib.rna.search.hits import MAX_EVALUE, Hit
from pairscan.lib.rna.search.packing import pack
from pairscan.lib.rna.search.readings import Found, Readings, reach_for
from pairscan.lib.rna.search.strand import TILE
from pairscan.lib.rna.search.survey import MIN_GAP

CELL = 64 * TILE
_MAX_LOOSE_END = 15  # an alignment may stop this short of the end that cut it


def search_chunk(
    genome: Genome,
    chunk: Chunk,
    queries: Sequence[Query],
    calibrations: Sequence[Calibration],
    threads: int = 1,
    circles: Container[int] = (),
) -> list[Hit]:
    cells = chunk.cells(CELL, genome.size)
    progress = Progress("Searching", len(queries) * sum(cell.size for cell in cells), "bases")
    own = threading.local()

    def search(task: tuple[int, Chunk]) -> list[Hit]:
        """Tasks come query by query, so a thread needs the tables of only one at a time."""
        index, cell = task
        if getattr(own, "index", None) != index:
            own.index, own.search = (
                index,
                _QuerySearch(genome, circles, queries[index], calibrations[index]),
            )
        return list(own.search.hits(cell))

    hits: list[Hit] = []
    tasks = itertools.product(range(len(queries)), cells)
    for cell, found in zip(itertools.cycle(cells), ordered_map(search, tasks, threads)):
        hits += found
        progress.advance(cell.size)
    return hits


class _QuerySearch:
    def __init__(
        self, genome: Genome, circles: Container[int], query: Query, calibration: Calibration
    ) -> None:
        self._genome, self._circles, self._query = genome, circles, query
        lowest = calibration.score_at(math.log(MAX_EVALUE / (2 * genome.known_bases + 1)))
        self._calibration, self._readings = calibration, Readings(query, calibration, lowest)

    def hits(self, cell: Chunk) -> Iterator[Hit]:
        for sign, packed in pack(self._genome, cell, self._circles, reach_for(self._query)):
            for found in self._readings.of(packed):
                yield from self._hit(packed.bases, sign, found)

    def _hit(self, bases: Bytes, sign: str, found: Found) -> Iterator[Hit]:
        part, matched = found.part, np.flatnonzero(found.places >= 0)
        low, high = int(found.places[matched[0]]), int(found.places[matched[-1]]) + 1
        length = int(self._genome.lengths[part.contig])
        start = low - part.origin if sign == "+" else length - (high - part.origin)
        if high - low > length:  # more than once around a small circle
            return
        start %= length
        lacks_start = _is_cut(bases[low - 1 :: -1], int(matched[0]))
        lacks_end = _is_cut(bases[high:], len(found.places) - 1 - int(matched[-1]))
        yield Hit(
            *(self._query.rna.name, part.contig, start, start + high - low, sign, found.score),
            self._calibration.evalue(found.score, self._genome.known_bases),
            bases[low:high].copy(),
            np.maximum(found.places - low, -1).tolist(),
            truncated=("no", "5'", "3'", "both")[lacks_start + 2 * lacks_end],
            support=found.support,
        )


def _is_cut(beyond: Bytes, missing: int) -> bool:
    """Whether the sequence ends, or has a gap, before the query's missing bases could fit."""
    near = beyond[: min(missing, _MAX_LOOSE_END) + MIN_GAP - 1].tobytes()
    return bytes([N] * MIN_GAP) in near
