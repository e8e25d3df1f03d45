"""A family's members, as what each has at each position of the query."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pairscan.lib.arrays import Bytes, Floats, Ints
from pairscan.lib.genome.alphabet import N
from pairscan.lib.rna.align.model import DELETED, SKIPPED

MAX_MEMBERS = 500
_UNRELATED = 0.5  # the identity below which two members count as independent


class Members(NamedTuple):
    symbols: Bytes  # [member, position]: a base, DELETED, or SKIPPED beyond its ends
    inserted: Ints  # [member, position]: its bases that lie just before the position

    @classmethod
    def of_alignments(cls, alignments: Sequence[tuple[Bytes, Sequence[int]]]) -> "Members":
        """Each is a member's bases, and the place in them of each position, or -1."""
        shape = len(alignments), len(alignments[0][1])
        symbols, inserted = np.full(shape, SKIPPED, np.uint8), np.zeros(shape, np.int64)
        for row, (bases, mapping) in enumerate(alignments):
            matched = np.flatnonzero((places := np.array(mapping)) >= 0)
            symbols[row, matched[0] : matched[-1]] = DELETED
            symbols[row, matched] = bases[places[matched]]
            inserted[row, matched[1:]] = np.diff(places[matched]) - 1
        return cls(symbols, inserted)

    def joined(self, other: "Members") -> "Members":
        return Members(
            np.vstack([self.symbols, other.symbols]), np.vstack([self.inserted, other.inserted])
        )

    def weights(self) -> Floats:
        """Each is shared among the member's near relatives. The sum is their effective number."""
        known = (self.symbols < N).astype(np.float32)
        letters = np.concatenate([self.symbols == base for base in range(N)], 1).astype(np.float32)
        identity = (letters @ letters.T).astype(float) / np.maximum(known @ known.T, 1)
        likeness = np.clip((identity - _UNRELATED) / (1 - _UNRELATED), 0, 1) ** 2
        return np.asarray(1 / np.maximum(likeness.sum(axis=1), 1))
