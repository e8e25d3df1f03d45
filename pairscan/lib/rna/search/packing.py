"""One cell of the genome, laid out so that no contig can affect the search of another.

Each contig has N around it, which scores nothing, or its own other end if it is a circle.
"""

from collections.abc import Container, Iterator
from typing import NamedTuple

import numpy as np

from pairscan.lib.arrays import Bytes
from pairscan.lib.genome.alphabet import N, reverse_complement
from pairscan.lib.genome.chunks import Chunk
from pairscan.lib.genome.store import Genome


class Part(NamedTuple):
    """One contig's share. Its places count along the strand that is searched."""

    contig: int
    origin: int  # where the contig starts, which may be outside the layout
    starts: Chunk  # the starts of alignments that are this part's to report
    held: Chunk  # the contig's bases


class Packed(NamedTuple):
    bases: Bytes
    parts: list[Part]

    @property
    def span(self) -> Chunk:
        return Chunk(self.parts[0].starts.start, self.parts[-1].starts.end)

    def parts_of(self, starts: list[int]) -> Iterator[tuple[int, Part]]:
        """Each start that is ours, with its part."""
        firsts = np.array([part.starts.start for part in self.parts])
        for start, index in zip(starts, np.searchsorted(firsts, starts, "right") - 1, strict=True):
            if index >= 0 and start < self.parts[index].starts.end:
                yield start, self.parts[index]


class Reach(NamedTuple):
    overhang: int  # how far before a contig an alignment may start
    spacer: int  # the N between two contigs
    margin: int  # how far past its starts a search reads


def _around_circle(genome: Genome, contig: int, low: int, high: int) -> Bytes:
    first, length = int(genome.starts[contig]), int(genome.lengths[contig])
    if high - low > length:
        return genome.read(first, first + length).take(range(low, high), mode="wrap")
    low, high = low % length, low % length + high - low
    laps = [(low, min(high, length)), (0, max(high - length, 0))]
    return np.concatenate([genome.read(first + start, first + end) for start, end in laps])


def pack(
    genome: Genome, cell: Chunk, circles: Container[int], reach: Reach
) -> Iterator[tuple[str, Packed]]:
    """Both strands, unless the cell holds no base."""
    shares = []  # the contig, the part of it in the cell, the part that is read, and those bases
    read = genome.read(origin := cell.start - reach.margin, cell.end + reach.margin)
    for contig in range(genome.contig_at(cell.start), genome.contig_at(cell.end - 1) + 1):
        first, end = genome.limits(contig)
        own = Chunk(max(cell.start - first, 0), min(cell.end, end) - first)
        wide = Chunk(own.start - reach.margin, own.end + reach.margin)
        if own.size > 0 and contig in circles:
            shares.append((contig, own, wide, _around_circle(genome, contig, *wide)))
        elif own.size > 0:
            wide = Chunk(max(wide.start, 0), min(wide.end, end - first))
            shares.append((contig, own, wide, read[first + wide.start - origin :][: wide.size]))
    for sign in "+-" if shares else ():
        arrays, parts, at = [np.full(reach.margin + reach.overhang, N, np.uint8)], [], 0
        for contig, own, wide, bases in shares:
            at += len(arrays[-1])
            if sign == "-":
                length, bases = int(genome.lengths[contig]), reverse_complement(bases)
                own, wide = (Chunk(length - span.end, length - span.start) for span in (own, wide))
            zero, early = at - wide.start, reach.overhang * (own.start == wide.start)
            starts = Chunk(zero + own.start - early, zero + own.end)
            parts.append(Part(contig, zero, starts, Chunk(at, at := at + len(bases))))
            arrays += [bases, np.full(reach.spacer, N, np.uint8)]
        yield sign, Packed(np.concatenate([*arrays, arrays[0]]), parts)
