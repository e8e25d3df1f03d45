"""Overlapping sites of one motif, on either strand, count once."""

import numpy as np

from pairscan.lib.arrays import Flags, Floats, Indexes, Ints
from pairscan.lib.native.jit import kernel


@kernel
def best_of_clumps(starts: Ints, motifs: Indexes, scores: Floats, lengths: Ints) -> Flags:
    """Mark the best site (the first, in a tie) of each chain of overlaps. `starts` is sorted."""
    keep = np.zeros(len(starts), np.bool_)
    best, reach = np.zeros(len(lengths), np.int64), np.full(len(lengths), -1)
    for site, motif in enumerate(motifs):
        if starts[site] >= reach[motif]:
            keep[site], best[motif] = True, site
        elif scores[site] > scores[best[motif]]:
            keep[best[motif]], keep[site], best[motif] = False, True, site
        reach[motif] = starts[site] + lengths[motif]
    return keep
