"""From the chunks' hits to the final list."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

from pairscan.lib.arrays import Bytes

# Hits are kept up to this E-value, so that a new `evalue` only has to filter them.
MAX_EVALUE = 10
# A stem also folds on the other strand, so a homolog casts a weaker shadow there. Within this many
# bits the strand is in doubt, and both hits stay.
_STRAND_MARGIN = 5
# A whole alignment stands for a piece in it, unless the rest costs it more than this many bits.
_WHOLE_MARGIN = 3
_CELL = 4096


@dataclass(frozen=True, eq=False)
class Hit:
    query: str
    contig: int
    start: int  # on the contig
    end: int  # past the contig's length, if it crosses the origin of a circle
    strand: str
    score: float
    evalue: float
    bases: Bytes  # as transcribed
    mapping: list[int]  # into `bases`
    truncated: str = "no"
    support: float | None = None  # of a piece: its score under the query's own model
    beaten_by: str = "."
    history: tuple[float, ...] = ()  # its E-value in each round so far
    round: int = 1  # the first in which that was low enough to list it


class Loci:
    """Hits by place. `circles` has the length of each circular contig."""

    def __init__(self, circles: Mapping[int, int]) -> None:
        self._circles, self._by_cell = circles, dict[tuple[int, int], list[tuple[int, Hit]]]()

    def _cells(self, hit: Hit, start: int) -> Iterator[tuple[int, int]]:
        cells = range(start // _CELL, (start + hit.end - hit.start) // _CELL + 1)
        return ((hit.contig, cell) for cell in cells)

    def _starts(self, hit: Hit) -> list[int]:
        length = self._circles.get(hit.contig, hit.end)
        return [hit.start, *[hit.start - length] * (hit.end > length)]

    def add(self, hit: Hit) -> None:
        for start in self._starts(hit):
            for cell in self._cells(hit, start):
                self._by_cell.setdefault(cell, []).append((start, hit))

    def at(self, hit: Hit) -> Iterator[Hit]:
        """Those that share over half of the shorter of the two; on the other strand, a quarter."""
        for start in self._starts(hit):
            for cell in self._cells(hit, start):
                for theirs, other in self._by_cell.get(cell, ()):
                    sizes = hit.end - hit.start, other.end - other.start
                    shared = min(start + sizes[0], theirs + sizes[1]) - max(start, theirs)
                    if (2 if other.strand == hit.strand else 4) * shared > min(sizes):
                        yield other

    def same_as(self, hit: Hit) -> Iterator[Hit]:
        return (own for own in self.at(hit) if (own.query, own.strand) == (hit.query, hit.strand))


def _rank(hit: Hit) -> tuple[object, ...]:
    """Ties go by content before place, so that the mirrored genome breaks them alike."""
    content = -(hit.support or 0), -len(hit.bases), hit.query, hit.bases.tobytes(), hit.mapping
    return hit.evalue, -hit.score, *content, hit.contig, hit.start, hit.strand


def _hides(better: Hit, hit: Hit) -> bool:
    return better.strand == hit.strand or better.score > hit.score + _STRAND_MARGIN


def _one_per_locus(hits: list[Hit], circles: Mapping[int, int]) -> Iterator[Hit]:
    """`hits` are one query's, best first."""
    wholes, kept = Loci(circles), Loci(circles)
    for hit in hits:
        if hit.support is None:
            wholes.add(hit)
    for hit in hits:
        if hit.support is not None:
            whole = min(wholes.same_as(hit), key=_rank, default=None)
            if whole and whole.score >= hit.support - _WHOLE_MARGIN:
                hit = replace(whole, score=hit.score, evalue=hit.evalue, history=hit.history)
        if not any(_hides(other, hit) for other in kept.at(hit)):
            kept.add(hit)
            yield hit


def final_hits(
    hits: Iterable[Hit], evalue: float, circles: Mapping[int, int] | None = None
) -> list[Hit]:
    """Best first, with one hit for each locus of each query."""
    by_query: dict[str, list[Hit]] = {}
    for hit in sorted(hits, key=_rank):
        by_query.setdefault(hit.query, []).append(hit)
    kept = (hit for own in by_query.values() for hit in _one_per_locus(own, circles or {}))
    listed, better = [], Loci(circles or {})
    for hit in sorted((hit for hit in kept if hit.evalue <= evalue), key=_rank):
        rivals = [o for o in better.at(hit) if o.strand == hit.strand and o.query != hit.query]
        first = next((n for n, own in enumerate(hit.history, 1) if own <= evalue), 1)
        rival = min(rivals, key=_rank).query if rivals else "."
        is_same = (hit.beaten_by, hit.round) == (rival, first)
        listed.append(hit if is_same else replace(hit, beaten_by=rival, round=first))
        better.add(hit)
    return listed
