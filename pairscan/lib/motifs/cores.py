"""Cores: the most selective stretch of a motif, whose valid words stand in for whole words.

A site's core always passes, because a core word is scored as the best whole word that holds it.
"""

from typing import NamedTuple

import numpy as np

from pairscan.lib.arrays import Floats, Ints
from pairscan.lib.motifs.matrix import Matrix
from pairscan.lib.motifs.site_chance import chance_within
from pairscan.lib.motifs.words import valid_words

CORE_LENGTH = 11
_BINS = 64


class Core(NamedTuple):
    offset: int
    pass_rate: float  # the estimated share of positions with a valid core


def best_core(matrix: Matrix, cutoff: float, pairs: Floats) -> Core:
    """The core that is met least often in text with these dinucleotide frequencies."""
    matrix = matrix.padded(CORE_LENGTH)
    losses, slack = matrix.losses(), matrix.best - cutoff
    shortfalls = matrix.best - matrix.behind - matrix.ahead
    rates = []
    for offset in range(matrix.length - CORE_LENGTH + 1):
        core = losses[offset : offset + CORE_LENGTH - 1].copy()
        if offset:  # what any word must lose to reach the core's first base
            core[0] += shortfalls[offset][:, None]
        rates.append(chance_within(core, slack, pairs, _BINS))
    return Core(int(np.argmin(rates)), min(rates))


def core_words(matrix: Matrix, cutoff: float, offset: int) -> Ints:
    """The valid cores at `offset`, as numbers in base 4 with the first base highest."""
    core = matrix.padded(CORE_LENGTH).part(offset, offset + CORE_LENGTH)
    digits = 4 ** np.arange(CORE_LENGTH - 1, -1, -1)
    return np.concatenate([words @ digits for words, _ in valid_words(core, cutoff)])
