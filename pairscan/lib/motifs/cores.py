"""Cores: the most selective stretch of a motif, whose valid words stand in for whole words.

A site's core always passes, because a core word is scored as the best whole word that holds it.
"""

from typing import NamedTuple

import numpy as np

from pairscan.lib.arrays import Floats, Ints
from pairscan.lib.motifs.matrix import Matrix
from pairscan.lib.motifs.site_chance import chance_within
from pairscan.lib.motifs.words import valid_words
from pairscan.lib.native.jit import kernel

CORE_LENGTH = 11
_BINS = 64


class Core(NamedTuple):
    offset: int
    pass_rate: float  # the estimated share of positions with a valid core


def best_core(matrix: Matrix, cutoff: float, pairs: Floats, length: int = CORE_LENGTH) -> Core:
    """The core that is met least often in text with these dinucleotide frequencies."""
    matrix = matrix.padded(length)
    shortfalls = matrix.best - matrix.behind - matrix.ahead
    return Core(*_rarest(matrix.losses(), shortfalls, matrix.best - cutoff, pairs, length - 1))


@kernel
def _rarest(
    losses: Floats, shortfalls: Floats, slack: float, pairs: Floats, columns: int
) -> tuple[int, float]:
    best, least = 0, np.inf
    for offset in range(len(losses) - columns + 1):
        core = losses[offset : offset + columns].copy()
        for base in range(4 if offset else 0):  # what a word must lose to reach the core
            for following in range(4):
                core[0, base, following] += shortfalls[offset, base]
        rate = chance_within(core, slack, pairs, _BINS)
        if rate < least:
            best, least = offset, rate
    return best, least


def core_words(matrix: Matrix, cutoff: float, offset: int) -> Ints:
    """The valid cores at `offset`, as numbers in base 4 with the first base highest."""
    core = matrix.padded(CORE_LENGTH).part(offset, offset + CORE_LENGTH)
    digits = 4 ** np.arange(CORE_LENGTH - 1, -1, -1)
    return np.concatenate([words @ digits for words, _ in valid_words(core, cutoff)])
