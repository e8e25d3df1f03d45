"""A nested structure as the tree aligner walks it.

A *cut* is a place between two bases, and lies in one loop. A closed subforest is the stretch
between two cuts of one loop; it is a *suffix* if the second is the loop's last.
"""

from typing import NamedTuple

import numpy as np

from pairscan.lib.arrays import Ints
from pairscan.lib.rna.structure import Rna

SPARE_CELLS = 6


class Loops(NamedTuple):
    """Each array is by cut. The base after cut i is base i."""

    following: Ints  # the loop's next cut; after its last, a number past every cut
    last: Ints  # the loop's last cut
    slots: Ints  # subforest (i, e) has the number slots[i] + ranks[e]; later cuts come first
    ranks: Ints
    subforests: int  # with room after the last row, which is written in whole vectors

    @classmethod
    def of(cls, rna: Rna) -> "Loops":
        count, partners = len(rna), np.append(rna.partners(), -1)
        following = np.where(partners >= np.arange(count + 1), partners + 1, count + 1)
        last, ranks = np.arange(count + 1), np.zeros(count + 1, np.int64)
        for cut in np.flatnonzero(following <= count)[::-1].tolist():
            last[cut], ranks[cut] = last[following[cut]], ranks[following[cut]] + 1
        total = int((ranks + 1).sum())
        return cls(following, last, total - np.cumsum(ranks + 1), ranks, total + SPARE_CELLS)


def table_cells(first: Loops, second: Loops) -> int:
    """Suffixes against subforests, subforests against suffixes, and cuts against cuts."""
    ours, theirs = len(first.last), len(second.last)
    return ours * second.subforests + first.subforests * theirs + ours * theirs + SPARE_CELLS
