"""Candidate stems of one sequence, from its ensemble under Turner's energies."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import RNA
from scipy import sparse

from pairscan.lib.arrays import Bytes, Floats, Ints
from pairscan.lib.genome import alphabet
from pairscan.lib.rna.consensus.pair_chances import pair_chances
from pairscan.lib.rna.structure import Arc

MIN_STEM_PAIRS = 2
_MIN_CHANCE = 1e-3
# A pair gains this many kcal/mol for each e-fold by which its relatives' votes exceed a faint one.
_GAIN, _FAINT_VOTE = 0.25, 0.02


class Stems(NamedTuple):
    """The pairs of all stems: stem after stem, and each from its outside inwards."""

    bases: Bytes
    left: Ints
    right: Ints
    chance: Floats
    stem: Ints

    def matrix(self) -> sparse.csr_array:
        return sparse.csr_array((self.chance, (self.left, self.right)), (len(self.bases),) * 2)

    def roles(self) -> Floats:
        """For each position, the chances that it opens a pair, closes one, or is free."""
        opens, closes = (
            np.bincount(end, self.chance, len(self.bases)) for end in (self.left, self.right)
        )
        return np.stack([opens, closes, np.maximum(1 - opens - closes, 0)], axis=1)


def candidate_stems(bases: Bytes, votes: Floats | None = None) -> Stems:
    """The maximal runs of stacked pairs that have some chance to form.

    `votes[i, j]` is the chance that the relatives pair the positions that align to i and j.
    """
    gains = None
    if votes is not None:
        # To a hundredth of a kcal/mol, as all of Turner's energies are.
        gains = np.round(_GAIN * np.log1p(votes / _FAINT_VOTE), 2) * (votes > _FAINT_VOTE / 5)
    chances = pair_chances(bases, gains)
    left, right = np.nonzero(chances >= _MIN_CHANCE)
    order = np.lexsort((left, left + right))
    left, right = left[order], right[order]
    stem = np.cumsum((np.diff(left, prepend=-2) != 1) | (np.diff(right, prepend=-2) != -1))
    kept = np.bincount(stem)[stem] >= MIN_STEM_PAIRS
    return Stems(bases, left[kept], right[kept], chances[left, right][kept], stem[kept])


def stacking_energy(bases: Bytes, helix: Sequence[Arc]) -> float:
    """In kcal/mol."""
    folding = RNA.fold_compound(alphabet.decode(bases, alphabet.RNA), None, RNA.OPTION_EVAL_ONLY)
    return float(sum(folding.eval_int_loop(i + 1, j + 1, i + 2, j) for i, j in helix[:-1]) / 100)
