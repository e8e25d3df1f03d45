"""Candidate stems of one sequence, from ViennaRNA's ensemble under Turner's energies."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import RNA
from scipy import sparse

from pairscan.lib.arrays import Bytes, Floats, Ints
from pairscan.lib.genome import alphabet
from pairscan.lib.rna.structure import Arc

MIN_STEM_PAIRS = 2
_MIN_CHANCE = 1e-3
# Above 1 this flattens the ensemble, since a true stem is often absent from the best folds.
_WARMING = 1.3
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


@lru_cache(maxsize=64)
def _best_energy(letters: str) -> float:
    return float(RNA.fold(letters)[1])


def candidate_stems(bases: Bytes, votes: Floats | None = None) -> Stems:
    """The maximal runs of stacked pairs that have some chance to form.

    `votes[i, j]` is the chance that the relatives pair the positions that align to i and j.
    """
    letters = alphabet.decode(bases, alphabet.RNA)
    folding = RNA.fold_compound(letters, RNA.md(betaScale=_WARMING))
    if votes is not None:
        for i, j in np.argwhere(np.triu(votes, 4) > _FAINT_VOTE / 5).tolist():
            folding.sc_add_bp(i + 1, j + 1, -_GAIN * math.log1p(votes[i, j] / _FAINT_VOTE))
    # Odds would overflow unless scaled near the best fold's energy, which the bonuses lower.
    folding.exp_params_rescale(_best_energy(letters) - (votes is not None) * 0.15 * len(bases))
    folding.pf()
    chances = np.array(folding.bpp())[1:, 1:]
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
