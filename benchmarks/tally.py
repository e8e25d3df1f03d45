"""Scoring a homology search against planted homologs.

A hit is true if it lies on the planted copy's strand and covers half of the shorter of the two. Any
other hit that touches a planted sequence is ignored. The rest are false.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

Hits = Sequence[Mapping[str, str]]


class Planted(NamedTuple):
    chrom: str
    start: int
    end: int
    query: str
    strand: str
    note: str = ""


def read_truth(bed: Path) -> list[Planted]:
    rows = map(str.split, bed.read_text().splitlines())
    return [Planted(row[0], int(row[1]), int(row[2]), row[3], row[5], row[4]) for row in rows]


def _shared(hit: Mapping[str, str], own: Planted) -> int:
    overlap = min(int(hit["end"]), own.end) - max(int(hit["start"]), own.start)
    return overlap * (hit["chrom"] == own.chrom)


def covers(hit: Mapping[str, str], own: Planted) -> bool:
    shorter = min(int(hit["end"]) - int(hit["start"]), own.end - own.start)
    return hit["strand"] == own.strand and 2 * _shared(hit, own) >= shorter


def ends_within(hits: Hits, own: Planted, bases: int) -> bool:
    """There is one hit, and it starts and ends about where the homolog does."""
    ends = abs(int(hits[0]["start"]) - own.start), abs(int(hits[0]["end"]) - own.end)
    return len(hits) == 1 and max(ends) <= bases


def found(hits: Hits, truth: Iterable[Planted]) -> dict[Planted, list[Mapping[str, str]]]:
    """Each homolog's hits at E 0.01, if it has any."""
    sure = [hit for hit in hits if float(hit["evalue"]) <= 0.01]
    pairs = (
        (own, [h for h in sure if h["query"] == own.query and covers(h, own)]) for own in truth
    )
    return {own: its for own, its in pairs if its}


def tally(hits: Hits, truth: Sequence[Planted]) -> str:
    ranked, spoilt, false = set[Planted](), set[str](), Counter[float]()
    for hit in sorted(hits, key=lambda hit: -float(hit["score"])):
        if not (touched := [own for own in truth if _shared(hit, own) > 0]):
            spoilt.add(hit["query"])
            false.update(limit for limit in (0.01, 1) if float(hit["evalue"]) <= limit)
        elif hit["query"] not in spoilt:
            ranked.update(own for own in touched if own.query == hit["query"] and covers(hit, own))
    return (
        f"of {len(truth)}, {len(found(hits, truth))} found at E 0.01 and {len(ranked)} ranked "
        f"above the first false hit; {false[0.01]} false at E 0.01 and {false[1]} at E 1"
    )
