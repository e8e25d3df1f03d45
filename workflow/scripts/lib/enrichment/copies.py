"""Anchors in duplicated sequence. Their sites line up by descent, so they are evidence only once.

Copies are known by their bases and not by their names: paralogs have different names, one gene's
promoters may be unrelated, and peaks have no names at all.
"""

import numpy as np

from lib.arrays import Bytes, Flags, Ints, U
from lib.enrichment.anchors import Anchors
from lib.genome.alphabet import N
from lib.genome.store import Genome
from lib.jit import inline, kernel

TILE, TILES = 16, 32
STRETCH = TILE * TILES
# A quarter stay intact at 92% identity. It is also more than a site of the longest motif covers.
SHARED_TILES = TILES // 4


def find_originals(
    genome: Genome, anchors: Anchors, sides: tuple[int, int], sense_only: bool, tested: Flags
) -> Ints:
    """For each anchor, the one that it is a copy of, or itself. Tested anchors have first claim."""
    # The stretch lies on the regions' side: genes with one coding sequence may differ upstream.
    upstream, downstream = (min(side, STRETCH) for side in sides)
    before = STRETCH * upstream // (upstream + downstream)
    order = np.argsort(~tested, kind="stable")
    stretches = np.empty((len(anchors), STRETCH), np.uint8)
    for row, anchor in enumerate(order.tolist()):
        stretches[row] = anchors.read(genome, anchor, before, STRETCH - before)
    starts = anchors.positions - np.where(anchors.directions > 0, before, STRETCH - before - 1)
    starts += STRETCH * anchors.contigs  # so that stretches on two contigs never overlap
    originals = np.empty_like(order)
    originals[order] = order[first_alike(stretches, starts[order], not sense_only)]
    return originals


@kernel
def _words(bases: Bytes, either_strand: bool) -> Ints:
    """The code of the TILE bases from each place on; -1 where one of them is N."""
    words, forward, backward, known = np.full(len(bases) - TILE + 1, -1), 0, 0, 0
    for at in range(len(bases)):
        base = int(bases[at]) & 3
        forward = (forward << 2 | base) & (4**TILE - 1)
        backward = backward >> 2 | (3 - base) << 2 * (TILE - 1)
        known = known + 1 if bases[at] < N else 0
        if known >= TILE:
            words[at - TILE + 1] = min(forward, backward) if either_strand else forward
    return words


@inline
def _bucket(word: int, buckets: int) -> int:
    return int((U(word) * U(0x9E3779B97F4A7C15) >> U(32)) * U(buckets) >> U(32))


@kernel
def first_alike(stretches: Bytes, starts: Ints, either_strand: bool) -> Ints:
    """For each stretch, the first original elsewhere that has SHARED_TILES tiles in it, or itself.

    Only originals' tiles enter the chained table, so no family grows by a chain of likenesses.
    """
    count = len(stretches)
    first, shared, asker = np.arange(count), np.zeros(count, np.int32), np.full(count, -1)
    tiles, asked_by = np.full(count * TILES, -1), np.full(count * TILES, -1, np.int32)
    heads, links = np.full(4 * len(tiles), -1, np.int32), np.empty(len(tiles), np.int32)
    for own in range(count):
        words = _words(stretches[own], either_strand)
        for word in words[words >= 0]:
            tile = heads[_bucket(word, len(heads))]
            while tile >= 0 and not (tiles[tile] == word and asked_by[tile] == own):
                if tiles[tile] == word:
                    other, asked_by[tile] = tile // TILES, own
                    shared[other] = shared[other] + 1 if asker[other] == own else 1
                    asker[other] = own
                    if (
                        shared[other] == SHARED_TILES
                        and abs(starts[other] - starts[own]) >= STRETCH
                    ):
                        first[own] = min(first[own], other)
                tile = links[tile]
        if first[own] == own:
            # A simple repeat gives one tile, however long it is.
            for place, word in enumerate(np.unique(words[::TILE])):
                tile, bucket = own * TILES + place, _bucket(word, len(heads))
                if word >= 0:
                    tiles[tile], links[tile], heads[bucket] = word, heads[bucket], tile
    return first
