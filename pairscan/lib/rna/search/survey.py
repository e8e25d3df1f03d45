"""What chance hits depend on, counted over the whole genome.

Nothing is sampled, so neither the order of the contigs nor their direction can change a figure.
"""

from typing import NamedTuple

import numpy as np

from pairscan.lib.arrays import Bytes, Floats, Ints
from pairscan.lib.genome.alphabet import N
from pairscan.lib.genome.chunks import Chunk
from pairscan.lib.genome.store import Genome
from pairscan.lib.native.jit import kernel
from pairscan.lib.rna.search.composition import WORD, chain_of

PATCH, MIN_GAP = 250, 10  # a shorter run of N is no gap in the assembly
SEPARATOR = N + 1
_COMPOSITIONS, _BLOCK = 6, 1 << 22


class Survey(NamedTuple):
    chain: Floats
    compositions: Floats  # the range of GC content over patches, as equally likely base frequencies
    ends_per_base: float  # of contigs, and at gaps


class Counts(NamedTuple):
    words: Ints
    patches: Ints  # by their number of G and C
    stretches: Ints  # one number: the runs of sequence between gaps


@kernel
def count_block(bases: Bytes, first: int, counts: Counts) -> None:
    """Count all that ends at `first` or later. At least a patch of bases comes before that."""
    word = known = unknown = strong = 0
    for at in range(len(bases)):
        base = bases[at]
        if base >= N:
            known, strong, unknown = 0, 0, unknown + (MIN_GAP if base == SEPARATOR else 1)
            continue
        word, known = (4 * word + base) & (4**WORD - 1), known + 1
        strong += base == 1 or base == 2
        if known > PATCH:
            strong -= bases[at - PATCH] == 1 or bases[at - PATCH] == 2
        if at >= first:
            counts.words[word] += known >= WORD
            counts.patches[strong] += known >= PATCH
            counts.stretches[0] += unknown >= MIN_GAP
        unknown = 0


def count_genome(genome: Genome) -> Counts:
    counts = Counts(*(np.zeros(size, np.int64) for size in (4**WORD, PATCH + 1, 1)))
    for block in Chunk(0, genome.size).split(_BLOCK):
        bases = genome.read(low := block.start - PATCH, block.end)
        starts = genome.starts[slice(*np.searchsorted(genome.starts, [low + 1, block.end + 1]))]
        bases[starts - 1 - low] = SEPARATOR
        count_block(bases, PATCH, counts)
    return counts


def survey_of(genome: Genome) -> Survey:
    counts = count_genome(genome)
    if not counts.patches.any():
        counts.patches[round(2 * genome.composition[1] * PATCH)] = 1
    ranks = (np.arange(100 * _COMPOSITIONS) + 0.5) / (100 * _COMPOSITIONS) * counts.patches.sum()
    strong = np.searchsorted(np.cumsum(counts.patches), ranks).reshape(_COMPOSITIONS, -1)
    # Pseudocounts keep a pure repeat from standing for itself.
    shares = (strong.mean(axis=1) + PATCH / 20) / (PATCH + PATCH / 10)
    compositions = np.array([[(1 - gc) / 2, gc / 2, gc / 2, (1 - gc) / 2] for gc in shares])
    ends = 2 * int(counts.stretches[0]) / max(genome.known_bases, 1)
    return Survey(chain_of(counts.words), compositions, ends)
