"""From the chunks' hits to the final list."""

from collections.abc import Iterable
from dataclasses import dataclass

from pairscan.lib.arrays import Bytes

# A stem also folds on the other strand, so a homolog casts a weaker shadow there. Within this many
# bits the strand is in doubt, and both hits stay.
_STRAND_MARGIN = 5
_CELL = 4096


@dataclass(frozen=True, eq=False)
class Hit:
    query: str
    contig: int
    start: int  # on the contig
    end: int
    strand: str
    score: float
    evalue: float
    bases: Bytes  # as transcribed
    mapping: list[int]  # into `bases`


def _hides(better: Hit, hit: Hit) -> bool:
    shared = min(better.end, hit.end) - max(better.start, hit.start)
    overlaps = 2 * shared > min(better.end - better.start, hit.end - hit.start)
    return overlaps and (better.strand == hit.strand or better.score > hit.score + _STRAND_MARGIN)


def final_hits(hits: Iterable[Hit], evalue: float) -> list[Hit]:
    """Best first, with one hit for each locus of each query."""
    kept = []
    nearby: dict[tuple[str, int, int], list[Hit]] = {}
    for hit in sorted(
        hits, key=lambda h: (h.evalue, -h.score, h.query, h.contig, h.start, h.strand)
    ):
        cells = [(hit.query, hit.contig, at // _CELL) for at in (hit.start, hit.end)]
        rivals = (other for cell in cells for other in nearby.get(cell, []))
        if hit.evalue <= evalue and not any(_hides(other, hit) for other in rivals):
            kept.append(hit)
            for cell in set(cells):
                nearby.setdefault(cell, []).append(hit)
    return kept
